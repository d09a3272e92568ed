"""The pose that the PD loop holds. Whatever it is asked, it keeps to range, speed and acceleration."""

from collections.abc import Sequence

from myoexo.control.limits import ControllerSettings, Range, clamp

MAX_RATE = 20.0  # 1/s; the fastest approach to a goal that the longest tick cannot overshoot
LONGEST_TICK = 1 / MAX_RATE  # s; a later tick counts as this long, so that the setpoint never leaps


class Setpoint:
    """Angles and speeds of the driven joints. Outside its `ranges` a joint can only move inwards."""

    def __init__(self, count: int) -> None:
        self.angles = [0.0] * count
        self.speeds = [0.0] * count
        self.ranges: list[Range] = [(0.0, 0.0)] * count

    def place(self, angles: Sequence[float]) -> None:
        self.angles = list(angles)
        self.speeds = [0.0] * len(angles)

    def advance(
        self,
        goals: Sequence[float | None],
        goal_speeds: Sequence[float],
        top_speed: float,
        elapsed: float,
        settings: ControllerSettings,
    ) -> None:
        """Follow moving goals for one tick. A joint whose goal is None brakes."""
        angles, speeds = self.angles, self.speeds
        # An exponential approach at this rate never needs more than the allowed deceleration.
        rate = clamp(settings.max_acceleration / settings.max_speed, 0.0, MAX_RATE)
        change = settings.max_acceleration * elapsed
        for slot, goal in enumerate(goals):
            speed = speeds[slot]
            if goal is None and speed == 0.0:
                continue
            angle = angles[slot]
            low, high = self.ranges[slot]
            wanted = 0.0
            if goal is not None:
                wanted = goal_speeds[slot] + rate * (goal - angle - goal_speeds[slot] * elapsed)
                room = high - angle if wanted > 0.0 else angle - low
                fastest = clamp(rate * room, 0.0, top_speed)
                wanted = clamp(wanted, -fastest, fastest)
            speed = clamp(wanted, speed - change, speed + change)
            speeds[slot] = speed
            angles[slot] = angle + speed * elapsed
