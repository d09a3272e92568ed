"""A limb as YAML, with its origin in comments."""

import math
import textwrap
from collections.abc import Mapping
from pathlib import Path

import yaml

from myoexo.anatomy.conversion import Conversion
from myoexo.anatomy.joints import JointCoordinate
from myoexo.muscles.hill import Muscle


def muscles_section(muscles: Mapping[str, Muscle]) -> str:
    values = {name: muscle.model_dump(mode="json", exclude_unset=True) for name, muscle in muscles.items()}
    return _as_yaml({"muscles": values})


def limb_file(conversion: Conversion, model: Path) -> str:
    remarks = [
        f"Made by `myoexo limb` from {model.name}. All but the muscles is as in the {conversion.like} limb."
    ]
    remarks += [f"The model's credits: {conversion.credits}"] if conversion.credits else []
    remarks += [f"{joint} = {formula(coordinate)}" for joint, coordinate in conversion.joints.items()]
    remarks += [f"Other coordinates: {conversion.posture}"] if conversion.posture else []
    for name, sources in conversion.sources.items():
        error = 1000 * conversion.errors[name].length.rms
        remarks.append(f"{name} = {' + '.join(sources)}; length error {error:.2f} mm RMS")
    remarks += [f"Warning: {warning}" for warning in conversion.warnings]
    comments = "".join(f"# {line}\n" for remark in remarks for line in _lines(remark))
    head = conversion.limb.model_dump(mode="json", exclude_unset=True, exclude={"muscles"})
    return comments + _as_yaml(head) + muscles_section(conversion.limb.muscles)


def formula(coordinate: JointCoordinate) -> str:
    """The joint's angle in terms of the model's coordinate, such as `180° - elbow_angle`."""
    zero = round(math.degrees(coordinate.zero), 1)
    if coordinate.sign < 0:
        return f"{zero:g}° - {coordinate.name}" if zero else f"-{coordinate.name}"
    return f"{coordinate.name} {'-' if zero > 0 else '+'} {abs(zero):g}°" if zero else coordinate.name


def _lines(remark: str) -> list[str]:
    """A model's text may hold line breaks, which would end the comment, or characters that YAML forbids."""
    printable = "".join(character if character.isprintable() else " " for character in remark)
    return textwrap.wrap(printable, 108, subsequent_indent="  ")


def _as_yaml(values: Mapping[str, object]) -> str:
    return yaml.safe_dump(values, sort_keys=False, default_flow_style=None)
