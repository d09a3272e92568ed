"""Time that never steps, and how to tell the age of data stamped on another host. No ROS import."""

import select
import time

_EPOCH = time.time() - time.monotonic()
DRIFT = 1e-3  # s/s; twice the fastest that NTP slews a clock


def wall_time() -> float:
    """Seconds since 1970 as of this process's start; setting the system clock does not move it."""
    return time.monotonic() + _EPOCH


def pause(seconds: float) -> None:
    """As `time.sleep`, which fails under libfaketime, the tests' second clock."""
    select.select((), (), (), seconds)


class RemoteClock:
    """Another host's clock, known by asking it.

    An answer was stamped after its question left, so `asked - answered` is a lower bound on
    (our clock - theirs). With that bound an age is never too low, whatever the offset and the link's
    delay, and too high only by the quickest recent question's one-way trip. Until the first answer the
    clocks are taken to agree.
    """

    def __init__(self) -> None:
        self.offset = 0.0
        self._updated: float | None = None

    def observe(self, asked: float, answered: float, received: float) -> None:
        """`asked` and `received` are on our clock, `answered` on theirs."""
        lowest, highest = asked - answered, received - answered
        if self._updated is None or self.offset > highest:  # the latter: their process restarted
            self.offset = lowest
        else:
            self.offset = max(lowest, self.offset - DRIFT * (received - self._updated))
        self._updated = received

    def local(self, stamp: float, received: float) -> float:
        """The earliest that a stamp can mean on our clock."""
        drift = 0.0 if self._updated is None else DRIFT * (received - self._updated)
        return min(stamp + self.offset - drift, received)
