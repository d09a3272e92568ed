"""The baseline of `graph_soak.py --stock-executor`: a node as it is, but on rclpy's public interface alone.

rclpy cannot leave a subscription unread, so each polled one gets a callback that queues its messages.
"""

import math
import sys
from collections import deque
from typing import Any

from rclpy.executors import SingleThreadedExecutor

from myoexo_ros.bringup.process import main
from myoexo_ros.realtime import executor


class StockExecutor:
    def __init__(self, node: Any, unhurried: Any = ()) -> None:
        self._executor, self._timeout = SingleThreadedExecutor(), 0.0
        self._executor.add_node(node)

    def spin_once(self, timeout: float) -> None:
        # Another timeout makes rclpy forget what was ready and wait anew, so it changes only when it must.
        if timeout < self._timeout or timeout > 4 * self._timeout:
            self._timeout = 2.0 ** math.floor(math.log2(timeout)) if timeout > 1e-4 else 0.0
        self._executor.spin_once(self._timeout)


class QueuedSubscription(executor.PolledSubscription):
    def set_open(self, is_open: bool) -> None:
        topic = self._topic
        if is_open and self._subscription is None:
            self._queue: deque[Any] = deque(maxlen=topic.requested.depth)
            self._subscription = self._node.create_subscription(
                topic.type,
                topic.name,
                lambda message, info: self._queue.append((message, info)),
                topic.requested,
                raw=self._raw,
            )
        elif not is_open:
            super().set_open(False)

    def take_with_info(self) -> Any:
        return self._queue.popleft() if self._subscription and self._queue else None


if __name__ == "__main__":
    executor.WaitSetExecutor, executor.PolledSubscription = StockExecutor, QueuedSubscription
    executor.take = lambda subscription: None  # what waits behind a message gets a callback of its own
    sys.exit(main(sys.argv[1:]))
