"""Hazard: the arm moves on an input that is missing, old or flawed."""

from myoexo.safety.faults import Fault, FaultLevel
from myoexo.safety.inputs.latest import LatestInputs
from myoexo.safety.inputs.stream import first_problem
from myoexo.safety.monitors.interface import Observation


class StaleInputMonitor:
    level = FaultLevel.HOLD

    def __init__(self, inputs: LatestInputs) -> None:
        self._inputs = inputs

    def check(self, seen: Observation) -> Fault | None:
        return first_problem(self._inputs.needed_by(seen.state), seen.now, seen.settings.stale_after)
