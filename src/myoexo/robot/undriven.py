"""A robot with one joint gets the wearer's other joint too, so that every arm has a shoulder and an elbow.

An elbow robot hangs from the added shoulder, whose angle therefore tilts its weight. On a shoulder robot the
added elbow carries nothing, and only says where the hand is.
"""

import math
from xml.etree import ElementTree

import numpy as np
import pinocchio

from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError
from myoexo.robot.description import UNDRIVEN_RANGE, DrivenJoint, RobotDescription
from myoexo.robot.wearer_frame import MAX_MISALIGNMENT

JOINT, HAND = "myoexo_undriven", "myoexo_hand"
_TRUNK, _SEGMENT = "myoexo_trunk", "myoexo_segment"
_MASS = 1e-3  # kg; the engines need some behind a joint


def add_undriven_joint(
    robot: ElementTree.Element,
    model: pinocchio.Model,
    description: RobotDescription,
    upper_arm: float,
    handle_distance: float,
) -> None:
    """Extend `robot`, of which `model` was built. The new joint's angle is the limb's."""
    driven = next(joint for joint in description.joints if joint.limb)
    data = _at_zero(model, description)
    contact = data.oMf[model.getFrameId(description.handle_frame, pinocchio.BODY)].translation
    axis, centre = _axis(model, data, driven, contact)
    if driven.limb == "elbow":
        _hang_from_shoulder(robot, axis, centre, upper_arm, description.drawn_at)
        return
    carrier = robot.findall(f"joint[@name={driven.name!r}]/child")[0].attrib["link"]
    frame = data.oMf[model.getFrameId(carrier, pinocchio.BODY)]
    along = (contact - centre) / np.linalg.norm(contact - centre)
    elbow = frame.actInv(pinocchio.SE3(np.eye(3), centre + upper_arm * along))
    _add_revolute(robot, carrier, elbow, axis, "elbow")
    _add_link(robot, HAND, 0.0)
    _add_joint(robot, f"{HAND}_mount", _SEGMENT, HAND, pinocchio.SE3(np.eye(3), handle_distance * along))


def _at_zero(model: pinocchio.Model, description: RobotDescription) -> pinocchio.Data:
    q, data = pinocchio.neutral(model), model.createData()
    for joint in description.joints:
        q[model.idx_qs[model.getJointId(joint.name)]] = joint.offset
    pinocchio.computeJointJacobians(model, data, q)
    pinocchio.updateFramePlacements(model, data)
    return data


def _axis(
    model: pinocchio.Model, data: pinocchio.Data, joint: DrivenJoint, contact: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The direction about which the joint flexes, and the point of that axis in the arm's plane."""
    index = model.getJointId(joint.name)
    axis = joint.sign * data.J.reshape(6, -1)[3:, model.idx_vs[index]]
    if (tilt := math.asin(min(abs(axis[2]), 1.0))) > MAX_MISALIGNMENT:
        raise MyoexoError(
            f"the axis of {joint.name!r} is {math.degrees(tilt):.0f}° from level; the arm must move in an "
            "upright plane, and the URDF's z axis point up"
        )
    origin = data.oMi[index].translation
    centre = origin + axis * (axis @ (contact - origin))
    if np.linalg.norm(contact - centre) < 0.02:
        raise MyoexoError(f"handle_frame lies on the axis of {joint.name!r}; name the grip or the cuff")
    return axis, centre


def _hang_from_shoulder(
    robot: ElementTree.Element, axis: FloatArray, elbow: FloatArray, upper_arm: float, drawn_at: float
) -> None:
    children = {child.get("link") for child in robot.findall("joint/child")}
    root = next(name for link in robot.findall("link") if (name := link.attrib["name"]) not in children)
    down = np.array([0.0, 0.0, -1.0]) + axis * axis[2]
    raised = pinocchio.exp3(drawn_at * axis)
    shoulder = elbow - upper_arm * raised @ down / np.linalg.norm(down)
    _add_link(robot, _TRUNK, 0.0)
    _add_revolute(robot, _TRUNK, pinocchio.SE3(np.eye(3), shoulder), axis, "shoulder")
    _add_joint(robot, f"{JOINT}_mount", _SEGMENT, root, pinocchio.SE3(raised, shoulder).inverse())


def _add_revolute(
    robot: ElementTree.Element, parent: str, origin: pinocchio.SE3, axis: FloatArray, limb: str
) -> None:
    _add_link(robot, _SEGMENT, _MASS)
    joint = _add_joint(robot, JOINT, parent, _SEGMENT, origin)
    joint.set("type", "revolute")
    ElementTree.SubElement(joint, "axis", xyz=_numbers(axis))
    low, high = UNDRIVEN_RANGE[limb]
    ElementTree.SubElement(joint, "limit", lower=str(low), upper=str(high), effort="0", velocity="10")


def _add_link(robot: ElementTree.Element, name: str, mass: float) -> None:
    inertial = ElementTree.SubElement(ElementTree.SubElement(robot, "link", name=name), "inertial")
    ElementTree.SubElement(inertial, "mass", value=str(mass))
    moments = dict.fromkeys(("ixx", "iyy", "izz"), str(mass / 100)) | dict.fromkeys(
        ("ixy", "ixz", "iyz"), "0"
    )
    ElementTree.SubElement(inertial, "inertia", moments)


def _add_joint(
    robot: ElementTree.Element, name: str, parent: str, child: str, origin: pinocchio.SE3
) -> ElementTree.Element:
    joint = ElementTree.SubElement(robot, "joint", name=name, type="fixed")
    ElementTree.SubElement(joint, "parent", link=parent)
    ElementTree.SubElement(joint, "child", link=child)
    rpy = pinocchio.rpy.matrixToRpy(origin.rotation)
    ElementTree.SubElement(joint, "origin", xyz=_numbers(origin.translation), rpy=_numbers(rpy))
    return joint


def _numbers(values: FloatArray) -> str:
    return " ".join(map(repr, values.tolist()))
