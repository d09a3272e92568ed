"""The limits on what the robot is measured to do."""

import math
from collections.abc import Sequence

from myoexo.robot.model import RobotModel
from myoexo.safety.faults import Fault, FaultKind
from myoexo.safety.limits import ControllerSettings, Range

MVC_GRACE = 2.0  # s; the wearer lets go a while after the cue ends


class LimitMonitor:
    """Ordinary limits, and wider ones for a maximal contraction against a robot at rest."""

    def __init__(self, model: RobotModel) -> None:
        self._joints = list(zip(model.driven, model.max_speed, model.max_torque, strict=True))
        self._mvc_asked = -math.inf

    def allow_mvc(self, now: float) -> None:
        self._mvc_asked = now

    def end_mvc(self) -> None:
        self._mvc_asked = -math.inf

    def is_mvc(self, now: float) -> bool:
        return abs(now - self._mvc_asked) <= MVC_GRACE

    def tracking_limit(self, now: float, settings: ControllerSettings) -> float:
        return settings.mvc_tracking_error if self.is_mvc(now) else settings.max_tracking_error

    def check_force(self, now: float, force: Sequence[float], settings: ControllerSettings) -> Fault | None:
        size = math.hypot(*force)
        limit = settings.mvc_handle_force if self.is_mvc(now) else settings.max_handle_force
        if size > limit:
            return Fault(FaultKind.FORCE, f"{size:.0f} N on the handle; the limit is {limit:g} N")
        return None

    def check_motion(
        self,
        now: float,
        setpoint: Sequence[float],
        ranges: Sequence[Range],
        errors: Sequence[float],
        speeds: Sequence[float],
        torques: Sequence[float],
        settings: ControllerSettings,
    ) -> Fault | None:
        """`errors` are setpoint minus arm; `torques` is empty for a robot that takes positions."""
        mvc = self.is_mvc(now)
        max_error = settings.mvc_tracking_error if mvc else settings.max_tracking_error
        fault_speed = math.inf if mvc else settings.fault_speed
        fraction = 1.0 if mvc else settings.max_torque_fraction
        margin = settings.range_margin
        for slot, (name, max_speed, max_torque) in enumerate(self._joints):
            error, speed = errors[slot], abs(speeds[slot])
            if speed > fault_speed or speed > max_speed:
                return Fault(FaultKind.SPEED, f"{name} moved too fast, at {math.degrees(speed):.0f}°/s")
            if abs(error) > margin:  # a nearer arm is in range, or was outside it from the start
                low, high = ranges[slot]
                angle = setpoint[slot] - error
                if angle < low - margin if error > 0 else angle > high + margin:
                    return Fault(FaultKind.RANGE, f"{name} left its range, at {math.degrees(angle):.0f}°")
            if abs(error) > max_error:
                return Fault(
                    FaultKind.TRACKING, f"{name} is {math.degrees(abs(error)):.0f}° off its setpoint"
                )
            if torques and abs(torques[slot]) > fraction * max_torque:
                return Fault(FaultKind.TORQUE, f"{name} needed too much torque, {abs(torques[slot]):.0f} N·m")
        return None
