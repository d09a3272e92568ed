"""A simulated clock that waits for the nodes, so that a slow host slows the simulation and nothing else.

Each node grants the time up to which the clock may go on: the time that it has dealt with, plus its slack.
No ROS import.
"""

import math

RELEASED = float(2**31 - 1)  # the grant of a node that leaves: the latest time that a message can hold
REPEAT_PERIOD = 0.1  # s on the wall clock; grants and the clock are best-effort, so a waiting side repeats
ROUNDING = 1e-6  # s


class Lockstep:
    """The clock's side. A node that is silent for `timeout` real seconds is left behind until it is back."""

    def __init__(self, timeout: float) -> None:
        self._timeout = timeout
        self._grants: dict[str, tuple[float, float]] = {}

    def grant(self, node: str, until: float, wall: float) -> None:
        self._grants[node] = (until, wall)
        if until >= RELEASED:
            del self._grants[node]

    def members(self, wall: float) -> list[str]:
        return [node for node, (_, heard) in self._grants.items() if wall - heard < self._timeout]

    def awaited(self, clock: float, wall: float) -> list[str]:
        """The nodes that keep the clock from going on from `clock`."""
        return [node for node in self.members(wall) if self._grants[node][0] < clock - ROUNDING]


class Grants:
    """A node's side."""

    def __init__(self, slack: float) -> None:
        self._slack = slack
        self._clock = self._sent = -math.inf

    def due(self, clock: float, wall: float) -> float | None:
        """The grant to send now that `clock` is dealt with, if one is due."""
        if abs(clock - self._clock) <= self._slack / 4 and wall - self._sent < REPEAT_PERIOD:
            return None
        self._clock, self._sent = clock, wall
        return clock + self._slack
