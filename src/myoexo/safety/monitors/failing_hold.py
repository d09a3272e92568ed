"""Hazard: after a fault, the hold itself breaks a limit."""

import math

from myoexo.robot.model import RobotModel
from myoexo.safety.faults import Fault, FaultKind, FaultLevel
from myoexo.safety.gate import State
from myoexo.safety.monitors.interface import Observation

SLOWING_TIME = 0.15  # s that the hold has to bring a fast joint below `fault_speed`
ERROR_ROOM = 4 / 3  # times `max_tracking_error`, which a jammed joint has just passed


class FailingHoldMonitor:
    level = FaultLevel.BRAKE

    def __init__(self, model: RobotModel) -> None:
        self._joints = list(enumerate(zip(model.driven, model.max_speed, strict=True)))
        self._held_for = 0.0

    def check(self, seen: Observation) -> Fault | None:
        if seen.state is not State.FAULT:
            self._held_for = 0.0
            return None
        self._held_for += seen.elapsed
        settings = seen.settings
        fault_speed = settings.fault_speed if self._held_for > SLOWING_TIME else math.inf
        for slot, (name, rated_speed) in self._joints:
            speed, error = abs(seen.speeds[slot]), abs(seen.errors[slot])
            max_error = ERROR_ROOM * settings.max_tracking_error
            if seen.is_mvc or slot in seen.giving_way:
                max_error = max(max_error, settings.mvc_tracking_error)
            if speed > fault_speed or speed > rated_speed:
                return Fault(FaultKind.SPEED, f"the hold let {name} move at {math.degrees(speed):.0f}°/s")
            if error > max_error:
                return Fault(FaultKind.TRACKING, f"the hold lost {name} by {math.degrees(error):.0f}°")
        return None
