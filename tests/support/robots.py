"""The shipped robots in either command mode, without a simulator."""

from functools import cache

import pytest

from myoexo.robot.model import RobotModel, load_robot

ROBOTS = ["exoskeleton", "two_joint"]
COMMANDS = ["effort", "position"]
# The robot of each driven joint, and the joint's place in commands.
JOINTS = {
    "shoulder_abduction": ("exoskeleton", 0),
    "shoulder_flexion": ("exoskeleton", 1),
    "shoulder_rotation": ("exoskeleton", 2),
    "elbow_flexion": ("exoskeleton", 3),
    "axis_b": ("two_joint", 0),
    "axis_a": ("two_joint", 1),
}

on_every_joint = pytest.mark.parametrize("joint", JOINTS)
in_both_directions = pytest.mark.parametrize("sign", [1, -1])


@cache
def robot(name="exoskeleton", command="effort"):
    model = load_robot(name)
    return RobotModel(model.description.changed(command=command), model.urdf)


def robot_of(joint, command="effort"):
    return robot(JOINTS[joint][0], command)


def only(joint, value, others=0.0):
    """A value for each driven joint of this joint's robot."""
    return [float(value) if name == joint else others for name in robot_of(joint).driven]
