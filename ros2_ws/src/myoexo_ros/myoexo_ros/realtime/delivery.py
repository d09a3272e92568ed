"""A reader drops what it has yet to take in from a publisher that is gone, so a leaving node must wait."""

from time import monotonic

from rclpy.duration import Duration
from rclpy.node import Node

from myoexo_ros.realtime.clock import pause

HEAD_START = 0.1  # s; best-effort readers acknowledge nothing
LONGEST_WAIT = 0.5  # s; a reader that was killed never acknowledges


def deliver_last_messages(node: Node) -> None:
    """Call it just before the node is destroyed."""
    if not node.context.ok():  # a script's own Ctrl-C handler has shut ROS down
        return
    end = monotonic() + LONGEST_WAIT
    pause(HEAD_START)
    for publisher in node.publishers:
        publisher.wait_for_all_acked(Duration(seconds=max(0.0, end - monotonic())))
