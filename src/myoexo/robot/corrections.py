"""From a published URDF and its mapping to one that Pinocchio and PyBullet read alike.

In the result z points up, every link has an inertial, and every joint is fixed, or revolute or prismatic with
a unit axis and limits. A mimic follows a joint that is no mimic, and has handed it its friction and range.
"""

from collections.abc import Iterable
from copy import deepcopy
from xml.etree.ElementTree import Element

import numpy as np
import pinocchio

from myoexo.errors import MyoexoError, unknown_name
from myoexo.robot import urdf
from myoexo.robot.source import ENDLESS, Z_UP, JointCorrection, LinkCorrection, UrdfSource
from myoexo.robot.urdf import named, number, numbers, part, set_numbers

TURNING = ("revolute", "continuous")
UPRIGHT = "myoexo_upright"
LOCKED_AT = "myoexo_locked_at"  # an attribute of a joint that was made fixed
LEAST_MASS = 1e-3  # kg; PyBullet cannot move a mimic that carries none, and would stop its leader too
GYRATION = 0.05  # m; the radius that is assumed for a link with a mass and no inertia


def corrected(published: Element, source: UrdfSource) -> Element:
    robot = deepcopy(published)
    for name, added in source.added_links.items():
        links = named(robot, "link")
        if name in links:
            raise MyoexoError(f"added_links: the URDF already has a link {name!r}")
        _check_names("added_links", "link", [added.parent], links)
        urdf.add_link(robot, name)
        placement = pinocchio.SE3(pinocchio.rpy.rpyToMatrix(*added.rpy), np.array(added.xyz))
        urdf.add_joint(robot, f"myoexo_{name}_mount", added.parent, name, placement)
    links = named(robot, "link")
    joints = {name: joint for name, joint in named(robot, "joint").items() if joint.get("type") != "fixed"}
    _check_names("link_corrections", "link", source.link_corrections, links)
    for key in ("joint_corrections", "locked", "passive"):
        _check_names(key, "movable joint", getattr(source, key), joints)
    for name, link in links.items():
        _correct_link(link, source.link_corrections.get(name, LinkCorrection()))
    for joint in robot.findall("joint"):
        _tidy_origin(joint)
    for name, joint in joints.items():
        _correct_joint(joint, source.joint_corrections.get(name, JointCorrection()))
        if name in source.locked or name in source.passive:
            _remove(joint, "mimic")
    _lock_and_couple(robot, joints, source)
    _turn_upright(robot, source)
    return robot


def locked_joints(robot: Element) -> dict[str, float]:
    """Of a corrected URDF, with where they stand."""
    return {name: number(j, LOCKED_AT) for name, j in named(robot, "joint").items() if LOCKED_AT in j.attrib}


def _check_names(key: str, kind: str, names: Iterable[str], valid: Iterable[str]) -> None:
    for name in names:
        if name not in valid:
            raise MyoexoError(f"{key}: {unknown_name(kind, name, valid)}")


def _remove(element: Element, *tags: str) -> None:
    element[:] = [child for child in element if child.tag not in tags]


def _tidy_origin(element: Element, prefix: str = "") -> None:
    """PyBullet reads as zero what Pinocchio reads or refuses."""
    values = {key: numbers(element, f"{prefix}origin/{key}", (0, 0, 0)) for key in ("xyz", "rpy")}
    set_numbers(part(part(element, prefix[:-1]) if prefix else element, "origin"), **values)


