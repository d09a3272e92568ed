"""The wearer's joint that a one-joint robot does not drive: as set, or from its topic."""

import math

from myoexo.arrays import FloatArray
from myoexo.robot.model import RobotModel
from myoexo_ros.interfaces.messages import seconds
from myoexo_ros.interfaces.robot_messages import undriven_angle_of
from myoexo_ros.interfaces.robot_topics import angle_lifetime, undriven_topic
from myoexo_ros.nodes.common.graph_node import GraphNode


class UndrivenAngle:
    """It does nothing for a robot that drives both joints."""

    def __init__(self, node: GraphNode, robot: RobotModel) -> None:
        topic = undriven_topic(node.config, robot.description)
        self._messages = node.poll(topic) if topic else None
        self._robot, self._angle = robot, robot.description.undriven_angle
        self._lifetime, self._received = angle_lifetime(node.config), -math.inf

    def set_open(self, is_open: bool) -> None:
        if self._messages:
            self._messages.set_open(is_open)

    def take(self, time: float) -> tuple[float, float] | None:
        """The newest stamp and angle, or None if none has come since the last call."""
        for message in reversed(self._messages.take_all()) if self._messages else ():
            if (angle := undriven_angle_of(message, self._robot)) is not None:
                self._angle, self._received = angle, time
                return seconds(message.header.stamp), angle
        return None

    def placed_in(self, q: FloatArray | None, time: float) -> FloatArray | None:
        """`q` with the last angle taken; None if that is measured and no longer fresh."""
        if q is None or (self._messages and abs(time - self._received) > self._lifetime):
            return None
        if self._angle is not None:
            q[self._robot.undriven_index] = self._angle
        return q
