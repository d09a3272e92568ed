"""A corrected URDF's kinematics and dynamics by Pinocchio, in the frame of its root.

`q` has only the joints that move of themselves. With mimics, all the joints stand at G q + o, and by virtual
work gravity is Gᵀ g, the mass matrix Gᵀ M G and a Jacobian J G.
"""

from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np
import pinocchio
from numpy.typing import ArrayLike

from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError, unknown_name
from myoexo.robot.urdf import as_text, ends, named, number, without_looks


class Mimic(NamedTuple):
    leader: str
    multiplier: float
    offset: float


def mimics_of(robot: Element) -> dict[str, Mimic]:
    """By the follower's name."""
    return {
        name: Mimic(mimic.attrib["joint"], number(mimic, "multiplier", 1.0), number(mimic, "offset"))
        for name, joint in named(robot, "joint").items()
        for mimic in joint.findall("mimic")
        if joint.get("type") != "fixed"
    }


class Hinge(NamedTuple):
    """The joint at which a link turns when a motor does, and its axis for that motor's rising angle."""

    joint: str
    axis: FloatArray
    origin: FloatArray

    def nearest(self, point: FloatArray) -> FloatArray:
        """The point of the axis that lies in the plane in which `point` moves."""
        return self.origin + self.axis * (self.axis @ (point - self.origin))


class Mechanism:
    """Arrays follow `joints`.

    Attributes:
        child_links: Of every joint that moves, mimics included.
    """

    def __init__(self, urdf: str) -> None:
        robot = without_looks(urdf)
        try:
            self._model = model = pinocchio.buildModelFromXML(as_text(robot))
        except ValueError as error:
            raise MyoexoError(f"the robot is not a valid URDF: {error}") from error
        self._data = model.createData()
        elements = {name: named(robot, "joint")[name] for name in tuple(model.names)[1:]}
        if not model.nq == model.nv == len(elements):
            raise MyoexoError("a continuous, planar or floating joint needs its mapping; use load_robot")
        self.child_links = {name: ends(joint)[1] for name, joint in elements.items()}
        self.prismatic = {name for name, joint in elements.items() if joint.get("type") == "prismatic"}
        self.mimics = mimics_of(robot)
        self._all = list(elements)
        self._chains: dict[int, list[str]] = {}
        self.joints = tuple(name for name in elements if name not in self.mimics)
        self._gearing, self._offsets = np.zeros((model.nq, len(self.joints))), np.zeros(model.nq)
        for row, name in enumerate(elements):
            leader, multiplier, self._offsets[row] = self.mimics.get(name, (name, 1.0, 0.0))
            self._gearing[row, self.joints.index(leader)] = multiplier
        own = [self._all.index(name) for name in self.joints]
        limits = (model.lowerPositionLimit, model.upperPositionLimit, model.effortLimit, model.velocityLimit)
        self.lower, self.upper, self.effort, self.velocity = (np.ravel(limit)[own] for limit in limits)
        self.viscous_friction, self.dry_friction = np.ravel(model.damping)[own], np.ravel(model.friction)[own]
        self.links = {frame.name: i for i, frame in enumerate(model.frames) if frame.type == pinocchio.BODY}

    def frame(self, link: str) -> int:
        if link not in self.links:
            raise unknown_name("link", link, self.links)
        return self.links[link]

    def gravity(self, q: ArrayLike) -> FloatArray:
        torques = pinocchio.computeGeneralizedGravity(self._model, self._data, self._with_mimics(q))
        return torques @ self._gearing if self.mimics else torques

    def mass_matrix(self, q: ArrayLike) -> FloatArray:
        upper = np.triu(np.atleast_2d(pinocchio.crba(self._model, self._data, self._with_mimics(q))))
        return self._gearing.T @ (upper + np.triu(upper, 1).T) @ self._gearing

    def placement(self, q: ArrayLike, frame: int) -> pinocchio.SE3:
        pinocchio.forwardKinematics(self._model, self._data, self._with_mimics(q))
        return pinocchio.updateFramePlacement(self._model, self._data, frame)

    def jacobian(self, q: ArrayLike, frame: int) -> FloatArray:
        """(3, joints): the velocity of the frame's origin for each joint's."""
        jacobian = pinocchio.computeFrameJacobian(
            self._model, self._data, self._with_mimics(q), frame, pinocchio.LOCAL_WORLD_ALIGNED
        ).reshape(6, -1)[:3]
        return jacobian @ self._gearing if self.mimics else jacobian

    def chain(self, frame: int) -> list[str]:
        """The joints that carry a frame, from the root on, mimics included."""
        if frame not in self._chains:
            link = self._model.frames[frame]
            joint = link.parentJoint if hasattr(link, "parentJoint") else link.parent  # Pinocchio 2
            self._chains[frame] = [self._all[index - 1] for index in self._model.supports[joint] if index]
        return self._chains[frame]

    def _turned_joint(self, motor: str, frame: int) -> tuple[str, int]:
        """The motor's joint if that carries the frame, or else a mimic of it that does; and which way."""
        chain = self.chain(frame)
        if motor in self.mimics:
            raise MyoexoError(f"joint {motor!r} mimics {self.mimics[motor].leader!r}; drive that one")
        if motor in chain:
            return motor, 1
        for name in chain:
            if name in self.mimics and self.mimics[name].leader == motor and name not in self.prismatic:
                multiplier = self.mimics[name].multiplier
                if abs(abs(multiplier) - 1) > 1e-3:
                    raise MyoexoError(
                        f"{motor!r} turns {name!r} through a gear of {multiplier:g}; the driver must report "
                        f"and take the angle of {name!r}, and joint_corrections make the motor follow it"
                    )
                return name, round(multiplier)
        raise MyoexoError(f"joint {motor!r} does not move the link {self._model.frames[frame].name!r}")

    def hinge(self, q: ArrayLike, motor: str, frame: int) -> Hinge:
        """Where a motor turns a frame."""
        joint, direction = self._turned_joint(motor, frame)
        index = self._all.index(joint)
        twists = pinocchio.computeJointJacobians(self._model, self._data, self._with_mimics(q)).reshape(6, -1)
        return Hinge(joint, direction * twists[3:, index], self._data.oMi[index + 1].translation.copy())

    def _with_mimics(self, q: ArrayLike) -> FloatArray:
        return self._gearing @ np.asarray(q, float) + self._offsets if self.mimics else np.asarray(q, float)
