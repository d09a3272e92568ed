"""`myoexo robot FILE`: propose a mapping for a URDF or xacro file, or check one, and draw the robot."""

import argparse
import math
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from myoexo.cli.common.terminal import print_table, print_warnings
from myoexo.control.commissioning.proposal import propose_mapping
from myoexo.control.commissioning.review import review_robot
from myoexo.control.stability import LONGEST, delay_margin, has_inertia
from myoexo.errors import MyoexoError
from myoexo.files import atomic_path, write_text
from myoexo.files.documents import read_document
from myoexo.robot.model import RobotModel, load_robot, mapping_path
from myoexo.robot.proposal.arm_search import Hints
from myoexo.robot.proposal.mapping_text import mapping_text
from myoexo.robot.sketch import Sketch, sketch_model, sketch_refused
from myoexo.robot.source import UrdfSource, Vector
from myoexo.sim.exoskeleton.picture import is_check_picture, render_check

POSES = ((0.0, 0.0), (0.0, math.pi / 2), (1.2, 0.5))
_MAPPING_SUFFIXES = ("", ".yaml", ".yml", ".json")
_PROPOSING = ("out", "shoulder", "elbow", "one_joint", "handle", "up", "scale", "command", "arg", "package")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a URDF or xacro file, a mapping, or a shipped robot")
    parser.add_argument("--picture", type=Path, metavar="PNG", help="by default named after the mapping")
    parser.add_argument("--left", action="store_true", help="the wearer's left arm")
    parser.add_argument("--overwrite", action="store_true", help="replace files that are there")
    group = parser.add_argument_group("for a URDF or xacro file")
    group.add_argument("--out", type=Path, metavar="YAML", help="by default named after FILE, in this folder")
    group.add_argument("--shoulder", default="", metavar="JOINT", help="in place of a guess")
    group.add_argument("--elbow", default="", metavar="JOINT", help="in place of a guess")
    group.add_argument("--one-joint", action="store_true", help="seek no second joint")
    group.add_argument("--handle", default="", metavar="LINK", help="the link whose origin is the grip")
    group.add_argument("--up", type=_direction, metavar="AXIS", help="such as --up=-y or --up=0,0.6,0.8")
    group.add_argument("--scale", type=float, metavar="FACTOR", help="of its lengths; 0.001 for millimetres")
    group.add_argument("--command", choices=("effort", "position"), help="what the robot's controller takes")
    group.add_argument("--arg", action="append", type=_assignment, metavar="NAME=VALUE", help="for xacro")
    group.add_argument(
        "--package", action="append", type=_assignment, metavar="NAME=FOLDER", help="if not found"
    )


def _direction(text: str) -> Vector:
    axis, sign = text.strip().lower().lstrip("+-"), -1.0 if text.strip().startswith("-") else 1.0
    with suppress(ValueError):
        x, y, z = [sign * (axis == each) for each in "xyz"] if axis.isalpha() else map(float, text.split(","))
        if 0 < math.hypot(x, y, z) < math.inf:
            return x, y, z
    raise argparse.ArgumentTypeError(f"give an axis such as y or -z, or three numbers, not {text!r}")


def _assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (name and equals):
        raise argparse.ArgumentTypeError(f"write NAME=VALUE, not {text!r}")
    return name.removesuffix(":"), value


def run(arguments: argparse.Namespace) -> None:
    file = Path(arguments.file)
    if is_mapping := file.suffix.lower() in _MAPPING_SUFFIXES:
        if given := [name for name in _PROPOSING if getattr(arguments, name)]:
            raise MyoexoError(f"--{given[0].replace('_', '-')} is for a URDF or xacro file; edit the mapping")
        path = mapping_path(arguments.file)
    else:
        path = arguments.out or Path(file.stem.removesuffix(".urdf") + ".yaml")
        if path.suffix.lower() not in (".yaml", ".yml"):
            raise MyoexoError(f"--out {path} must end in .yaml")
        if path.exists() and not arguments.overwrite:
            raise MyoexoError(f"{path} is there already; name another with --out, or add --overwrite")
    picture = arguments.picture or (Path(path.name) if is_mapping else path).with_suffix(".png")
    if picture.suffix.lower() != ".png":
        raise MyoexoError(f"--picture {picture} must end in .png")
    if picture.exists() and not (arguments.overwrite or is_check_picture(picture)):
        raise MyoexoError(f"{picture} is there already; name another with --picture, or add --overwrite")

    mapping = read_document(path) if is_mapping else _location(arguments, path.resolve().parent)
    try:
        if not is_mapping:
            mapping = _propose(arguments, mapping, path)
        model = load_robot(path)
    except MyoexoError:
        with suppress(MyoexoError):  # the first error is the one to mend
            _draw(sketch_refused(mapping, path.parent, POSES), picture, arguments.left)
        raise
    _describe(model)
    _draw([sketch_model(model, pose) for pose in _poses(model)], picture, arguments.left)
    print_warnings(review_robot(model))
    if model.description.unchecked:
        print(f"\nGuessed. Check each before anybody wears the robot, then delete it in {path}:")
        print(*(f"- {guess}" for guess in model.description.unchecked), sep="\n")


