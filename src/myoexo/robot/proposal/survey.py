"""What a URDF tells of its joints and links before there is a mapping."""

import math
import re
from contextlib import suppress
from functools import cache
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError
from myoexo.robot import urdf
from myoexo.robot.corrections import TURNING, corrected
from myoexo.robot.mechanism import Mechanism
from myoexo.robot.meshes import read_triangles
from myoexo.robot.source import ENDLESS, JointCorrection, UrdfSource

DEFAULT_AXIS = (1.0, 0.0, 0.0)  # the URDF format's
SEGMENT_LENGTHS = (0.12, 0.6)  # m; a child's to a tall adult's, with room to spare
_HANDLE_WORDS = (
    {"wrist", "cuff", "band", "strap"},
    {"hand", "palm", "tcp", "tool", "ee"},
    {"handle", "grip"},
)


def words_of(name: str) -> set[str]:
    return {word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", name)}


class Handle(NamedTuple):
    """A point of a link. `evidence` says what it was made up from, unless it is the link's origin."""

    link: str
    xyz: tuple[float, ...] = (0.0, 0.0, 0.0)
    evidence: str = ""


class Survey:
    """The robot with its prismatic joints locked, in the axes of its own root.

    Attributes:
        axisless: Joints whose axis is 0 0 0, here taken to turn about DEFAULT_AXIS.
        neutral: The `q` with each joint at zero, or in the middle of a range that has no zero.
        interfaces: The commands that <ros2_control> declares for each joint.
    """

    def __init__(self, published: Element, source: UrdfSource) -> None:
        self.published = published
        self.axisless = [
            name
            for name, joint in urdf.named(published, "joint").items()
            if joint.get("type") in (*TURNING, "prismatic")
            if not urdf.numbers(joint, "axis/xyz", DEFAULT_AXIS).any()
        ]
        axes = dict.fromkeys(self.axisless, JointCorrection(axis=DEFAULT_AXIS))
        self.robot = corrected(published, source.changed(joint_corrections=axes))
        self.mechanism = mechanism = Mechanism(urdf.as_text(self.robot))
        self.ranges = {
            name: (float(lower), float(upper))
            for name, lower, upper in zip(mechanism.joints, mechanism.lower, mechanism.upper, strict=True)
            if -ENDLESS < lower < upper < ENDLESS
        }
        ranges = [self.ranges.get(name, (0.0, 0.0)) for name in mechanism.joints]
        self.neutral = np.array([0.0 if low <= 0 <= high else (low + high) / 2 for low, high in ranges])
        self.interfaces = {
            joint.get("name", ""): {command.get("name", "") for command in joint.findall("command_interface")}
            for joint in published.findall("ros2_control/joint")
        }
        self._shape_points = cache(self._read_shape_points)

    def motors(self, link: str) -> list[str]:
        """The joints that turn a link, themselves or through a mimic, from the root on."""
        mimics, chain = self.mechanism.mimics, self.mechanism.chain(self.mechanism.frame(link))
        leaders = [
            mimics[name].leader if name in mimics else name
            for name in chain
            if name not in mimics or (mimics[name].leader not in chain and abs(mimics[name].multiplier) == 1)
            if name not in self.mechanism.prismatic
        ]
        return list(dict.fromkeys(leaders))

    def position(self, q: FloatArray, handle: Handle) -> FloatArray:
        return self.mechanism.placement(q, self.mechanism.frame(handle.link)).act(np.array(handle.xyz))

    def find_handle(self, motor: str, usual: float) -> Handle:
        """The likeliest grip or cuff that a joint moves. `usual` is its distance from that joint, m."""
        links = [link for link in self.mechanism.links if motor in self.motors(link)]
        rated: list[tuple[int, float, int, str]] = []
        for link in links:
            hinge = self.mechanism.hinge(self.neutral, motor, self.mechanism.frame(link))
            point = self.position(self.neutral, Handle(link))
            if SEGMENT_LENGTHS[0] < (lever := math.dist(point, hinge.nearest(point))) < SEGMENT_LENGTHS[1]:
                words = words_of(link)
                rank = max((rank for rank, some in enumerate(_HANDLE_WORDS, 1) if some & words), default=0)
                rated.append(
                    (-1 if "finger" in words else rank, -round(abs(lever - usual), 3), len(rated), link)
                )
        return Handle(max(rated)[-1]) if rated else self._made_up_handle(motor, links, usual)

    def _made_up_handle(self, motor: str, links: list[str], distance: float) -> Handle:
        frame = self.mechanism.frame(links[-1])
        hinge = self.mechanism.hinge(self.neutral, motor, frame)
        anywhere = hinge.origin + np.cross(hinge.axis, np.eye(3)[np.abs(hinge.axis).argmin()])
        clues = {
            "its mass": self.centre_of_mass,
            "its shapes": self.centre_of_shapes,
            "nothing": lambda _: anywhere,
        }
        evidence, point = next(
            (evidence, point)
            for evidence, centre_of in clues.items()
            if (point := centre_of(links)) is not None and math.dist(point, hinge.nearest(point)) > 0.02
        )
        outward = point - hinge.nearest(point)
        grip = hinge.nearest(point) + distance * outward / np.linalg.norm(outward)
        carrier = self.mechanism.child_links[hinge.joint]
        local = self.mechanism.placement(self.neutral, self.mechanism.frame(carrier)).actInv(grip)
        return Handle(carrier, tuple(local.round(4).tolist()), evidence)

    def centre_of_mass(self, links: list[str]) -> FloatArray | None:
        elements = [urdf.named(self.robot, "link")[link] for link in links]
        masses = [urdf.number(link, "inertial/mass/value") for link in elements]
        centres = [tuple(urdf.numbers(link, "inertial/origin/xyz", (0, 0, 0))) for link in elements]
        points = [self.position(self.neutral, Handle(*place)) for place in zip(links, centres, strict=True)]
        return np.average(points, axis=0, weights=masses) if sum(masses) else None

    def centre_of_shapes(self, links: list[str]) -> FloatArray | None:
        points = [point for link in links for point in self._shape_points(link)]
        return np.mean(points, axis=0) if points else None

    def _read_shape_points(self, link: str) -> list[FloatArray]:
        points = []
        for shape in urdf.named(self.robot, "link")[link].findall("visual"):
            with suppress(MyoexoError):  # the picture reports it
                mesh = shape.find("geometry/mesh")
                corners = np.zeros((1, 3)) if mesh is None else read_triangles(mesh).reshape(-1, 3)
                middle = urdf.origin(shape).act((corners.min(axis=0) + corners.max(axis=0)) / 2)
                points.append(self.position(self.neutral, Handle(link, tuple(middle))))
        return points
