"""When the watchdog's count goes to the robot (docs/reference/robot.md). No ROS import."""

import math

from myoexo_ros.realtime.lockstep import ROUNDING

TIMEOUT = 0.1  # s; the hardware brakes on a count as old as this
COUNTS_PER_TIMEOUT = 5  # so that a lost message or a late tick closes no brake


class WatchdogFeed:
    """Count and commands travel apart, so brakes open only once fresh commands have had a head start."""

    def __init__(self, timeout: float = TIMEOUT) -> None:
        self._timeout, self._period = timeout, timeout / COUNTS_PER_TIMEOUT
        self._commanded = self._stopped = -math.inf
        self._next_count = math.inf

    def due(self, time: float, count: int, *, has_commanded: bool) -> int | None:
        """What to send after this tick's command, if anything. A `count` of 0 asks for the brakes."""
        if not count:
            self._commanded = -math.inf
            if 0 <= time - self._stopped < self._period - ROUNDING:
                return None
            self._stopped = time  # repeated, since a reader may be best-effort or new
            return 0
        if not has_commanded:
            return None
        if not 0 <= time - self._commanded < self._timeout:
            self._next_count = time + self._period
        self._commanded, self._stopped = time, -math.inf
        if time < self._next_count - ROUNDING:
            return None
        self._next_count = max(self._next_count + self._period, time)
        return count
