"""What Fast DDS loses even when told to be reliable: a last message, and a response to a new caller."""

import warnings
from collections.abc import Callable
from time import monotonic

from rclpy.duration import Duration
from rclpy.node import Node

from myoexo_ros.realtime.clock import pause

HEAD_START = 0.1  # s; best-effort readers acknowledge nothing
LONGEST_WAIT = 0.5  # s; a reader that was killed never acknowledges
RESEND_AFTER = (1.0, 2.0, 4.0, 8.0)  # s; few, since each vain try blocks the node for 0.1 s


def deliver_last_messages(node: Node) -> None:
    """Call it before destroying a node: readers drop what is still on its way from a vanished publisher."""
    if not node.context.ok():  # a script's own Ctrl-C handler has shut ROS down
        return
    end = monotonic() + LONGEST_WAIT
    pause(HEAD_START)
    for publisher in node.publishers:
        publisher.wait_for_all_acked(Duration(seconds=max(0.0, end - monotonic())))


class Responses:
    """A request may overtake the discovery of its caller. The response is then dropped, with a warning.

    The request has been carried out, so the caller cannot safely ask again: the response is resent instead.
    """

    def __init__(self) -> None:
        self._undelivered: list[tuple[float, Callable[[], None], tuple[float, ...]]] = []

    def send(self, now: float, respond: Callable[[], None], waits: tuple[float, ...] = RESEND_AFTER) -> None:
        if not waits:
            respond()  # the last try leaves its warning to the user
            return
        with warnings.catch_warnings(record=True, action="always") as caught:
            respond()
        if any("failed to send response" in str(warning.message) for warning in caught):
            self._undelivered.append((now + waits[0], respond, waits[1:]))

    def resend_due(self, now: float) -> None:
        due = [each for each in self._undelivered if each[0] <= now]
        self._undelivered = [each for each in self._undelivered if each[0] > now]
        for _, respond, waits in due:
            self.send(now, respond, waits)
