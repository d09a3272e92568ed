"""A wireless amplifier falls silent now and then, while it sends a burst again. That alone is no fault."""

import math
from collections.abc import Sequence

from myoexo.safety.inputs.stream import STARVED, InputMonitor
from myoexo.safety.limits import ControllerSettings

MOST_SILENT = 0.5  # of the time; a link that loses more would only jerk the arm along
BURST = 1.0  # s of silence beyond that share, after which no further gap is excused


class EmgGaps:
    """A gap opens where a stale input would latch, and closes when all that the EMG feeds is fresh again.

    Attributes:
        count: Of the gaps so far.
    """

    def __init__(self, emg: InputMonitor) -> None:
        self._emg = emg
        self.count, self.is_open = 0, False
        self._silent_since = self._checked = self._owed = 0.0
        self._last_open = -math.inf

    def follow(self, now: float, fed: Sequence[InputMonitor], settings: ControllerSettings) -> None:
        """`fed` are the needed inputs that fall silent with the EMG, itself included."""
        stale_after, was_open = settings.stale_after, self.is_open
        elapsed, self._checked = abs(now - self._checked), now
        self._owed = max(self._owed + (was_open - MOST_SILENT) * elapsed, 0.0)
        oldest = max((monitor.age(now) for monitor in fed if monitor.has_arrived), default=0.0)
        if oldest <= stale_after:
            self.is_open = False
            return
        # While a backlog drains, the age crosses the limit again and again.
        is_new = not was_open and abs(now - self._last_open) > stale_after / 2
        if is_new:
            # A stage that dies behind a live amplifier will not come back.
            is_the_emgs = STARVED * stale_after < self._emg.age(now) < math.inf
            self._silent_since = now - oldest if is_the_emgs else -math.inf
            self._owed += stale_after
        self.is_open = abs(now - self._silent_since) <= settings.longest_gap and self._owed <= BURST
        if self.is_open:
            self.count, self._last_open = self.count + is_new, now
