"""The wearer's effort in the sagittal plane, as joint torques and as the one force that shows them.

Forces are (forward, up), at the hand. A one-joint robot feels only what turns its joint, so its force lies on
one line, whatever else the wearer does.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from myoexo.arrays import FloatArray
from myoexo.robot.model import RobotModel

_STRAIGHT = 0.03  # the ratio of the Jacobian's singular values, below which thrust along the arm is left out


def has_motor(robot: RobotModel) -> tuple[bool, bool]:
    """For the shoulder and the elbow."""
    undriven = robot.description.undriven
    return undriven != "shoulder", undriven != "elbow"


def felt_jacobian(robot: RobotModel, q: ArrayLike) -> FloatArray:
    """(2, 2): the hand's speed for the shoulder's and the elbow's; zero for a joint without a motor."""
    return robot.limb_jacobian(q)[::2] * has_motor(robot)


def force_of(jacobian: FloatArray, torques: ArrayLike) -> FloatArray:
    """The least force with Jᵀf = τ."""
    return np.linalg.pinv(jacobian.T, _STRAIGHT) @ np.asarray(torques)


def flexing_direction(robot: RobotModel, limb_angles: ArrayLike) -> tuple[float, float]:
    """The unit force that flexes a one-joint robot's joint."""
    across = felt_jacobian(robot, robot.configuration(limb_angles)).sum(axis=1)
    forward, up = (across / np.linalg.norm(across)).tolist()
    return forward, up


def felt_effort(robot: RobotModel, q: FloatArray, reading: Sequence[float]) -> tuple[FloatArray, FloatArray]:
    """From either kind of sensor: the torque at shoulder and elbow (0 without a motor), and the force."""
    if robot.description.misses_straight_arm:
        force = robot.force_from_sensor(q, reading)
        return robot.limb_torque(q, force), force[::2]
    if robot.description.torque_sensors:
        at_motors = robot.torque_from_sensors(q, reading)
    else:
        at_motors = (robot.contact_jacobian(q).T @ robot.force_from_sensor(q, reading))[robot.driven_indices]
    torques = np.zeros(2)
    for limb in robot.driven_limbs:
        torques[limb.place] = limb.sign * at_motors[limb.slot]
    is_finite = np.isfinite(q).all()
    return torques, force_of(felt_jacobian(robot, q), torques) if is_finite else np.full(2, np.nan)
