"""Hazard: the arm moves on an input that is missing, old or flawed."""

from myoexo.robot.model import RobotModel
from myoexo.safety.faults import Fault, FaultLevel
from myoexo.safety.gate import State
from myoexo.safety.inputs.stream import InputMonitor, first_problem
from myoexo.safety.monitors.interface import Observation


class StaleInputMonitor:
    """It owns every input but the joint states, without which there is no tick to judge."""

    level = FaultLevel.HOLD

    def __init__(self, model: RobotModel) -> None:
        self.force = InputMonitor("handle force", required=bool(model.description.sensor_frame))
        self.emg = InputMonitor("EMG")
        self.torque = InputMonitor("torque estimate", required=False)
        self.reference = InputMonitor("reference")
        self._needs = {
            State.CALIBRATING: (self.force,),
            State.ACTIVE: (self.emg, self.torque, self.reference, self.force),
        }

    def needed_by(self, state: State) -> tuple[InputMonitor, ...]:
        return self._needs.get(state, ())

    def check(self, seen: Observation) -> Fault | None:
        return first_problem(self.needed_by(seen.state), seen.now, seen.settings.stale_after)
