"""How a supervisor tells the gate that it is there. Until it leaves, its silence is a fault."""

import threading
from typing import Any

from diagnostic_msgs.msg import KeyValue

from myoexo_ros import topics
from myoexo_ros.nodes.common.graph_node import GraphNode

PERIOD = 0.2  # s
ALIVE, LEAVING = "alive", "leaving"


class Heartbeat:
    """`who` completes the fault's cause: "<who> went silent"."""

    def __init__(self, node: GraphNode, who: str) -> None:
        self._publisher: Any = node.publisher(topics.HEARTBEAT)
        self._node, self._who = node, who
        self._stopped = threading.Event()
        self._thread: threading.Thread | None = None

    def beat(self) -> None:
        self._publisher.publish(KeyValue(key=self._who, value=ALIVE))

    def leave(self) -> None:
        """Stop being watched, with no fault."""
        self._publisher.publish(KeyValue(key=self._who, value=LEAVING))

    def start(self) -> None:
        """Beat from a thread, so that a slow callback is not taken for a dead process."""
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()
        if self._node.uses_sim_time:  # which may outrun the thread
            self._node.create_timer(PERIOD, self.beat)

    def stop(self) -> None:
        """Fall silent."""
        self._stopped.set()
        if self._thread:
            self._thread.join()

    def _run(self) -> None:
        while not self._stopped.wait(PERIOD):
            self.beat()
