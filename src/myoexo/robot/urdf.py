"""Reading a URDF, and telescoping its links to a wearer's segments."""

from collections.abc import Sequence
from pathlib import Path
from xml.etree import ElementTree

from myoexo.errors import MyoexoError, unknown_name


def read_urdf(path: Path) -> ElementTree.Element:
    """The <robot> element, checked for what the engines would otherwise invent or misread."""
    try:
        robot = ElementTree.fromstring(path.read_bytes())
    except OSError as error:
        raise MyoexoError(f"cannot read the URDF {path}: {error.strerror}") from error
    except ElementTree.ParseError as error:
        raise MyoexoError(f"{path} is not well-formed XML: {error}") from error
    if robot.tag != "robot" or any("xacro" in element.tag for element in robot.iter()):
        raise MyoexoError(f"{path} is not a plain URDF; if it is a xacro file, expand it with xacro first")
    for joint in robot.findall("joint"):
        if joint.get("type") not in ("revolute", "fixed") or joint.find("mimic") is not None:
            raise MyoexoError(
                f"{path}: joint {joint.get('name')!r} must be fixed, or revolute with limits and no mimic"
            )
    for link in robot.findall("link"):
        if link.find("inertial") is None:
            # Pinocchio takes such a link as massless; PyBullet would give it a kilogram.
            inertial = ElementTree.SubElement(link, "inertial")
            ElementTree.SubElement(inertial, "mass", value="0")
            moments = dict.fromkeys(("ixx", "iyy", "izz", "ixy", "ixz", "iyz"), "0")
            ElementTree.SubElement(inertial, "inertia", moments)
    for mesh in robot.iter("mesh"):
        # The resized URDF is text without a folder, so relative paths would be lost.
        filename = mesh.get("filename", "")
        if "://" not in filename:
            mesh.set("filename", str((path.parent / filename).resolve()))
    return robot


def telescope(robot: ElementTree.Element, link_names: Sequence[str], ratio: float) -> None:
    """Stretch links along their z axes. What they carry moves, rails lengthen, and masses stay."""
    links = {link.get("name", ""): link for link in robot.findall("link")}
    for name in link_names:
        if name not in links:
            raise unknown_name("link", name, links)
        origins = links[name].findall("*/origin")
        for joint in robot.findall("joint"):
            if any(parent.get("link") == name for parent in joint.findall("parent")):
                origins += joint.findall("origin")
        for origin in origins:
            _scale_z(origin, "xyz", ratio)
        for rail in links[name].findall("visual[@name='rail']/geometry/box"):
            _scale_z(rail, "size", ratio)


def _scale_z(element: ElementTree.Element, attribute: str, ratio: float) -> None:
    x, y, z = element.get(attribute, "0 0 0").split()
    element.set(attribute, f"{x} {y} {float(z) * ratio:.9g}")