def _correct_link(link: Element, correction: LinkCorrection) -> None:
    """A link without an inertial is massless, as Pinocchio has it. PyBullet would give it a kilogram."""
    mass = number(link, "inertial/mass/value")
    moments = [number(link, f"inertial/inertia/{moment}") for moment in urdf.MOMENTS]
    _tidy_origin(link, "inertial/")
    if correction.mass is not None:
        scaled = [moment * correction.mass / mass for moment in moments] if mass else []
        mass, moments = correction.mass, scaled if any(scaled) else [correction.mass * GYRATION**2] * 3
    if mass < 0:
        raise MyoexoError(f"link {link.get('name')!r} weighs {mass:g} kg; give its mass in link_corrections")
    placement = link.findall("inertial/origin")[0]
    if correction.inertia:
        moments = list(correction.inertia)
        set_numbers(placement, rpy=(0, 0, 0))
    if correction.centre_of_mass:
        set_numbers(placement, xyz=correction.centre_of_mass)
    urdf.set_inertial(link, mass, moments)


def _correct_joint(joint: Element, correction: JointCorrection) -> None:
    kind = joint.get("type")
    if kind not in (*TURNING, "prismatic", "planar", "floating"):
        raise MyoexoError(f"joint {joint.get('name')!r} has the unknown type {kind!r}")
    axis = np.array(correction.axis or numbers(joint, "axis/xyz", (1, 0, 0)))
    set_numbers(part(joint, "axis"), xyz=axis / (np.linalg.norm(axis) or 1.0))
    if correction.range:
        lower, upper = correction.range
    elif kind == "continuous" or joint.find("limit") is None:
        lower, upper = -ENDLESS, ENDLESS
    else:
        lower, upper = np.clip(
            [number(joint, "limit/lower"), number(joint, "limit/upper")], -ENDLESS, ENDLESS
        )
    set_numbers(part(joint, "limit"), lower=lower, upper=upper)
    for tag, keys in (("limit", ("effort", "velocity")), ("dynamics", ("damping", "friction"))):
        for key in keys:
            given = getattr(correction, key)
            set_numbers(part(joint, tag), **{key: number(joint, f"{tag}/{key}") if given is None else given})
    if kind == "continuous":  # Pinocchio would keep its angle as a cosine and a sine
        joint.set("type", "revolute")
    if correction.follows is not None:
        _remove(joint, "mimic")
    if correction.follows:
        _set_mimic(joint, correction.follows, correction.multiplier, correction.offset)


def _set_mimic(joint: Element, leader: str, multiplier: float, offset: float) -> None:
    mimic = part(joint, "mimic")
    mimic.set("joint", leader)
    set_numbers(mimic, multiplier=multiplier, offset=offset)


def _lock_and_couple(robot: Element, joints: dict[str, Element], source: UrdfSource) -> None:
    leaders = {name: _leader(name, named(robot, "joint")) for name in joints}
    locked = {name: position for name in joints if (position := _lock_of(joints[name], source)) is not None}
    for name, (leader, multiplier, offset) in leaders.items():
        if leader != name and (leader in locked or leader not in joints or not multiplier):
            locked[name] = multiplier * locked.get(leader, 0.0) + offset
    for name, joint in joints.items():
        if not numbers(joint, "axis/xyz", (0, 0, 0)).any() and locked.get(name) != 0:
            raise MyoexoError(f"the axis of joint {name!r} is 0 0 0; give its axis in joint_corrections")
        if name in locked:
            _lock(joint, locked[name])
        elif leaders[name][0] != name:
            _set_mimic(joint, *leaders[name])
            _hand_over(joint, joints[leaders[name][0]], *leaders[name][1:])
            _give_least_mass(robot, urdf.ends(joint)[1])


def _leader(name: str, joints: dict[str, Element]) -> tuple[str, float, float]:
    """The joint at the head of a row of mimics, with the whole row's multiplier and offset."""
    multiplier, offset, row = 1.0, 0.0, [name]
    while (mimic := joints[row[-1]].find("mimic")) is not None and joints[row[-1]].get("type") != "fixed":
        leader = mimic.get("joint", "")
        _check_names(f"the mimic of {row[-1]!r}", "joint", [leader], joints)
        if leader in row:
            raise MyoexoError(f"joints {', '.join(row)} mimic one another; free one with follows: ''")
        offset += multiplier * number(joints[row[-1]], "mimic/offset")
        multiplier *= number(joints[row[-1]], "mimic/multiplier", 1.0)
        row.append(leader)
    return row[-1], multiplier, offset


