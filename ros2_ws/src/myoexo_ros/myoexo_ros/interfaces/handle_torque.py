"""Packing and unpacking `myoexo/handle/torque`."""

import numpy as np
from sensor_msgs.msg import JointState

from myoexo.live.handle_torque import HandleTorque
from myoexo.robot.description import LIMB_JOINTS, RobotDescription
from myoexo.robot.handle import handle_share
from myoexo_ros.interfaces.messages import JointStatePublisher, limb_values, seconds


def publish_handle_torque(publisher: JointStatePublisher, felt: HandleTorque) -> None:
    publisher.publish(felt.stamp, LIMB_JOINTS, position=felt.angles.tolist(), effort=felt.torque.tolist())


def read_handle_torque(message: JointState, robot: RobotDescription) -> HandleTorque:
    """What is missing is NaN."""
    angles, torque = np.array(limb_values(message, "position")), np.array(limb_values(message, "effort"))
    share = handle_share(float(angles[1])) if robot.misses_straight_arm else 1.0
    return HandleTorque(seconds(message.header.stamp), angles, torque, share)
