"""A subscription that exists only while it is wanted."""

from typing import Any

from myoexo_ros.loop import take
from myoexo_ros.node import GraphNode
from myoexo_ros.topics import Topic


class OnDemand:
    """Even unread, a 200 Hz stream costs both its subscriber and its publisher in the control loop."""

    def __init__(self, node: GraphNode, topic: Topic) -> None:
        self._node, self._topic = node, topic
        self._subscription: Any = None

    def want(self, wanted: bool) -> None:
        if wanted and self._subscription is None:
            self._subscription = self._node.subscribe(self._topic, lambda message: None)
            self._subscription.polled = True
        elif not wanted and self._subscription is not None:
            self._node.destroy_subscription(self._subscription)
            self._subscription = None

    def take(self) -> Any:
        """The oldest waiting message, or None."""
        return None if self._subscription is None else take(self._subscription)
