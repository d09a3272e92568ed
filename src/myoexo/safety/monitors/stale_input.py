"""Hazard: the arm moves on an input that is missing, old or flawed."""

from myoexo.safety.faults import Fault, FaultLevel
from myoexo.safety.gate import State
from myoexo.safety.inputs.latest import LatestInputs
from myoexo.safety.inputs.stream import first_problem
from myoexo.safety.monitors.interface import Observation


class StaleInputMonitor:
    level = FaultLevel.HOLD

    def __init__(self, inputs: LatestInputs) -> None:
        self._inputs = inputs

    def check(self, seen: Observation) -> Fault | None:
        inputs = self._inputs
        fed = inputs.fed_by_emg if seen.state is State.ACTIVE else ()
        inputs.gaps.follow(seen.now, fed, seen.settings)
        excused = fed if inputs.gaps.is_open else ()
        return first_problem(inputs.needed_by(seen.state), seen.now, seen.settings.stale_after, excused)
