"""Whether a simulated clock may be trusted. Beside a real robot, one that stops would hide staleness.

`clock` is simulated time, zero until one is heard, and `wall` is monotonic real time. Both are in seconds.
"""

import math

FURTHEST_BEHIND = 1.0  # s; an older stamp is of another clock, and not merely late
LEAST_EVIDENCE = 3  # joint states in a row; a single one may have overtaken the clock's own message
OWN_CLOCK_TIMEOUT = 2.0  # s
MOST_EMG_SURPLUS = 0.5  # s
EMG_RATE_TOLERANCE = 0.05

SET_BACK = "the simulated clock was set back"
_MEND = "with a real robot, start again without use_sim_time"


class SimulatedClockMonitor:
    """A simulated robot stamps its joint states by the clock, and falls silent when the clock stops.

    So may a real robot's driver that follows the same clock. Staleness on an outside clock therefore has a
    bound in real time too: `stale_after` simulated seconds may take `timeout` real ones at most.

    Args:
        timeout: None for the clock of myoexo's own simulator, which waits for the nodes.

    Attributes:
        real_robot: What has shown that the clock does not simulate this robot, if anything has. It stays.
    """

    def __init__(self, stale_after: float, timeout: float | None) -> None:
        self.real_robot = ""
        self._stale_after, self._timeout = stale_after, timeout
        self._clock, self._has_run = 0.0, False
        self._progress = (0.0, -math.inf)  # the clock and the wall when it had last made a full step
        self._stamp = self._first_stamp = math.nan  # the newest, and the first since the clock changed
        self._suspects, self._suspect_since = 0, 0.0

    def follow(self, clock: float, wall: float) -> str:
        """Note the time. Returns why an arm must not go on moving by it, if so."""
        before, self._clock = self._clock, clock
        if clock != before:
            self._first_stamp = math.nan
            self._has_run |= 0 < before < clock
            if self._timeout is None or abs(clock - self._progress[0]) >= self._stale_after:
                self._progress = (clock, wall)
        if clock < before:
            return SET_BACK
        return self.problem(wall) if self._timeout else ""

    def problem(self, wall: float) -> str:
        """Why the arm must not start to move."""
        if self.real_robot or not self._clock:
            return self.real_robot or f"no simulated clock is published; {_MEND}"
        if self._has_run and wall - self._progress[1] <= (self._timeout or OWN_CLOCK_TIMEOUT):
            return ""
        or_slow = " or is too slow for graph.clock_timeout" if self._timeout else ""
        return f"the simulated clock stands still{or_slow}"

    def accepts(self, stamp: float, wall: float) -> bool:
        """Whether a joint state is one that the clock can time."""
        if not self._has_run:
            return False
        if math.isnan(self._first_stamp):
            self._first_stamp = stamp
        is_repeat, self._stamp = stamp == self._stamp, stamp
        is_of_clock = stamp > 0 and -FURTHEST_BEHIND <= stamp - self._clock <= self._stale_after
        if is_of_clock and not is_repeat and stamp - self._first_stamp <= self._stale_after:
            self._suspects = 0
            return not self.real_robot
        if not self._suspects:
            self._suspect_since = wall
        self._suspects += 1
        if self._suspects >= LEAST_EVIDENCE and wall - self._suspect_since > self._stale_after:
            sign = (
                "runs on while the simulated clock stands"
                if is_of_clock
                else "does not stamp by the simulated clock"
            )
            self.real_robot = self.real_robot or f"the robot {sign}; {_MEND}"
        return is_of_clock and not self.real_robot


class EmgSurplusMonitor:
    """A real amplifier gives more samples than a slow or standing clock has time for."""

    def __init__(self) -> None:
        self._stamp = self._surplus = 0.0

    def problem(self, stamp: float, duration: float) -> str:
        """Note a block of `duration` seconds' samples, stamped by the simulated clock."""
        passed, self._stamp = (1 + EMG_RATE_TOLERANCE) * abs(stamp - self._stamp), stamp
        self._surplus = (
            min(max(0.0, self._surplus + duration - passed), 1.1 * MOST_EMG_SURPLUS) if stamp else 0.0
        )
        if self._surplus <= MOST_EMG_SURPLUS:
            return ""
        return f"EMG comes faster than the simulated clock runs; check emg.rate, and {_MEND}"
