"""How late samples are, and how fast they really come, from their count and their arrival alone."""

import math
from collections import deque
from dataclasses import dataclass

# A device may run this much slower than it claims (1926 Hz for 2000) without seeming to fall behind.
RATE_TOLERANCE = 0.05
# A backlog shrinks. Samples that stay as late for this many seconds follow a gap instead.
CATCH_UP_TIME = 0.5
RATE_WINDOW = 10.0  # s
LEAST_GAP = 0.03  # s; a smaller step of the lag is jitter
# After a short gap the gate cannot wait so long: a backlog must shrink by LEAST_GAIN in every SETTLE_TIME.
LEAST_GAIN = 0.01  # s
SETTLE_TIME = 0.06  # s


@dataclass
class _Gap:
    """A short silence whose samples may still come: when they last gained ground, and the lag then."""

    since: float
    lag: float
    least_lag: float


class SampleClock:
    """Follows one connection. A sample was taken one period after the last, and before it arrived.

    Args:
        rate: Hz.
        max_age: Seconds of lag up to which a stream is on time.
        shows_loss: The device counts what it loses, so any lag that remains is a delay.
    """

    def __init__(self, rate: float, max_age: float, *, shows_loss: bool) -> None:
        self._rate = rate
        self._max_age = max_age
        self._shows_loss = shows_loss
        self._taken = math.inf  # the latest time at which the newest sample can have been taken
        self._lag = 0.0
        self._gap: _Gap | None = None
        # A queue that grows in steps looks like losses. So they share RATE_TOLERANCE, saved up here.
        self._excusable = math.inf
        self._count = 0
        self._arrived = -math.inf
        self._least_lag: tuple[float, float] | None = None  # when a late stream last gained ground, and lag
        self._marks: deque[tuple[float, int]] = deque()

    def advance(self, count: int, now: float, longest_gap: float) -> tuple[float, int]:
        """Note an arrival. Returns the newest sample's lag in seconds, and the samples newly lost.

        A gap is short if it causes no more lag than `longest_gap` seconds.
        """
        span = count / self._rate
        expected = self._taken = self._taken + span
        lost = self._follow_gap(now - expected, now, longest_gap)
        self._taken += lost / self._rate
        self._mark(count + lost, now)
        if self._gap is None:
            lost += self._follow_stream(span, now)
        if math.isfinite(expected):
            saved = self._excusable + RATE_TOLERANCE * span - (self._taken - expected)
            self._excusable = min(max(saved, 0.0), longest_gap)
        self._lag = now - self._taken
        return self._lag, lost

    @property
    def is_in_gap(self) -> bool:
        """The lag is that of a short silence, and has neither been made up nor settled yet."""
        return self._gap is not None

    @property
    def measured_rate(self) -> float | None:
        """Samples a second by the caller's clock, once there is a second of them without a stall."""
        if not self._marks or self._marks[-1][0] - self._marks[0][0] < 1.0:
            return None
        (start, first), (end, last) = self._marks[0], self._marks[-1]
        return (last - first) / (end - start)

    def _follow_gap(self, lag: float, now: float, longest_gap: float) -> int:
        """Returns the samples that a short gap turns out to have lost."""
        gap = self._gap
        has_jumped = lag - self._lag >= LEAST_GAP and (gap is not None or self._lag <= self._max_age)
        has_gained = gap is not None and lag <= gap.lag - LEAST_GAIN
        if lag > longest_gap or lag < LEAST_GAP:
            self._gap = None
        elif has_jumped or has_gained:
            self._gap = _Gap(now, lag, lag)
        elif gap:
            gap.least_lag = min(gap.least_lag, lag)
            if now - gap.since >= SETTLE_TIME:
                self._gap = None
                if not self._shows_loss and gap.least_lag <= self._excusable:
                    return round(gap.least_lag * self._rate)
        return 0

    def _follow_stream(self, span: float, now: float) -> int:
        """Returns the samples that a long gap turns out to have lost."""
        lag = now - self._taken
        if lag <= self._max_age:
            self._taken, self._least_lag = min(now, self._taken + RATE_TOLERANCE * span), None
        elif self._least_lag is None or lag < self._least_lag[1] - self._max_age:
            self._least_lag = (now, lag)
        elif now - self._least_lag[0] >= CATCH_UP_TIME:
            self._taken, self._least_lag = now, None
            return round(lag * self._rate)
        return 0

    def _mark(self, count: int, now: float) -> None:
        if now - self._arrived > self._max_age:
            self._marks.clear()
        self._arrived = now
        self._count += count
        is_due = now - self._marks[-1][0] >= 0.1 if self._marks else now - self._taken <= self._max_age
        if is_due and self._gap is None:
            self._marks.append((now, self._count))
            if now - self._marks[0][0] > RATE_WINDOW:
                self._marks.popleft()
