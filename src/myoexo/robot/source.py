"""The part of a mapping that says where the URDF is, and what it lacks or gets wrong."""

import math
from typing import Self

from pydantic import model_validator

from myoexo.errors import MyoexoError
from myoexo.settings import Settings, setting

Vector = tuple[float, float, float]
Z_UP: Vector = (0.0, 0.0, 1.0)
ENDLESS = 1000.0  # rad; the range, either way, of a joint that has none


class JointCorrection(Settings):
    """Each value given replaces the URDF's. A prismatic joint has metres and newtons."""

    axis: Vector | None = setting(None, "In the joint's frame")
    range: tuple[float, float] | None = setting(None, "Lowest and highest of the URDF's angle", unit="rad")
    effort: float | None = setting(None, "The rated torque", unit="N·m", low=0.1, high=1e4)
    velocity: float | None = setting(None, "The rated speed", unit="rad/s", low=0.01, high=100)
    damping: float | None = setting(None, "Viscous friction", unit="N·m·s/rad", low=0, high=500)
    friction: float | None = setting(None, "Dry friction", unit="N·m", low=0, high=500)
    follows: str | None = setting(None, "The joint that it mimics; empty for none")
    multiplier: float = setting(1.0, "Its angle is multiplier × the followed joint's + offset")
    offset: float = setting(0.0, "Its angle when the followed joint is at zero", unit="rad")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.axis is not None and not any(self.axis):
            raise MyoexoError("axis needs a direction, such as [1, 0, 0]")
        if self.range and not -4 * math.pi <= self.range[0] < self.range[1] <= 4 * math.pi:
            raise MyoexoError(f"range must be [lowest, highest] in radians, not {list(self.range)}")
        if not self.follows and (self.multiplier, self.offset) != (1, 0):
            raise MyoexoError("multiplier and offset need the joint that it follows, as 'follows'")
        return self


class LinkCorrection(Settings):
    """Each value given replaces the URDF's."""

    mass: float | None = setting(None, "Alone, it scales the URDF's inertia too", unit="kg", low=0, high=500)
    centre_of_mass: Vector | None = setting(None, "In the link's frame", unit="m")
    inertia: Vector | None = setting(None, "About the centre of mass, in the link's axes", unit="kg·m²")

    @model_validator(mode="after")
    def _check_inertia(self) -> Self:
        if self.inertia and not 0 <= 2 * max(self.inertia) <= sum(self.inertia) * (1 + 1e-9):
            raise MyoexoError("no body has this inertia: no moment can exceed the sum of the other two")
        return self


class AddedLink(Settings):
    """A frame that the URDF lacks, such as the grip's or a sensor's."""

    parent: str = setting(..., "The link that it is fixed to")
    xyz: Vector = setting((0.0, 0.0, 0.0), "In the parent's frame", unit="m")
    rpy: Vector = setting((0.0, 0.0, 0.0), "Roll, pitch and yaw, as in a URDF", unit="rad")


class UrdfSource(Settings):
    """A published file, and all that makes it usable without being edited."""

    urdf: str = setting(..., "The URDF or xacro file, relative to this one")
    xacro_arguments: dict[str, str | bool | int | float] = setting({}, "Values for its <xacro:arg>")
    packages: dict[str, str] = setting({}, "The folders of ROS packages that are not found otherwise")
    scale: float = setting(1.0, "Multiplies the URDF's lengths; 0.001 for millimetres", low=1e-4, high=100)
    up: Vector = setting(Z_UP, "The direction against gravity, in the URDF's root")
    locked: dict[str, float] = setting({}, "Joints that cannot move, and where they stand", unit="rad or m")
    passive: dict[str, float] = setting({}, "Joints that move freely, and where they rest", unit="rad or m")
    added_links: dict[str, AddedLink] = setting({}, "By name")
    joint_corrections: dict[str, JointCorrection] = setting({}, "By the joint's name")
    link_corrections: dict[str, LinkCorrection] = setting({}, "By the link's name")

    @model_validator(mode="after")
    def _check_source(self) -> Self:
        if not any(self.up):
            raise MyoexoError("up needs a direction, such as [0, 1, 0]")
        if both := sorted(self.locked.keys() & self.passive.keys()):
            raise MyoexoError(f"joint {both[0]!r} is both locked and passive; keep one")
        return self
