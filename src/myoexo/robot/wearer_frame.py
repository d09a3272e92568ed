"""Where the wearer is in a robot, worked out from its shoulder and elbow axes."""

import math
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
import pinocchio

from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError
from myoexo.robot.description import DrivenJoint, RobotDescription
from myoexo.robot.mechanism import Hinge, Mechanism

MAX_MISALIGNMENT = 0.35  # rad; more between the mapped arm and a real one is a wrong sign or offset
MAX_STRAY = 0.05  # m that mimics may take the handle off the path of a hand
SHORTEST_SEGMENT = 0.02  # m
UP = np.array([0.0, 0.0, 1.0])


class WearerFrame(NamedTuple):
    """The URDF's root in the wearer's frame, and the lengths from shoulder to elbow and elbow to handle."""

    root_rotation: FloatArray
    root_position: FloatArray
    upper_arm: float
    handle_distance: float


def hanging_pose(mechanism: Mechanism, description: RobotDescription) -> FloatArray:
    """The `q` in which the mapping says that the arm hangs straight."""
    given = description.passive | {joint.name: joint.offset for joint in description.joints}
    return np.array([given.get(name, 0.0) for name in mechanism.joints])


def flexion_hinge(mechanism: Mechanism, q: FloatArray, joint: DrivenJoint, frame: int) -> Hinge:
    hinge = mechanism.hinge(q, joint.name, frame)
    return hinge._replace(axis=joint.sign * hinge.axis)


def angle_about(axis: FloatArray, start: FloatArray, end: FloatArray) -> float:
    """The turn about a unit axis that brings one direction nearest to another."""
    return math.atan2(axis @ np.cross(start, end), start @ end - (axis @ start) * (axis @ end))


def angle_between(one: FloatArray, other: FloatArray) -> float:
    return math.atan2(np.linalg.norm(np.cross(one, other)), one @ other)


def tilt(hinge: Hinge) -> float:
    """Of its axis from level."""
    return abs(angle_between(hinge.axis, UP) - math.pi / 2)


def check_level(joint: DrivenJoint, hinge: Hinge) -> None:
    if (angle := tilt(hinge)) > MAX_MISALIGNMENT:
        raise MyoexoError(
            f"the axis of {joint.name!r} is {math.degrees(angle):.0f}° from level; the arm must move in an "
            "upright plane, and 'up' say where the URDF's top is"
        )


def facing(flexion_axis: FloatArray) -> FloatArray:
    """The rotation from the root's axes to those of a wearer who flexes about this one."""
    forward = np.cross(UP, flexion_axis)
    length = np.linalg.norm(forward)
    forward = forward / length if length > 1e-6 else np.array([1.0, 0.0, 0.0])
    return np.array([forward, np.cross(UP, forward), UP])


def find_wearer(
    mechanism: Mechanism, hanging: FloatArray, limb_joints: Sequence[DrivenJoint], handle: int
) -> WearerFrame:
    """`hanging` is the configuration in which the arm should hang straight, and `handle` the grip's frame."""
    hinges = [flexion_hinge(mechanism, hanging, joint, handle) for joint in limb_joints]
    grip = mechanism.placement(hanging, handle).translation.copy()
    shoulder, elbow = (hinge.nearest(grip) for hinge in hinges)
    _check_alignment(limb_joints, hinges, elbow - shoulder, grip - elbow)
    if mechanism.mimics:
        _check_path(mechanism, hanging, limb_joints, hinges, handle)
    rotation = facing(hinges[0].axis)
    lengths = float(np.linalg.norm(elbow - shoulder)), float(np.linalg.norm(grip - elbow))
    return WearerFrame(rotation, -rotation @ shoulder, *lengths)


def _check_alignment(
    joints: Sequence[DrivenJoint], hinges: Sequence[Hinge], upper_arm: FloatArray, forearm: FloatArray
) -> None:
    shoulder, elbow = joints
    apart = angle_between(hinges[0].axis, hinges[1].axis)
    axes = f"the flexion axes of {shoulder.name!r} and {elbow.name!r} are {math.degrees(apart):.0f}° apart"
    if apart > math.pi - MAX_MISALIGNMENT:
        raise MyoexoError(f"shoulder and elbow flex opposite ways: {axes}; reverse one sign")
    if apart >= MAX_MISALIGNMENT:
        raise MyoexoError(f"{axes}; name other joints, or give those between them offsets that align the two")
    check_level(shoulder, hinges[0])
    if np.linalg.norm(forearm) < SHORTEST_SEGMENT:
        raise MyoexoError(f"handle_frame lies on the axis of {elbow.name!r}; name the grip or the cuff")
    if np.linalg.norm(upper_arm) < SHORTEST_SEGMENT:
        raise MyoexoError(f"{shoulder.name!r} and {elbow.name!r} turn about one line; name other joints")
    segments = (("upper arm", upper_arm, -UP), ("forearm", forearm, upper_arm))
    for joint, hinge, (name, segment, mended) in zip(joints, hinges, segments, strict=True):
        if (angle := angle_between(segment, -UP)) >= MAX_MISALIGNMENT:
            offset = joint.offset + joint.sign * angle_about(hinge.axis, segment, mended)
            raise MyoexoError(
                f"the arm does not hang straight at zero: the {name} is {math.degrees(angle):.0f}° from "
                f"hanging; try an offset of {round(offset, 4) + 0:g} rad for {joint.name!r}"
            )


def _check_path(
    mechanism: Mechanism, hanging: FloatArray, joints: Sequence[DrivenJoint], hinges: list[Hinge], handle: int
) -> None:
    """A linkage may tie the forearm to the shoulder's motor, and then no motor has the elbow's angle."""
    grip = mechanism.placement(hanging, handle).translation.copy()
    for pose in product((0.0, 1.0), repeat=2):
        q, hand = hanging.copy(), grip
        for joint, hinge, angle in reversed(list(zip(joints, hinges, pose, strict=True))):
            q[mechanism.joints.index(joint.name)] += joint.sign * angle
            hand = hinge.origin + pinocchio.exp3(angle * hinge.axis) @ (hand - hinge.origin)
        if (stray := np.linalg.norm(mechanism.placement(q, handle).translation - hand)) > MAX_STRAY:
            mimics = ", ".join(name for name in mechanism.chain(handle) if name in mechanism.mimics)
            raise MyoexoError(
                f"through the mimic {mimics}, the handle is {100 * stray:.0f} cm from the hand after 57° of "
                "flexion; each of the wearer's joints needs a motor that has its angle"
            )
