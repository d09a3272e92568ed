"""Whether each input of the position controller can be trusted."""

import math
from collections.abc import Iterable, Sequence

from myoexo.safety.faults import Fault, FaultKind

CLOCK_DRIFT = 1e-3  # s/s; two clocks, each slewed at NTP's limit of 500 ppm
STARVED = 0.8  # of the limit; an input this old is taken to have starved the stale one behind it


class InputMonitor:
    """One input's age, and in `flaw` what was wrong with its latest message.

    Stamps are mapped to the receiver's clock by the quickest delivery seen: offset = min(now − stamp).
    So silence, repeated stamps and a backlog all show as age, and a difference between the clocks does not.
    A delay that even the quickest message had cannot be told from such a difference: a caller that has
    measured it passes `age`.
    """

    def __init__(self, name: str, required: bool = True) -> None:
        self.name = name
        self.required = required
        self.flaw: Fault | None = None
        self.sent_at = -math.inf  # the newest message, on the receiver's clock
        self._arrival = 0.0
        self.forget_clock()

    def forget_clock(self) -> None:
        """The next stamps may be on another clock. The newest message keeps its age."""
        self._offset = math.inf
        self._stamp = -math.inf
        self._delay = 0.0

    @property
    def has_arrived(self) -> bool:
        return self.sent_at > -math.inf

    def accept(self, now: float, stamp: float, values: Iterable[float], age: float = 0.0) -> bool:
        """Note a message, known to be at least `age` old, if it is finite."""
        if not (math.isfinite(now - stamp + age) and all(map(math.isfinite, values))):
            self.flaw = Fault(FaultKind.NON_FINITE, f"the {self.name} is not finite")
            return False
        self.flaw = None
        if stamp == self._stamp:
            return True
        if stamp < self._stamp:
            # The sender's clock was set back. Only stamps that advance again will count as fresh.
            self._offset = now - stamp - self._delay
        else:
            # Conditionals in place of min and max: this runs for every message of every input.
            drifted, transit = self._offset + CLOCK_DRIFT * abs(now - self._arrival), now - stamp
            self._offset = transit if transit < drifted else drifted
            self._delay = delay = transit - self._offset
            self.sent_at = now - (age if age > delay else delay)
        self._stamp, self._arrival = stamp, now
        return True

    def age(self, now: float) -> float:
        # A receiver's clock that jumps back must not make old messages young.
        return abs(now - self.sent_at)

    def staleness(self, now: float) -> Fault:
        if not self.has_arrived:
            return Fault(FaultKind.STALE, f"no {self.name} has arrived")
        return Fault(FaultKind.STALE, f"stale {self.name}: {1000 * self.age(now):.0f} ms old")


def first_problem(
    inputs: Sequence[InputMonitor], now: float, stale_after: float, excused: Sequence[InputMonitor] = ()
) -> Fault | None:
    """The flaw or staleness of the first input that has one. List them from the source onwards.

    Those that are `excused` may be of any age.
    """
    if excused:
        inputs = [monitor for monitor in inputs if monitor.flaw or monitor not in excused]
    for monitor in inputs:
        if monitor.flaw:
            return monitor.flaw
        if not abs(now - monitor.sent_at) <= stale_after and (monitor.required or monitor.has_arrived):
            # One stage starves the next, and which crosses the limit first is chance: blame the earliest.
            starved = (each for each in inputs if each.has_arrived and each.age(now) > STARVED * stale_after)
            return next(starved, monitor).staleness(now)
    return None
