"""The streams that the position controller depends on, and whether each can be trusted."""

import math
from collections.abc import Iterable, Sequence

from myoexo.control.faults import Fault, FaultKind
from myoexo.control.freshness import Freshness


class Stream(Freshness):
    """`flaw` is what was wrong with the latest message."""

    def __init__(self, name: str, required: bool = True) -> None:
        super().__init__()
        self.name = name
        self.required = required
        self.flaw: Fault | None = None

    def accept(self, now: float, stamp: float, values: Iterable[float], age: float = 0.0) -> bool:
        """Note a message if it is finite."""
        if not (math.isfinite(now - stamp + age) and all(map(math.isfinite, values))):
            self.flaw = Fault(FaultKind.NON_FINITE, f"the {self.name} is not finite")
            return False
        self.flaw = None
        self.note(now, stamp, age)
        return True

    def staleness(self, now: float) -> Fault:
        if not self.heard:
            return Fault(FaultKind.STALE, f"no {self.name} has arrived")
        return Fault(FaultKind.STALE, f"stale {self.name}: {1000 * self.age(now):.0f} ms old")


def first_problem(streams: Sequence[Stream], now: float, stale_after: float) -> Fault | None:
    """The flaw or staleness of the first stream that has one. List them from the source onwards."""
    for stream in streams:
        if stream.flaw:
            return stream.flaw
        if not abs(now - stream.made) <= stale_after and (stream.required or stream.heard):
            # One stage starves the next, and which crosses the limit first is chance: blame the earliest.
            starved = (s for s in streams if s.heard and s.age(now) > 0.8 * stale_after)
            return next(starved, stream).staleness(now)
    return None


class Heartbeats:
    """Those whose silence must stop the arm, each watched from its first beat."""

    def __init__(self) -> None:
        self.latest: dict[str, float] = {}

    def silence(self, now: float, timeout: float) -> Fault | None:
        """One who has gone silent, and is no longer watched from here on."""
        for who, beat in self.latest.items():
            if not abs(now - beat) <= timeout:
                del self.latest[who]
                return Fault(FaultKind.SILENCE, f"{who} went silent")
        return None
