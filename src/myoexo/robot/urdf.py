"""Reading a URDF or xacro file, and the small edits of its XML that other modules share."""

import io
import math
import sys
import threading
from collections.abc import Iterable, Mapping, Sequence
from contextlib import redirect_stderr
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np
import pinocchio

from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError, unknown_name
from myoexo.files.text_encoding import decode
from myoexo.robot.packages import Packages
from myoexo.robot.source import UrdfSource

MESH_PROBLEM = "myoexo_problem"  # an attribute of a <mesh> that says why it was not found
MOMENTS = ("ixx", "iyy", "izz", "ixy", "ixz", "iyz")
_XACRO_LOCK = threading.Lock()  # xacro keeps its state in globals


def read_urdf(source: UrdfSource, folder: Path) -> Element:
    """The <robot> element as published, with xacro expanded and meshes as file:// addresses."""
    path = (folder / source.urdf).parent.resolve() / Path(source.urdf).name
    try:
        text = decode(path.read_bytes()).lstrip()
        robot = ElementTree.fromstring(text)
    except OSError as error:
        raise MyoexoError(f"cannot read the URDF {path}: {error.strerror}") from error
    except ElementTree.ParseError as error:
        raise MyoexoError(f"{path} is not well-formed XML: {error}") from error
    packages = Packages(path, {name: (folder / place).resolve() for name, place in source.packages.items()})
    if path.suffix.lower() == ".xacro" or any("xacro" in element.tag for element in robot.iter()):
        robot = _expand(text, path, source.xacro_arguments, packages)
    elif source.xacro_arguments:
        raise MyoexoError(f"{path} is no xacro file, and takes no xacro arguments")
    for element in robot.iter():
        element.tag = element.tag.rpartition("}")[2]
    try:
        _check_tree(robot)
    except MyoexoError as error:
        raise MyoexoError(f"{path} is not a valid URDF: {error}") from error
    if source.scale != 1:
        _scale(robot, source.scale)
    for mesh in robot.iter("mesh"):
        try:
            mesh.set("filename", packages.file(mesh.get("filename", "")).as_uri())
        except MyoexoError as error:
            mesh.set(MESH_PROBLEM, str(error))
    return robot


def _expand(text: str, path: Path, arguments: Mapping[str, object], packages: Packages) -> Element:
    import xacro  # only where it is needed: every node reads the robot as it starts
    from xacro import substitution_args

    class Arguments(dict[str, str]):
        def __getitem__(self, name: str) -> str:
            used.add(name)
            return super().__getitem__(name)

    def find(name: str) -> str:
        try:
            return str(packages.folder(name))
        except MyoexoError as error:
            lost.append(error)
            raise

    used: set[str] = set()
    lost: list[MyoexoError] = []
    values = Arguments({k: str(v).lower() if isinstance(v, bool) else str(v) for k, v in arguments.items()})
    with _XACRO_LOCK, redirect_stderr(io.StringIO()) as remarks:
        # Its own $(find) needs a built and sourced ROS 2 workspace, and it has no hook for another.
        own_find = substitution_args._eval_find
        substitution_args._eval_find = substitution_args._eval_dict["find"] = find
        try:
            xacro.init_stacks(str(path.resolve()))
            document = xacro.parse(text)
            xacro.process_doc(document, mappings=values)
        except Exception as error:  # it passes on whatever an expression in the file raises
            raise MyoexoError(f"xacro cannot expand {path}: {lost[0] if lost else error}") from error
        finally:
            substitution_args._eval_find = substitution_args._eval_dict["find"] = own_find
    for remark in dict.fromkeys(remarks.getvalue().splitlines()):  # it repeats them for each macro call
        if remark.startswith("warning: "):
            print(f"{remark} (xacro)", file=sys.stderr)
    if unused := sorted(arguments.keys() - used):
        raise unknown_name("xacro argument", unused[0], sorted(used))
    return ElementTree.fromstring(document.toxml())


def _check_tree(robot: Element) -> None:
    if robot.tag != "robot":
        raise MyoexoError(f"it begins with <{robot.tag}>, not <robot>")
    for kind in ("link", "joint"):
        names = [element.get("name", "") for element in robot.findall(kind)]
        if wrong := [name for name in names if not name or names.count(name) > 1]:
            raise MyoexoError(f"each {kind} needs a name of its own, and {wrong[0]!r} is none")
    links, parents = named(robot, "link"), {}
    if not links:
        raise MyoexoError("it has no link; if it only defines macros, name the file that calls them")
    for name, joint in named(robot, "joint").items():
        parent, child = ends(joint)
        if missing := [link for link in (parent, child) if link not in links]:
            raise MyoexoError(f"joint {name!r} has an {unknown_name('link', missing[0], links)}")
        if child in parents:
            raise MyoexoError(f"link {child!r} is the child of two joints")
        parents[child] = parent
    if len(roots := [link for link in links if link not in parents]) != 1:
        raise MyoexoError(f"it needs one root link, and has {', '.join(roots) or 'none'}")
    if loose := links.keys() - carried_links(robot, roots[0]):
        raise MyoexoError(f"link {min(loose)!r} is not connected to the root")


