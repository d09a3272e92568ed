"""A topic of the in-process loop: messages arrive late and in order, and a fault may be put on the way."""

from collections import deque
from collections.abc import Callable
from typing import Generic, TypeVar

import numpy as np

Message = TypeVar("Message")
_ROUNDING = 1e-9  # s


class Link(Generic[Message]):
    """Each message takes `latency` plus up to `jitter` seconds.

    Attributes:
        fault: If set, it gets each message as it is sent, and returns what travels on; None drops it.
    """

    def __init__(self, latency: float = 0.0, jitter: float = 0.0, seed: int = 0) -> None:
        self.latency, self.jitter = latency, jitter
        self.fault: Callable[[Message], Message | None] | None = None
        self._rng = np.random.default_rng([seed, 4])
        self._under_way: deque[tuple[float, float, Message]] = deque()

    def send(self, now: float, stamp: float, message: Message) -> None:
        sent = self.fault(message) if self.fault else message
        if sent is not None:
            delay = self.latency + (self.jitter * self._rng.random() if self.jitter else 0.0)
            self._under_way.append((now + delay, stamp, sent))

    def receive(self, now: float) -> list[tuple[float, Message]]:
        """The (stamp, message) pairs that have arrived since the last call."""
        arrived = []
        while self._under_way and self._under_way[0][0] <= now + _ROUNDING:
            arrived.append(self._under_way.popleft()[1:])
        return arrived
