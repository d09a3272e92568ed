"""The robot's newest joint state, from a topic that other publishers may share."""

from collections.abc import Callable

import numpy as np
from sensor_msgs.msg import JointState

from myoexo.arrays import FloatArray
from myoexo.robot.model import RobotModel
from myoexo_ros import topics
from myoexo_ros.interfaces.robot_topics import SHARED_DEPTH, angle_lifetime
from myoexo_ros.nodes.common.graph_node import GraphNode
from myoexo_ros.nodes.common.undriven_angle import UndrivenAngle


class JointStates:
    """Polled, so that a fast driver causes no callbacks. `on_undriven` gets each stamp and angle taken."""

    def __init__(
        self, node: GraphNode, robot: RobotModel, on_undriven: Callable[[float, float], None] | None = None
    ) -> None:
        self._messages = node.poll(topics.JOINT_STATES.with_depth(SHARED_DEPTH))
        self._undriven, self._on_undriven = UndrivenAngle(node, robot), on_undriven
        self._robot = robot
        self._driven = set(robot.driven)
        self._lifetime = angle_lifetime(node.config)
        self._newest: JointState | None = None
        self._received = 0.0

    def take(self, time: float) -> JointState | None:
        """The newest message with every driven joint, or None if none has come since the last call."""
        if (undriven := self._undriven.take(time)) and self._on_undriven:
            self._on_undriven(*undriven)
        for message in reversed(self._messages.take_all()):
            if self._driven.issubset(message.name):
                self._newest, self._received = message, time
                return message
        return None

    def limb_angles(self, time: float) -> FloatArray | None:
        """Shoulder and elbow in the last message taken, if that is fresh."""
        if self._robot.undriven_index is not None:
            q = self.configuration(time)
            return None if q is None else self._robot.limb_angles(q)
        if (message := self._fresh(time)) is None:
            return None
        names, positions = message.name, message.position
        return np.array(
            [j.sign * (positions[names.index(j.name)] - j.offset) for j in self._robot.limb_joints]
        )

    def configuration(self, time: float) -> FloatArray | None:
        """As `limb_angles`, for all of the robot's joints."""
        message = self._fresh(time)
        q = None if message is None else self._robot.ordered(message.name, message.position)
        return self._undriven.placed_in(q, time)

    def _fresh(self, time: float) -> JointState | None:
        message = self._newest
        if message is None or abs(time - self._received) > self._lifetime:
            return None
        return message if len(message.position) == len(message.name) else None