def _scale(robot: Element, scale: float) -> None:
    """Masses stay."""
    for path, attributes, default, power in (
        (".//origin", ["xyz"], (0, 0, 0), 1),
        (".//mesh", ["scale"], (1, 1, 1), 1),
        (".//box", ["size"], (0, 0, 0), 1),
        (".//cylinder", ["radius", "length"], [0], 1),
        (".//sphere", ["radius"], [0], 1),
        ("link/inertial/inertia", list(MOMENTS), [0], 2),
        ("joint[@type='prismatic']/limit", ["lower", "upper"], [0], 1),
        ("joint[@type='prismatic']/mimic", ["offset"], [0], 1),
    ):
        for element in robot.findall(path):
            set_numbers(element, **{key: scale**power * numbers(element, key, default) for key in attributes})
    slides = {joint.get("name") for joint in robot.findall("joint[@type='prismatic']")}
    for joint in robot.findall("joint"):
        for mimic in joint.findall("mimic"):  # a rack and its pinion
            power = (joint.get("name") in slides) - (mimic.get("joint") in slides)
            set_numbers(mimic, multiplier=scale**power * number(mimic, "multiplier", 1.0))


def as_text(robot: Element) -> str:
    return ElementTree.tostring(robot, encoding="unicode")


def named(robot: Element, kind: str) -> dict[str, Element]:
    """Its links or its joints."""
    return {element.get("name", ""): element for element in robot.findall(kind)}


def ends(joint: Element) -> tuple[str, str]:
    """The names of its parent and child link."""
    parent, child = (joint.find(end) for end in ("parent", "child"))
    return ("" if parent is None else parent.get("link", ""), "" if child is None else child.get("link", ""))


def root_link(robot: Element) -> str:
    children = {ends(joint)[1] for joint in robot.findall("joint")}
    return next(name for name in named(robot, "link") if name not in children)


def carried_links(robot: Element, link: str) -> list[str]:
    """The link and all beyond it, parents first."""
    links, pairs = [link], [ends(joint) for joint in robot.findall("joint")]
    for carrier in links:
        links += [child for parent, child in pairs if parent == carrier]
    return links


def part(element: Element, tag: str) -> Element:
    """Its child with this tag, added if there is none."""
    found = element.find(tag)
    return ElementTree.SubElement(element, tag) if found is None else found


def numbers(element: Element, path: str, default: Sequence[float]) -> FloatArray:
    """An attribute such as "origin/xyz", with as many numbers as `default`."""
    tag, _, attribute = path.rpartition("/")
    holder = element.find(tag) if tag else element
    if holder is None or not (text := holder.get(attribute, "").strip()):
        return np.array(default, float)
    try:
        values = [float(word) for word in text.split()]
    except ValueError:
        values = []
    if len(values) != len(default) or any(map(math.isnan, values)):
        wanted = "a number" if len(default) == 1 else f"{len(default)} numbers"
        raise MyoexoError(f"{element.tag} {element.get('name', '')!r}: {path} must be {wanted}, not {text!r}")
    return np.array(values)


def number(element: Element, path: str, default: float = 0.0) -> float:
    return float(numbers(element, path, [default])[0])


def set_numbers(element: Element, **attributes: float | Iterable[float]) -> None:
    for attribute, values in attributes.items():
        element.set(attribute, " ".join(map(repr, np.array(values, float, ndmin=1).tolist())))


def origin(element: Element) -> pinocchio.SE3:
    rotation = pinocchio.rpy.rpyToMatrix(numbers(element, "origin/rpy", (0, 0, 0)))
    return pinocchio.SE3(rotation, numbers(element, "origin/xyz", (0, 0, 0)))


def set_origin(element: Element, placement: pinocchio.SE3) -> None:
    rpy = pinocchio.rpy.matrixToRpy(placement.rotation)
    set_numbers(part(element, "origin"), xyz=placement.translation, rpy=rpy)


def set_inertial(link: Element, mass: float, moments: Sequence[float]) -> None:
    """`moments` follow MOMENTS; products of inertia may be left out."""
    inertial = part(link, "inertial")
    set_numbers(part(inertial, "mass"), value=mass)
    set_numbers(part(inertial, "inertia"), **dict(zip(MOMENTS, [*moments, 0, 0, 0], strict=False)))


def add_link(robot: Element, name: str, mass: float = 0.0) -> None:
    set_inertial(ElementTree.SubElement(robot, "link", name=name), mass, [mass / 100] * 3)


def add_joint(robot: Element, name: str, parent: str, child: str, placement: pinocchio.SE3) -> Element:
    """A fixed one."""
    joint = ElementTree.SubElement(robot, "joint", name=name, type="fixed")
    ElementTree.SubElement(joint, "parent", link=parent)
    ElementTree.SubElement(joint, "child", link=child)
    set_origin(joint, placement)
    return joint


def without_looks(urdf: str) -> Element:
    """Only what moves and weighs. The engines refuse a whole robot for a flaw in its shapes or plug-ins."""
    robot = ElementTree.fromstring(urdf)
    robot[:] = [element for element in robot if element.tag in ("link", "joint")]
    robot.attrib = {"name": "robot"}
    for link in robot.findall("link"):
        link[:] = link.findall("inertial")
    for joint in robot.findall("joint"):
        joint[:] = [element for element in joint if element.tag not in ("safety_controller", "calibration")]
    return robot


def telescope(robot: Element, link_names: Sequence[str], ratio: float) -> None:
    """Stretch links along their z axes. What they carry moves, rails lengthen, and masses stay."""
    links = named(robot, "link")
    for name in link_names:
        if name not in links:
            raise unknown_name("link", name, links)
        origins = links[name].findall("*/origin")
        for joint in robot.findall("joint"):
            if ends(joint)[0] == name:
                origins += joint.findall("origin")
        for placement in origins:
            _scale_z(placement, "xyz", ratio)
        for rail in links[name].findall("visual[@name='rail']/geometry/box"):
            _scale_z(rail, "size", ratio)


def _scale_z(element: Element, attribute: str, ratio: float) -> None:
    x, y, z = element.get(attribute, "0 0 0").split()
    element.set(attribute, f"{x} {y} {float(z) * ratio:.9g}")
