"""A URDF's shapes in a form that PyBullet draws, and word of each that it cannot."""

import struct
from collections.abc import Sequence
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

import numpy as np
import pinocchio

from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError
from myoexo.robot import urdf
from myoexo.robot.meshes import read_triangles

SIDES = 36  # PyBullet's own cylinders and capsules are visibly faceted
ROD_RADIUS = 0.012  # m
_PLAIN, _ROD = (0.62, 0.66, 0.72, 1.0), (0.1, 0.35, 0.6, 1.0)
_SIZES = {"box": {"size": 3}, "sphere": {"radius": 1}, "cylinder": {"radius": 1, "length": 1}}

# Points of an outline that is turned about z: radius, height, and the normal's parts along both.
Outline = Sequence[tuple[float, float, float, float]]


class Looks:
    """A link that has no visual to draw shows its collision shapes, or else rods to the joints beyond it.

    Args:
        folder: For the meshes. It must last until PyBullet has loaded `robot`.

    Attributes:
        problems: A line for each reason why shapes are left out.
    """

    def __init__(self, text: str, folder: Path) -> None:
        self._folder = folder
        self._left_out: dict[str, list[str]] = {}
        published, robot = ElementTree.fromstring(text), urdf.without_looks(text)
        self._colours = {
            material.get("name", ""): material for material in published.iter("material") if len(material)
        }
        links = urdf.named(robot, "link")
        for name, link in urdf.named(published, "link").items():
            visuals = self._drawable(link, "visual") or self._drawable(link, "collision")
            if not visuals and (link.find("visual") is not None or not published.findall("link/visual")):
                beyond = [joint for joint in robot.findall("joint") if urdf.ends(joint)[0] == name]
                visuals = [self._rod(urdf.origin(joint).translation) for joint in beyond]
            links[name].extend(visuals)
        for count, material in enumerate(robot.iter("material")):
            material.set("name", f"colour{count}")
        self.robot = robot
        self.problems = [
            f"not drawn on {', '.join(dict.fromkeys(names))}: {why}" for why, names in self._left_out.items()
        ]

    def _drawable(self, link: Element, kind: str) -> list[Element]:
        visuals = []
        for shape in link.findall(kind):
            try:
                visuals.append(_visual(self._geometry(shape), urdf.origin(shape), self._colour(shape)))
            except MyoexoError as error:
                self._left_out.setdefault(str(error), []).append(link.get("name", ""))
        return visuals

    def _colour(self, shape: Element) -> FloatArray:
        for material in shape.findall("material"):
            described = material if len(material) else self._colours.get(material.get("name", ""), material)
            return np.append(urdf.numbers(described, "color/rgba", _PLAIN)[:3], 1.0)
        return np.array(_PLAIN)

    def _geometry(self, shape: Element) -> Element:
        solid = shape.find("geometry/*")
        if solid is not None and solid.tag == "mesh":
            return Element("mesh", filename=_stl_file(read_triangles(solid), self._folder))
        if solid is None or solid.tag not in _SIZES:
            raise MyoexoError("it is no box, cylinder, sphere or mesh")
        sizes = {key: urdf.numbers(solid, key, [0.0] * count) for key, count in _SIZES[solid.tag].items()}
        if solid.tag == "cylinder":
            return self._cylinder(float(sizes["radius"][0]), float(sizes["length"][0]))
        urdf.set_numbers(solid, **sizes)
        return solid

    def _cylinder(self, radius: float, length: float) -> Element:
        top = length / 2
        below = [(0.0, -top, 0.0, -1.0), (radius, -top, 0.0, -1.0), (radius, -top, 1.0, 0.0)]
        above = [(radius, top, 1.0, 0.0), (radius, top, 0.0, 1.0), (0.0, top, 0.0, 1.0)]
        return Element("mesh", filename=turned_mesh(below + above, self._folder))

    def _rod(self, end: FloatArray) -> Element:
        geometry = self._cylinder(ROD_RADIUS, float(np.linalg.norm(end)) + ROD_RADIUS)
        return _visual(geometry, pinocchio.SE3(turn_from_z(end), end / 2), np.array(_ROD))


def turn_from_z(direction: FloatArray) -> FloatArray:
    along = np.array([0.0, 0.0, 1.0])
    return pinocchio.Quaternion.FromTwoVectors(along, direction if direction.any() else along).matrix()


def _visual(solid: Element, placement: pinocchio.SE3, colour: FloatArray) -> Element:
    visual = Element("visual")
    urdf.set_origin(visual, placement)
    SubElement(visual, "geometry").append(solid)
    urdf.set_numbers(SubElement(SubElement(visual, "material"), "color"), rgba=colour)
    return visual


def turned_mesh(outline: Outline, folder: Path) -> str:
    """Write a solid of revolution as a Wavefront file."""
    lines = []
    for radius, height, outward, upward in outline:
        for turn in np.exp(2j * np.pi * np.arange(SIDES) / SIDES).tolist():
            lines.append(f"v {radius * turn.real:.5f} {radius * turn.imag:.5f} {height:.5f}")
            lines.append(f"vn {outward * turn.real:.4f} {outward * turn.imag:.4f} {upward:.4f}")
    for ring in range(len(outline) - 1):
        for side in range(SIDES):
            here, beside = (1 + ring * SIDES + index % SIDES for index in (side, side + 1))
            for face in ((here, beside, beside + SIDES), (here, beside + SIDES, here + SIDES)):
                lines.append("f " + " ".join(f"{corner}//{corner}" for corner in face))
    path = folder / f"{len(list(folder.iterdir()))}.obj"
    path.write_text("\n".join(lines) + "\n", encoding="ascii")
    return str(path)


def _stl_file(triangles: FloatArray, folder: Path) -> str:
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    facets = np.zeros(len(triangles), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    facets["normal"] = normals / np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-30)
    facets["corners"] = triangles
    path = folder / f"{len(list(folder.iterdir()))}.stl"
    path.write_bytes(bytes(80) + struct.pack("<I", len(facets)) + facets.tobytes())
    return str(path)
