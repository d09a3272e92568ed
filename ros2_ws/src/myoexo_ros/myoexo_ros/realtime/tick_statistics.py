"""How fast and how evenly a stage runs, for /diagnostics. No ROS import."""

import math


class TickStatistics:
    """A tick is late if it comes more than a period after it was due."""

    def __init__(self, rate: float) -> None:
        self._period = 1 / rate
        self._ticks = self._late = 0
        self._latest, self._longest_gap = math.nan, 0.0
        self._reported = (math.nan, 0)

    def tick(self, time: float) -> None:
        self._ticks += 1
        self._late += time - self._latest > 2 * self._period
        self._longest_gap = max(self._longest_gap, time - self._latest)
        self._latest = time

    def report(self, time: float) -> dict[str, object]:
        """The rate is that since the last report."""
        (since, ticks), self._reported = self._reported, (time, self._ticks)
        rate = (self._ticks - ticks) / (time - since) if time > since else 0.0
        return {
            "rate": rate,
            "ticks": self._ticks,
            "late_ticks": self._late,
            "longest_gap": self._longest_gap,
        }
