"""The shipped robots in either command mode, without a simulator."""

from functools import cache

import pytest
import yaml

from myoexo.files import shipped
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


def remapped(folder, name, **changes):
    """A mapping file for a shipped robot's URDF, with some keys changed."""
    original = shipped("config/robots") / f"{name}.yaml"
    mapping = yaml.safe_load(original.read_text(encoding="utf-8"))
    mapping |= {"urdf": str((original.parent / mapping["urdf"]).resolve())} | changes
    path = folder / f"{name}-{len(list(folder.glob('*.yaml')))}.yaml"
    path.write_text(yaml.safe_dump(mapping), encoding="utf-8")
    return str(path)


def with_torque_sensors(folder, name, kind="drive", **changes):
    return remapped(folder, name, sensor_frame="", torque_sensors=kind, **changes)


def shoulder_robot(folder, **changes):
    """The elbow robot's lever, strapped to the upper arm."""
    joint = {"name": "elbow_flexion", "limb": "shoulder", "stiffness": 250, "damping": 3}
    return remapped(folder, "elbow", joints=[joint], forearm_links=[], **({"undriven_angle": 0.6} | changes))


def robot_of(joint, command="effort"):
    return robot(JOINTS[joint][0], command)


def only(joint, value, others=0.0):
    """A value for each driven joint of this joint's robot."""
    return [float(value) if name == joint else others for name in robot_of(joint).driven]


def sensing_torque(name):
    """A shipped robot with sensors in its joints."""
    model = robot(name)
    return RobotModel(model.description.changed(sensor_frame="", torque_sensors="drive"), model.urdf)
