"""Faults that OpenSim passes over in a file: it reads `0,18` as 0, and `600 N` as its default force."""

import re
from pathlib import Path

from myoexo.errors import MyoexoError

_MUSCLE_SIZES = (
    "max_isometric_force",
    "optimal_fiber_length",
    "tendon_slack_length",
    "pennation_angle_at_optimal",
)
_NUMBER = re.compile(r"[-+]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:[eE][-+]?\d+)?")
_COMMENT_OR_ELEMENT = re.compile(r"<!--.*?-->|<(\w+)>([^<]*)</", re.DOTALL)


def check_model_file(path: Path) -> None:
    try:
        text = path.read_bytes().decode(errors="replace")
    except OSError as error:
        raise MyoexoError(f"cannot read {path}: {error.strerror}") from error
    if not re.search(r"<Model[\s>]", text):
        raise MyoexoError(f"{path} is no OpenSim model, or is not saved as UTF-8; give an .osim file")
    for element in _COMMENT_OR_ELEMENT.finditer(text):
        if element[1] and (fault := _fault(element[1], element[2])):
            line = text.count("\n", 0, element.start()) + 1
            raise MyoexoError(f"{path}, line {line}: {fault}")


def _fault(tag: str, value: str) -> str:
    words = value.split()
    are_numbers = all(map(_NUMBER.fullmatch, words))
    if are_numbers and any(re.search(r",\d", word) for word in words):
        return f"write {tag} with a decimal point, not a comma"
    if tag in _MUSCLE_SIZES and not (are_numbers and len(words) == 1):
        return f"{tag} must be one number, not {value.strip()!r:.40}"
    return ""
