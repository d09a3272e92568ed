"""Hazard: the arm moves too fast, or the robot and the wearer press each other too hard."""

import math

from myoexo.robot.model import RobotModel
from myoexo.safety.faults import Fault, FaultKind, FaultLevel
from myoexo.safety.monitors.interface import Observation


class OverloadMonitor:
    """Ordinary limits, and wider ones for a maximal contraction against a robot at rest."""

    level = FaultLevel.HOLD

    def __init__(self, model: RobotModel) -> None:
        self._joints = list(enumerate(zip(model.driven, model.max_speed, model.max_torque, strict=True)))

    def check(self, seen: Observation) -> Fault | None:
        settings, torques = seen.settings, seen.torques
        max_error = settings.mvc_tracking_error if seen.is_mvc else settings.max_tracking_error
        fault_speed = math.inf if seen.is_mvc else settings.fault_speed
        fraction = 1.0 if seen.is_mvc else settings.max_torque_fraction
        for slot, (name, rated_speed, max_torque) in self._joints:
            speed, error = abs(seen.speeds[slot]), abs(seen.errors[slot])
            if speed > fault_speed or speed > rated_speed:
                return Fault(FaultKind.SPEED, f"{name} moved too fast, at {math.degrees(speed):.0f}°/s")
            if error > max_error:
                return Fault(FaultKind.TRACKING, f"{name} is {math.degrees(error):.0f}° off its setpoint")
            if torques and (torque := abs(torques[slot])) > fraction * max_torque:
                return Fault(FaultKind.TORQUE, f"{name} needed too much torque, {torque:.0f} N·m")
        return None