def _lock_of(joint: Element, source: UrdfSource) -> float | None:
    """Where the joint is locked; None if it moves. What slides is taken for an adjustment that is clamped."""
    name, kind = joint.attrib["name"], joint.get("type")
    lower, upper = number(joint, "limit/lower"), number(joint, "limit/upper")
    given = source.locked.get(name, source.passive.get(name))
    if kind in ("planar", "floating"):
        if given or name in source.passive:
            raise MyoexoError(f"the {kind} joint {name!r} can only be locked at 0")
        return 0.0
    if given is not None and lower < upper and not lower - 1e-3 <= given <= upper + 1e-3:
        unit = "m" if kind == "prismatic" else "rad"
        raise MyoexoError(
            f"joint {name!r} goes from {lower:g} to {upper:g} {unit}, and cannot be at {given:g}"
        )
    if kind == "prismatic" and given is None and joint.find("mimic") is None:
        return min(max(0.0, lower), upper) if lower < upper else 0.0
    return source.locked.get(name)


def _lock(joint: Element, position: float) -> None:
    if position:
        travel = position * numbers(joint, "axis/xyz", (0, 0, 0))
        slides = joint.get("type") == "prismatic"
        moved = (
            pinocchio.SE3(np.eye(3), travel) if slides else pinocchio.SE3(pinocchio.exp3(travel), 0 * travel)
        )
        urdf.set_origin(joint, urdf.origin(joint) * moved)
    joint.set("type", "fixed")
    set_numbers(joint, **{LOCKED_AT: position})
    _remove(joint, "axis", "limit", "dynamics", "mimic")


def _hand_over(follower: Element, leader: Element, multiplier: float, offset: float) -> None:
    """By virtual work. The follower's end stops are the leader's too."""
    for key, share in (("damping", multiplier**2), ("friction", abs(multiplier))):
        total = number(leader, f"dynamics/{key}") + share * number(follower, f"dynamics/{key}")
        set_numbers(part(leader, "dynamics"), **{key: total})
    own, led = ([number(joint, f"limit/{end}") for end in ("lower", "upper")] for joint in (follower, leader))
    if -ENDLESS < own[0] < own[1] < ENDLESS and led[0] < led[1]:
        lower, upper = sorted((end - offset) / multiplier for end in own)
        if (lower := max(lower, led[0])) >= (upper := min(upper, led[1])):
            raise MyoexoError(
                f"the range of {follower.get('name')!r} leaves {leader.get('name')!r}, which it mimics, no "
                "room; give its range in joint_corrections"
            )
        set_numbers(part(leader, "limit"), lower=lower, upper=upper)
    set_numbers(part(follower, "dynamics"), damping=0, friction=0)
    set_numbers(part(follower, "limit"), lower=-1e3 * ENDLESS, upper=1e3 * ENDLESS)


def _give_least_mass(robot: Element, name: str) -> None:
    links = named(robot, "link")
    carried = [links[link] for link in urdf.carried_links(robot, name)]
    if not any(
        number(link, "inertial/mass/value") and number(link, "inertial/inertia/ixx") for link in carried
    ):
        mass = max(number(links[name], "inertial/mass/value"), LEAST_MASS)
        urdf.set_inertial(links[name], mass, [LEAST_MASS / 100] * 3)


def _turn_upright(robot: Element, source: UrdfSource) -> None:
    if source.up != Z_UP:
        root, turn = (
            urdf.root_link(robot),
            pinocchio.Quaternion.FromTwoVectors(np.array(source.up), np.array(Z_UP)),
        )
        urdf.add_link(robot, UPRIGHT)
        urdf.add_joint(robot, f"{UPRIGHT}_mount", UPRIGHT, root, pinocchio.SE3(turn.matrix(), np.zeros(3)))
