"""The robot's kinematics and gravity, by Pinocchio, and their meaning for the wearer's arm.

Cartesian values are in the wearer's frame: origin at the shoulder, x forward, y left, z up.
`q` holds the URDF's angles in the order of `RobotModel.joints`, which has no locked joint and no mimic.
Limb angles are (shoulder, elbow).
A one-joint robot has both too: the joint that it does not drive is added to its URDF.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, Self
from xml.etree import ElementTree

import numpy as np
from numpy.typing import ArrayLike

from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError, unknown_name
from myoexo.files import shipped
from myoexo.muscles.body import GRIP_FRACTION
from myoexo.robot import undriven
from myoexo.robot.corrections import corrected, locked_joints
from myoexo.robot.description import LIMB_JOINTS, DrivenJoint, RobotDescription
from myoexo.robot.mechanism import Mechanism
from myoexo.robot.source import ENDLESS
from myoexo.robot.urdf import as_text, named, read_urdf, telescope
from myoexo.robot.wearer_frame import find_wearer, hanging_pose

MAX_TELESCOPE = 2.0  # a segment further than this factor from the URDF's is a mistake of units
USUAL_UPPER_ARM, USUAL_FOREARM = 0.31, 0.45  # m


class DrivenLimb(NamedTuple):
    """One of the wearer's joints that has a motor.

    Attributes:
        place: Its index in limb angles.
        slot: Its index in commands.
    """

    name: str
    place: int
    slot: int
    sign: int
    offset: float


class RobotModel:
    """A URDF with its mapping. `load_robot` makes one.

    Args:
        urdf: With the mapping's corrections in it.
        upper_arm, forearm: The wearer's, in metres, where a one-joint robot does not show them.

    Attributes:
        undriven_index: The place in `q` of the wearer's joint that has no motor; None if both have one.
        own_indices: The other places in `q`: the joints that the robot itself has.
        home: The limb angles at which simulations start.
        resting: What `q` is taken to be for joints that nothing reports.
    """

    def __init__(
        self,
        description: RobotDescription,
        urdf: str,
        upper_arm: float = USUAL_UPPER_ARM,
        forearm: float = USUAL_FOREARM,
    ) -> None:
        self.description = description
        self.driven = tuple(joint.name for joint in description.joints)
        self._build(urdf)
        if description.undriven and undriven.JOINT not in self.joints:
            robot = ElementTree.fromstring(urdf)
            undriven.add_undriven_joint(
                robot, self.mechanism, description, upper_arm, GRIP_FRACTION * forearm
            )
            self._build(as_text(robot))
        mechanism = self.mechanism
        self.driven_indices = [self.joints.index(name) for name in self.driven]
        self.limb_joints = [
            next((j for j in description.joints if j.limb == limb), DrivenJoint(name=undriven.JOINT))
            for limb in LIMB_JOINTS
        ]
        self.driven_limbs = [
            DrivenLimb(joint.limb, place, self.driven.index(joint.name), joint.sign, joint.offset)
            for place, joint in enumerate(self.limb_joints)
            if joint.limb
        ]
        self.undriven_index = self.joints.index(undriven.JOINT) if description.undriven else None
        self.own_indices = [index for index in range(len(self.joints)) if index != self.undriven_index]
        self.home = self.on_robot(description.home)
        self.resting = np.array([description.passive.get(name, 0.0) for name in self.joints])
        if self.undriven_index is not None:
            self.resting[self.undriven_index] = description.undriven_angle
        self.limb_indices = [self.joints.index(joint.name) for joint in self.limb_joints]
        self._signs = np.array([float(joint.sign) for joint in self.limb_joints])
        self._offsets = np.array([joint.offset for joint in self.limb_joints])
        self._hanging = hanging_pose(mechanism, description)

        self.lower: FloatArray = mechanism.lower
        self.upper: FloatArray = mechanism.upper
        self.viscous_friction: FloatArray = mechanism.viscous_friction
        self.dry_friction: FloatArray = mechanism.dry_friction
        self.max_speed: list[float] = mechanism.velocity[self.driven_indices].tolist()
        self.max_torque = [
            min(float(rated), joint.max_torque or np.inf)
            for joint, rated in zip(description.joints, mechanism.effort[self.driven_indices], strict=True)
        ]
        self._check_ratings()
        ends = np.sort([self.limb_angles(self.lower), self.limb_angles(self.upper)], axis=0)
        self.limb_range = tuple((float(low), float(high)) for low, high in ends.T)
        wearer = find_wearer(mechanism, self._hanging, self.limb_joints, self._handle)
        self.root_rotation, self.root_position, self.upper_arm, self.handle_distance = wearer

    def _build(self, urdf: str) -> None:
        description, self.urdf = self.description, urdf
        self.mechanism = mechanism = Mechanism(urdf)
        self.joints: tuple[str, ...] = mechanism.joints
        for name in self.driven:
            if name in mechanism.mimics:
                raise MyoexoError(f"joint {name!r} mimics {mechanism.mimics[name].leader!r}; drive that one")
            if name not in self.joints and name in named(ElementTree.fromstring(urdf), "joint"):
                raise MyoexoError(
                    f"joint {name!r} cannot be driven: it does not turn, or mimics a locked one"
                )
            if name not in self.joints:
                raise unknown_name("joint", name, self.joints)
        self._contact = mechanism.frame(description.handle_frame)
        self._handle = mechanism.links.get(undriven.HAND, self._contact)
        self._sensor = mechanism.frame(description.sensor_frame or description.handle_frame)

    def _check_ratings(self) -> None:
        for slot, index in enumerate(self.driven_indices):
            known = {
                "range": 0 < self.upper[index] - self.lower[index] < 2 * ENDLESS,
                "effort": self.max_torque[slot] > 0,
                "velocity": self.max_speed[slot] > 0,
            }
            if missing := [key for key, is_known in known.items() if not is_known]:
                raise MyoexoError(
                    f"joint {self.driven[slot]!r} has no {' and no '.join(missing)} in the URDF; "
                    "give what is missing in joint_corrections"
                )

    def __deepcopy__(self, memo: dict[int, object]) -> Self:
        return self

    def locked_joints(self) -> dict[str, float]:
        return locked_joints(ElementTree.fromstring(self.urdf))

    def on_robot(self, limb_angles: Sequence[float]) -> tuple[float, float]:
        """The pose with the undriven joint, if there is one, at its set angle."""
        pose = dict(zip(LIMB_JOINTS, limb_angles, strict=True))
        if self.description.undriven_angle is not None:
            pose[self.description.undriven] = self.description.undriven_angle
        return pose["shoulder"], pose["elbow"]

    def configuration(self, limb_angles: ArrayLike) -> FloatArray:
        """`q` for a pose in the sagittal plane."""
        q = self._hanging.copy()
        q[self.limb_indices] += self._signs * np.asarray(limb_angles)
        return q

    def limb_angles(self, q: ArrayLike) -> FloatArray:
        return self._signs * (np.asarray(q)[self.limb_indices] - self._offsets)

    def ordered(self, names: Sequence[str], values: Sequence[float]) -> FloatArray | None:
        """Named values in the order of `joints`; None if a driven joint is absent. Others rest."""
        by_name = dict(zip(names, values, strict=False))
        if not all(name in by_name for name in self.driven):
            return None
        return np.array([*map(by_name.get, self.joints, self.resting.tolist())], dtype=float)

    def gravity(self, q: ArrayLike) -> FloatArray:
        """The torque at each joint that carries the robot's own weight."""
        return self.mechanism.gravity(q)

    def mass_matrix(self, q: ArrayLike) -> FloatArray:
        return self.mechanism.mass_matrix(q)

    def handle_position(self, q: ArrayLike) -> FloatArray:
        """Where the hand is, also on a shoulder robot, which it does not hold."""
        return self.root_rotation @ self.mechanism.placement(q, self._handle).translation + self.root_position

    def handle_jacobian(self, q: ArrayLike) -> FloatArray:
        """(3, joints): the handle's velocity for each joint's."""
        return self.root_rotation @ self.mechanism.jacobian(q, self._handle)

    def contact_jacobian(self, q: ArrayLike) -> FloatArray:
        """The same where the wearer's force comes in: the handle, or a shoulder robot's cuff."""
        return self.root_rotation @ self.mechanism.jacobian(q, self._contact)

    def limb_jacobian(self, q: ArrayLike) -> FloatArray:
        """(3, 2): the handle's velocity for the shoulder's and the elbow's."""
        return self.handle_jacobian(q)[:, self.limb_indices] * self._signs

    def limb_torque(self, q: ArrayLike, handle_force: ArrayLike) -> FloatArray:
        """τ = Jᵀf: the shoulder and elbow torque of the wearer's force on the handle."""
        return self._signs * (self.contact_jacobian(q).T @ np.asarray(handle_force))[self.limb_indices]

    def sensor_axes(self, q: ArrayLike) -> FloatArray:
        """Columns: the direction of the wearer's force that each axis of the sensor reads as positive."""
        return (
            self.description.sensor_sign
            * self.root_rotation
            @ self.mechanism.placement(q, self._sensor).rotation
        )

    def force_from_sensor(self, q: ArrayLike, reading: ArrayLike) -> FloatArray:
        """The wearer's force on the handle, from the sensor's reading."""
        return self.sensor_axes(q) @ np.asarray(reading)

    def torque_from_sensors(self, q: ArrayLike, reading: ArrayLike) -> FloatArray:
        """The wearer's torque at each driven joint, from the `torque_sensors`' reading."""
        measured = self.description.sensor_sign * np.asarray(reading, float)
        if self.description.torque_sensors == "external":
            return measured
        return self.gravity(q)[self.driven_indices] - measured