def _location(arguments: argparse.Namespace, folder: Path) -> dict[str, Any]:
    def relative(path: str) -> str:
        return Path(os.path.relpath(Path(path).expanduser().resolve(), folder)).as_posix()

    return {
        "urdf": relative(arguments.file),
        "scale": 1.0 if arguments.scale is None else arguments.scale,
        "xacro_arguments": dict(arguments.arg or ()),
        "packages": {name: relative(place) for name, place in arguments.package or ()},
    }


def _propose(arguments: argparse.Namespace, location: dict[str, Any], path: Path) -> dict[str, Any]:
    hints = Hints(
        arguments.shoulder,
        arguments.elbow,
        arguments.handle,
        arguments.up,
        arguments.left,
        arguments.one_joint,
    )
    mapping = propose_mapping(UrdfSource.parse(location), path.resolve().parent, hints, arguments.command)
    verb = "replaced" if path.exists() else "wrote"
    write_text(path, mapping_text(mapping))
    print(f"{verb} {path}\n")
    return mapping


def _describe(model: RobotModel) -> None:
    description, rows = model.description, []
    takes_effort = description.command == "effort"
    for slot, joint in enumerate(description.joints):
        index = model.driven_indices[slot]
        ends = (joint.sign * (end[index] - joint.offset) for end in (model.lower, model.upper))
        low, high = sorted(round(math.degrees(end)) for end in ends)
        gains = (f"{joint.stiffness:g}", f"{joint.damping:g}") if takes_effort else ()
        place = (f"{joint.sign:+}", f"{math.degrees(joint.offset):.1f}°", f"{low}° to {high}°")
        rows.append((joint.name, joint.limb or "held", *place, f"{model.max_torque[slot]:g} N·m", *gains))
    header = ("joint", "role", "sign", "offset", "range", "torque", "stiffness", "damping")
    print_table(header[: len(rows[0])], rows)
    facts = [f"{description.command} commands"]
    if takes_effort and has_inertia(model) and (margin := delay_margin(model)) >= 0:
        facts.append(f"stable up to {'at least ' * (margin >= LONGEST)}{1000 * margin:.0f} ms of delay")
    if not description.undriven:
        facts.append(f"upper arm {100 * model.upper_arm:.0f} cm")
    if description.undriven != "elbow":
        facts.append(f"elbow to handle {100 * model.handle_distance:.0f} cm")
    print("; ".join(facts))
    others = {
        "passive": [
            n for i, n in enumerate(model.joints) if n not in model.driven and i != model.undriven_index
        ],
        "locked": model.locked_joints(),
        "mimics": [f"{name} (of {mimic.leader})" for name, mimic in model.mechanism.mimics.items()],
    }
    for role, names in others.items():
        if names:
            print(f"{role}: {', '.join(names)}")


def _poses(model: RobotModel) -> list[tuple[float, float]]:
    """The first hangs straight even if the robot cannot, for it shows the offsets."""
    poses = {"": POSES, "shoulder": ((0, 0), (0, 1.0), (0, 2.0)), "elbow": ((0, 0), (0.7, 0), (1.4, 0))}
    straight, *bent = poses[model.description.undriven]
    within = np.clip(bent, *np.transpose(model.limb_range)).tolist()
    return [model.on_robot(pose) for pose in (straight, *within)]


def _draw(sketches: list[Sketch], picture: Path, left_arm: bool) -> None:
    png, undrawn = render_check(sketches, left_arm)
    verb = "replaced" if picture.exists() else "wrote"
    with atomic_path(picture) as scratch:
        scratch.write_bytes(png)
    print(f"{verb} {picture}", flush=True)
    print_warnings(undrawn)
