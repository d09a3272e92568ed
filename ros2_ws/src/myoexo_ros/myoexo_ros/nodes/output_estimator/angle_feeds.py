"""The three ways in which angles reach the estimator."""

import math
from collections import deque
from typing import Any, Protocol

from myoexo.live.estimates.angles import Angles
from myoexo.live.estimates.lsl_angles import LslAngles
from myoexo_ros import topics
from myoexo_ros.config import estimator_broadcasts
from myoexo_ros.interfaces.messages import by_name, seconds
from myoexo_ros.nodes.common.graph_node import GraphNode

_DEPTH = 200
_STAMP_ROUNDING = 1e-5  # s


class AngleFeed(Protocol):
    def read(self, time: float, block_stamp: float) -> None:
        """Bring the angles up to date for an EMG block."""

    def idle(self, time: float) -> None:
        """Called while no EMG comes."""

    def close(self) -> None: ...


def angle_feed(node: GraphNode, angles: Angles) -> AngleFeed:
    if node.config.emg.source == "replay":
        return _Replayed(node, angles)
    return _FromLsl(node, angles) if node.config.angles.source == "lsl" else _FromJointStates(node, angles)


class _FromJointStates:
    """A message counts from when it is taken, since its sender's clock is unknown."""

    def __init__(self, node: GraphNode, angles: Angles) -> None:
        self._angles = angles
        self._messages = node.poll(topics.JOINT_STATES.with_depth(_DEPTH), is_open=bool(angles.inputs))

    def read(self, time: float, block_stamp: float) -> None:
        for message in self._messages.take_all():
            if len(message.position) == len(message.name):
                self._angles.hear(by_name(message, "position"), time)

    def idle(self, time: float) -> None:
        """Or what waited in the queue would pass for fresh when the EMG returns."""
        self.read(time, math.nan)

    def close(self) -> None:
        pass


class _FromLsl:
    def __init__(self, node: GraphNode, angles: Angles) -> None:
        settings = node.config.angles.changed(lsl_search_network=estimator_broadcasts(node.config))
        self._stream = LslAngles(settings, angles)

    def read(self, time: float, block_stamp: float) -> None:
        self._stream.read(time)

    def idle(self, time: float) -> None:
        self._stream.read(time)

    def close(self) -> None:
        self._stream.close()


class _Replayed:
    """`emg_input` sends each block's angles just before it, stamped no earlier than the block."""

    def __init__(self, node: GraphNode, angles: Angles) -> None:
        self._angles = angles
        self._messages = node.poll(topics.RECORDED_ANGLES.with_depth(_DEPTH), is_open=bool(angles.inputs))
        self._waiting: deque[Any] = deque(maxlen=_DEPTH)

    def read(self, time: float, block_stamp: float) -> None:
        self._waiting.extend(self._messages.take_all())
        while self._waiting:
            message = self._waiting.popleft()
            self._angles.hear(by_name(message, "position"), time)
            if seconds(message.header.stamp) >= block_stamp - _STAMP_ROUNDING:
                return

    def idle(self, time: float) -> None:
        pass

    def close(self) -> None:
        pass
