"""The robot's newest joint state, from a topic that other publishers may share."""

import numpy as np
from sensor_msgs.msg import JointState

from myoexo.arrays import FloatArray
from myoexo.robot.model import RobotModel
from myoexo_ros import topics, wire
from myoexo_ros.node import GraphNode
from myoexo_ros.wire_joints import Joints

_DEPTH = 10  # so that a gripper's messages cannot crowd out the arm's


class JointPoll:
    """Polled and unpacked only when needed, so that a fast driver costs little."""

    def __init__(self, node: GraphNode, robot: RobotModel) -> None:
        self._take = node.poll(topics.stream(topics.JOINT_STATES.name, JointState, _DEPTH), raw=True)
        self._robot = robot
        self._driven = set(robot.driven)
        # Twice the gate's limit, so that the gate names the robot as the cause, if it is.
        self._lifetime = 2 * node.config.controller.stale_after
        self._newest: Joints | None = None
        self._received = 0.0

    def take(self, time: float) -> Joints | None:
        """The newest message with every driven joint, or None if none has come since the last call."""
        for serialized in reversed(list(iter(self._take, None))):
            message = wire.joint_state(serialized)
            if self._driven.issubset(message.name):
                self._newest, self._received = message, time
                return message
        return None

    def limb_angles(self, time: float) -> FloatArray | None:
        """Shoulder and elbow in the last message taken, if that is fresh."""
        if self._newest is None or time - self._received > self._lifetime:
            return None
        names, positions = self._newest.name, self._newest.position
        if len(positions) != len(names):
            return None
        return np.array(
            [j.sign * (positions[names.index(j.name)] - j.offset) for j in self._robot.limb_joints]
        )
