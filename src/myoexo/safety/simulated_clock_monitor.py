"""Whether a simulated clock may be trusted. Beside a real robot, one that stops would hide staleness."""

import math

FURTHEST_BEHIND = 1.0  # s; an older stamp is of another clock, and not merely late
MISMATCHES = 3  # in a row; a single one may have overtaken the clock's own message
REPEATS = 5
STANDSTILL = 2.0  # s on the wall clock

_MEND = "with a real robot, start again without use_sim_time"


class SimulatedClockMonitor:
    """A simulated robot stamps its joint states by the clock, and falls silent when the clock stops.

    `clock` is simulated time, zero until one is heard, and `wall` is monotonic real time, in seconds.

    Attributes:
        problem: Why the robot is not one that the clock simulates; empty if nothing shows that.
    """

    def __init__(self, stale_after: float) -> None:
        self.problem = ""
        self._stale_after = stale_after
        self._clock, self._advanced = 0.0, -math.inf
        self._stamp, self._stamp_heard = math.nan, 0.0
        self._mismatches = self._repeats = 0

    def follow(self, clock: float, wall: float) -> bool:
        """Note the time. False if it was set back."""
        before, self._clock = self._clock, clock
        if 0 < before < clock:
            self._advanced = wall
        return clock >= before

    def standstill(self, wall: float) -> str:
        """Says so if the clock is not running."""
        if not self._clock:
            return f"no simulated clock is published; {_MEND}"
        return "the simulated clock stands still" if wall - self._advanced > STANDSTILL else ""

    def accepts(self, stamp: float, wall: float) -> bool:
        """Whether the controller may have a joint state. If it gets none, it commands nothing."""
        if self._advanced == -math.inf:
            return False
        if stamp == self._stamp:
            self._repeats += 1
        else:
            self._stamp, self._stamp_heard, self._repeats = stamp, wall, 0
        agrees = stamp > 0 and -FURTHEST_BEHIND <= stamp - self._clock <= self._stale_after
        self._mismatches = 0 if agrees else self._mismatches + 1
        if self._mismatches >= MISMATCHES:
            self.problem = f"the robot's joint states are not stamped by the simulated clock; {_MEND}"
        elif self._repeats >= REPEATS and wall - self._stamp_heard > self._stale_after:
            self.problem = f"the robot runs on while its simulated time stands still; {_MEND}"
        elif agrees:
            self.problem = ""
        return agrees and not self.problem
