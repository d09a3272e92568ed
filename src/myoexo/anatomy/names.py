"""Which of a model's coordinates and muscles are a limb's, by their usual names and the user's options."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from myoexo.anatomy.opensim_model import OpenSimModel
from myoexo.anatomy.options import ConversionOptions
from myoexo.errors import MyoexoError, unknown_name
from myoexo.muscles.limb import LimbModel, load_limb
from myoexo.recordings.channels.vocabulary import usual_head, usual_joint

_USUAL_LIMBS = ("arm", "elbow", "ankle", "wrist")
_SIDES = {"r": "right", "right": "right", "l": "left", "left": "left"}
# Beyond the names that recordings use. Signs are measured, so a name may point either way.
_COORDINATES = {
    "shoulder": "shoulder(?:elev|elevation|ext|extension)",
    "elbow": "elbowext(?:ension)?",
    "wrist_flexion": "flexion|wristext(?:ension)?",
    "wrist_deviation": "deviation|wristradialdev(?:iation)?",
    "ankle": "ankle(?:plantar)?flex(?:ion)?",
    "knee": "kneeext(?:ension)?",
}
# The coordinates that bring a limb into the posture of the shipped ones, by joint, in degrees.
_POSTURE = {
    "shoulder": {"elv": 90.0, "shoulderrot": 0.0, "armadd": 0.0, "armrot": 0.0},
    "ankle": {"subtalar": 0.0},
    "wrist_flexion": {"elbowflexion": 90.0, "elbowflex": 90.0},
}
_COMPARTMENT = re.compile("(edc|fds|fdp)[imrl]")


@dataclass
class Match:
    """A limb's parts in a model.

    Attributes:
        template: the limb whose muscles are to be replaced.
        coordinates, muscles: the model's names for its joints and muscles.
        signs: those that the user fixed.
        held: the values of other coordinates, in radians or metres.
    """

    template: LimbModel
    coordinates: dict[str, str]
    signs: dict[str, int]
    muscles: dict[str, tuple[str, ...]]
    held: dict[str, float] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def missing_joints(self) -> list[str]:
        joints = self.template.joints
        return [name for name in joints if joints[name].output and name not in self.coordinates]

    @property
    def missing_muscles(self) -> list[str]:
        limb = self.template
        if self.muscles and not limb.all_muscles_required:
            return []
        return [name for name in limb.muscles if name not in (*self.muscles, *limb.optional_muscles)]

    @property
    def missing(self) -> list[str]:
        return self.missing_joints + self.missing_muscles


def match_names(model: OpenSimModel, options: ConversionOptions) -> Match:
    if not model.muscles:
        raise MyoexoError(f"{model.path} has no muscles of a type that OpenSim knows")
    joints = [name for name in model.coordinates if _joint_of(name, has_plane=True)]
    side = options.side or ("left" if set(map(_side_of, joints)) == {"left"} else "right")
    matches = [_match(model, template, options, side) for template in _templates(options)]
    complete = [each for each in matches if not each.missing]
    if not complete:
        raise _what_is_missing(model, max(matches, key=_share_found), side)
    match = complete[0]
    match.held = _held(model, match, options, side)
    # Two exchanged antagonists would otherwise pass for a reversed coordinate.
    for muscle, (source, *_) in match.muscles.items():
        if (usual := _muscle_of(match.template, source)) not in ("", muscle):
            match.warnings.append(f"{source} is given as {muscle}, but its name says {usual}; check --muscle")
    if others := [each.template.name for each in complete[1:]]:
        match.notes.append(f"The model also serves for --like {' and '.join(others)}.")
    for passed in matches[: matches.index(match)]:
        if passed.muscles and not passed.missing_joints:
            lacks = ", ".join(passed.missing)
            match.notes.append(
                f"It is no {passed.template.name} limb, since no muscle was found for {lacks}."
            )
    if unused := [name for name in match.template.muscles if name not in match.muscles]:
        match.notes.append(f"Left out, since no muscle was found: {', '.join(unused)}.")
    return match


def _templates(options: ConversionOptions) -> list[LimbModel]:
    limbs = [load_limb(name) for name in ([options.like] if options.like else _USUAL_LIMBS)]
    if not limbs[0].joints:
        raise MyoexoError(f"the {limbs[0].name} model has no joints; give another to --like")
    for joint in (*options.joints, *options.zeros, *options.ranges):
        if not any(joint in limb.joints for limb in limbs):
            raise unknown_name("joint", joint, dict.fromkeys(name for limb in limbs for name in limb.joints))
        limbs = [limb for limb in limbs if joint in limb.joints]
    known = [sum(_own_name(limb, name) in limb.muscles for name in options.muscles) for limb in limbs]
    return [limb for limb, count in zip(limbs, known, strict=True) if count == max(known)]


def _match(model: OpenSimModel, template: LimbModel, options: ConversionOptions, side: str) -> Match:
    coordinates, signs = {}, {}
    for joint, given in options.joints.items():
        coordinates[joint] = _free_coordinate(model, given[1:] if given.startswith(("+", "-")) else given)
        if given.startswith(("+", "-")):
            signs[joint] = int(f"{given[0]}1")
    free = [name for name, each in model.coordinates.items() if not each.is_dependent]
    has_plane = any(_letters(name) == "elv" for name in free)
    usual = {name: _joint_of(name, has_plane) for name in free if name not in coordinates.values()}
    for joint in template.joints:
        found = (
            [] if joint in coordinates else _on_side(side, [name for name in usual if usual[name] == joint])
        )
        if len(found) > 1:
            raise MyoexoError(f"is {joint} {' or '.join(found)}? Say with --joint {joint}=COORDINATE")
        if found:
            coordinates[joint] = found[0]
    _refuse_repeats("coordinate", coordinates.values())
    ordered = {joint: coordinates[joint] for joint in template.joints if joint in coordinates}
    return Match(template, ordered, signs, _match_muscles(model, template, options, side))


def _match_muscles(
    model: OpenSimModel, template: LimbModel, options: ConversionOptions, side: str
) -> dict[str, tuple[str, ...]]:
    given = {_own_name(template, name): sources for name, sources in options.muscles.items()}
    taken = [source for sources in options.muscles.values() for source in sources]
    _refuse_repeats("muscle", taken)
    _refuse_repeats("muscle", (_own_name(template, name) for name in options.muscles))
    for source in taken:
        if source not in model.muscles:
            raise unknown_name(f"muscle of {model.path}", source, model.muscles)
    usual = {name: _muscle_of(template, name) for name in model.muscles if name not in taken}
    muscles = {}
    for muscle in template.muscles:
        found = _on_side(side, [name for name in usual if usual[name] == muscle])
        are_compartments = all(_COMPARTMENT.fullmatch(_letters(name)) for name in found)
        if len(found) > 1 and not are_compartments and muscle not in given:
            raise MyoexoError(f"is {muscle} {' or '.join(found)}? Say with --muscle {muscle}=NAME")
        if found or muscle in given:
            muscles[muscle] = tuple(found)
    return muscles | given


def _held(model: OpenSimModel, match: Match, options: ConversionOptions, side: str) -> dict[str, float]:
    held = {}
    for joint in match.coordinates:
        for letters, degrees in _POSTURE.get(joint, {}).items():
            for name in _on_side(side, [name for name in model.coordinates if _letters(name) == letters]):
                if not model.coordinates[name].is_dependent and name not in match.coordinates.values():
                    held[name] = math.radians(degrees)
    for name, value in options.held.items():
        if _free_coordinate(model, name) in match.coordinates.values():
            raise MyoexoError(f"{name} is one of the limb's joints, so leave it out of --hold")
        held[name] = value if model.coordinates[name].slides else math.radians(value)
    return held


def _free_coordinate(model: OpenSimModel, name: str) -> str:
    if name not in model.coordinates:
        free = [name for name, each in model.coordinates.items() if not each.is_dependent]
        raise unknown_name(f"coordinate of {model.path}", name, free)
    if model.coordinates[name].is_dependent:
        raise MyoexoError(f"{name} follows another coordinate through a constraint; name that one")
    return name


def _refuse_repeats(kind: str, names: Iterable[str]) -> None:
    listed = list(names)
    for name in listed:
        if listed.count(name) > 1:
            raise MyoexoError(f"the {kind} {name} is given twice; keep one")


def _share_found(match: Match) -> float:
    found = len(match.coordinates) + len(match.muscles)
    return found / (found + len(match.missing))


def _what_is_missing(model: OpenSimModel, match: Match, side: str) -> MyoexoError:
    limb = f"the {side} {match.template.name}"
    if match.missing_joints:
        free = [name for name, each in model.coordinates.items() if not (each.is_dependent or each.slides)]
        return MyoexoError(
            f"{model.path} has no coordinate with a usual name for {', '.join(match.missing_joints)} of "
            f"{limb}; use --joint {match.missing_joints[0]}=COORDINATE, or another --like "
            f"(it has {', '.join(free)})"
        )
    return MyoexoError(
        f"{model.path} has no muscle with a usual name for {', '.join(match.missing_muscles)} of {limb}; "
        f"use --muscle {match.missing_muscles[0]}=NAME, or another --like (it has {', '.join(model.muscles)})"
    )


def _on_side(side: str, names: Sequence[str]) -> list[str]:
    """The names that are marked as this side's, or else those that bear no mark."""
    return [name for name in names if _side_of(name) == side] or [
        name for name in names if not _side_of(name)
    ]


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", name.casefold())


def _side_of(name: str) -> str:
    return next((_SIDES[word] for word in _words(name) if word in _SIDES), "")


def _letters(name: str) -> str:
    """`elbowflex` for `r_elbow_flex`, and `knee` for `knee_angle_l`."""
    return "".join(word for word in _words(name) if word not in (*_SIDES, "angle"))


def _joint_of(coordinate: str, has_plane: bool) -> str:
    letters = _letters(coordinate)
    # Elevation is flexion only where `elv_angle` can turn its plane forward.
    if letters == "shoulderelv":
        return "shoulder" if has_plane else ""
    further = (joint for joint, pattern in _COORDINATES.items() if re.fullmatch(pattern, letters))
    return next(further, "") or usual_joint(letters)


def _muscle_of(limb: LimbModel, source: str) -> str:
    letters = _letters(source)
    letters = compartment[1] if (compartment := _COMPARTMENT.fullmatch(letters)) else letters
    for muscle in limb.muscles:
        names = (muscle, *limb.aliases.get(muscle, ()))
        if letters in map(_letters, names) or usual_head(source) in names:
            return muscle
    return ""


def _own_name(limb: LimbModel, name: str) -> str:
    return next((muscle for muscle, aliases in limb.aliases.items() if name in aliases), name)
