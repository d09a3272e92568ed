"""How late samples are, and how fast they really come, from their count and their arrival alone."""

import math
from collections import deque

# A device may run this much slower than it claims (1926 Hz for 2000) without seeming to fall behind.
RATE_TOLERANCE = 0.05
# A backlog shrinks. Samples that stay as late for this many seconds follow a gap instead.
CATCH_UP_TIME = 0.5
RATE_WINDOW = 10.0  # s


class SampleClock:
    """Follows one connection. A sample was taken one period after the last, and before it arrived."""

    def __init__(self, rate: float, max_age: float) -> None:
        self._rate = rate
        self._max_age = max_age
        self._taken = math.inf  # the latest time at which the newest sample can have been taken
        self._count = 0
        self._arrived = -math.inf
        self._least_lag: tuple[float, float] | None = None  # when a late stream last gained ground, and lag
        self._marks: deque[tuple[float, int]] = deque()

    def advance(self, count: int, now: float) -> tuple[float, int]:
        """Note an arrival. Returns the newest sample's lag in seconds, and the samples newly lost."""
        span = count / self._rate
        self._taken += span
        lag = now - self._taken
        self._mark(count, now, on_time=lag <= self._max_age)
        if lag <= self._max_age:
            self._taken, self._least_lag = min(now, self._taken + RATE_TOLERANCE * span), None
            return now - self._taken, 0
        if self._least_lag is None or lag < self._least_lag[1] - self._max_age:
            self._least_lag = (now, lag)
        elif now - self._least_lag[0] >= CATCH_UP_TIME:
            self._taken, self._least_lag = now, None
            return 0.0, round(lag * self._rate)
        return lag, 0

    @property
    def measured_rate(self) -> float | None:
        """Samples a second by the caller's clock, once there is a second of them without a stall."""
        if not self._marks or self._marks[-1][0] - self._marks[0][0] < 1.0:
            return None
        (start, first), (end, last) = self._marks[0], self._marks[-1]
        return (last - first) / (end - start)

    def _mark(self, count: int, now: float, on_time: bool) -> None:
        if now - self._arrived > self._max_age:
            self._marks.clear()
        self._arrived = now
        self._count += count
        if now - self._marks[-1][0] >= 0.1 if self._marks else on_time:
            self._marks.append((now, self._count))
            if now - self._marks[0][0] > RATE_WINDOW:
                self._marks.popleft()
