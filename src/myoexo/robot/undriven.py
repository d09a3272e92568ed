"""A robot with one joint gets the wearer's other joint too, so that every arm has a shoulder and an elbow.

An elbow robot hangs from the added shoulder, whose angle therefore tilts its weight. On a shoulder robot the
added elbow carries nothing, and only says where the hand is.
"""

from xml.etree import ElementTree

import numpy as np
import pinocchio

from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError
from myoexo.robot.description import UNDRIVEN_RANGE, RobotDescription
from myoexo.robot.mechanism import Mechanism
from myoexo.robot.urdf import add_joint, add_link, part, root_link, set_numbers
from myoexo.robot.wearer_frame import SHORTEST_SEGMENT, check_level, flexion_hinge, hanging_pose

JOINT, HAND = "myoexo_undriven", "myoexo_hand"
_TRUNK, _SEGMENT = "myoexo_trunk", "myoexo_segment"
_MASS = 1e-3  # kg; the engines need some behind a joint


def add_undriven_joint(
    robot: ElementTree.Element,
    mechanism: Mechanism,
    description: RobotDescription,
    upper_arm: float,
    handle_distance: float,
) -> None:
    """Extend `robot`, of which `mechanism` was built. The new joint's angle is the limb's."""
    driven = next(joint for joint in description.joints if joint.limb)
    q, handle = hanging_pose(mechanism, description), mechanism.frame(description.handle_frame)
    contact = mechanism.placement(q, handle).translation.copy()
    hinge = flexion_hinge(mechanism, q, driven, handle)
    check_level(driven, hinge)
    axis, centre = hinge.axis, hinge.nearest(contact)
    if np.linalg.norm(contact - centre) < SHORTEST_SEGMENT:
        raise MyoexoError(f"handle_frame lies on the axis of {driven.name!r}; name the grip or the cuff")
    if driven.limb == "elbow":
        _hang_from_shoulder(robot, axis, centre, upper_arm, description.drawn_at)
        return
    carrier = mechanism.child_links[hinge.joint]
    frame = mechanism.placement(q, mechanism.frame(carrier))
    along = (contact - centre) / np.linalg.norm(contact - centre)
    elbow = frame.actInv(pinocchio.SE3(np.eye(3), centre + upper_arm * along))
    _add_revolute(robot, carrier, elbow, axis, "elbow")
    add_link(robot, HAND)
    add_joint(robot, f"{HAND}_mount", _SEGMENT, HAND, pinocchio.SE3(np.eye(3), handle_distance * along))


def _hang_from_shoulder(
    robot: ElementTree.Element, axis: FloatArray, elbow: FloatArray, upper_arm: float, drawn_at: float
) -> None:
    root = root_link(robot)
    down = np.array([0.0, 0.0, -1.0]) + axis * axis[2]
    raised = pinocchio.exp3(drawn_at * axis)
    shoulder = elbow - upper_arm * raised @ down / np.linalg.norm(down)
    add_link(robot, _TRUNK)
    _add_revolute(robot, _TRUNK, pinocchio.SE3(np.eye(3), shoulder), axis, "shoulder")
    add_joint(robot, f"{JOINT}_mount", _SEGMENT, root, pinocchio.SE3(raised, shoulder).inverse())


def _add_revolute(
    robot: ElementTree.Element, parent: str, origin: pinocchio.SE3, axis: FloatArray, limb: str
) -> None:
    add_link(robot, _SEGMENT, _MASS)
    joint = add_joint(robot, JOINT, parent, _SEGMENT, origin)
    joint.set("type", "revolute")
    set_numbers(part(joint, "axis"), xyz=axis)
    low, high = UNDRIVEN_RANGE[limb]
    set_numbers(part(joint, "limit"), lower=low, upper=high, effort=0, velocity=10)