def mapping_path(name: str | Path) -> Path:
    """The file of a shipped robot, or else `name` itself."""
    if Path(name).suffix:
        return Path(name)
    robots = {file.stem: file for file in sorted(shipped("config/robots").glob("*.yaml"))}
    if str(name) not in robots:
        raise unknown_name("robot", str(name), robots)
    return robots[str(name)]


def load_robot(
    name: str | Path = "exoskeleton",
    upper_arm: float | None = None,
    forearm: float | None = None,
    undriven_angle: float | None = None,
) -> RobotModel:
    """A shipped robot or a YAML file. Links that telescope are fitted to the wearer's lengths.

    Args:
        upper_arm: Shoulder to elbow, in metres.
        forearm: Elbow to fingertip, in metres.
        undriven_angle: In place of the mapping's, in radians.
    """
    path = mapping_path(name)
    if path.suffix.lower() in (".urdf", ".xacro"):
        raise MyoexoError(f"{path} needs a mapping, which 'myoexo robot {path}' proposes")
    description = RobotDescription.load(path)
    published = read_urdf(description, path.parent)
    try:
        if undriven_angle is not None:
            description = description.changed(undriven_angle=undriven_angle)
        robot = corrected(published, description)
        drawn = RobotModel(description, as_text(robot))
    except MyoexoError as error:
        raise MyoexoError(f"{path}: {error}") from error
    for segment, links, length, drawn_length in (
        ("upper arm", description.upper_arm_links, upper_arm, drawn.upper_arm),
        ("forearm", description.forearm_links, forearm, drawn.handle_distance / GRIP_FRACTION),
    ):
        if links and length is not None:
            if not 1 / MAX_TELESCOPE <= length / drawn_length <= MAX_TELESCOPE:
                raise MyoexoError(f"the robot cannot fit a {segment} of {length:g} m; give metres")
            telescope(robot, links, length / drawn_length)
    return RobotModel(description, as_text(robot), upper_arm or USUAL_UPPER_ARM, forearm or USUAL_FOREARM)
