"""An OpenSim model's muscles in the frame of one of myoexo's limbs."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from myoexo.anatomy.cautions import cautions
from myoexo.anatomy.cubics import MuscleErrors, MusclePath, fit_errors, fit_muscle
from myoexo.anatomy.joints import JointCoordinate, find_joints
from myoexo.anatomy.names import Match, match_names
from myoexo.anatomy.opensim_model import OpenSimModel, reason_of
from myoexo.anatomy.options import ConversionOptions
from myoexo.anatomy.paths import PosedLimb, lumped, sound_poses
from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError
from myoexo.muscles.hill import Muscle
from myoexo.muscles.limb import LimbModel
from myoexo.progress import Progress, no_progress

_LEAST_SOUND = 0.6  # of the poses
_CURVES = {"width", "passive_limit", "passive_scale"}


@dataclass(frozen=True)
class Conversion:
    """A limb and how it came from a model.

    Attributes:
        like: the template's name.
        sources: the model's muscles behind each of the limb's.
        held: the coordinates that were set, in radians or metres; `posture` says so in words.
        errors: at poses that the fit did not see.
    """

    limb: LimbModel
    like: str
    credits: str
    joints: dict[str, JointCoordinate]
    sources: dict[str, tuple[str, ...]]
    held: dict[str, float]
    posture: str
    errors: dict[str, MuscleErrors]
    notes: list[str]
    warnings: list[str]


def convert(path: Path, options: ConversionOptions, progress: Progress = no_progress) -> Conversion:
    model = OpenSimModel(path)
    try:
        return _convert(model, options, progress)
    except RuntimeError as error:
        raise MyoexoError(f"OpenSim cannot pose {path}: {reason_of(error)}") from error


def _convert(model: OpenSimModel, options: ConversionOptions, progress: Progress) -> Conversion:
    match = match_names(model, options)
    warnings = match.warnings + _held_out_of_range(model, match.held)
    # One pose with all of them frees the coordinates at once.
    model.pose(match.held | {name: model.coordinates[name].default for name in match.coordinates.values()})
    posed = PosedLimb(model, find_joints(model, match, options, warnings), match.held)
    crossings = posed.crossings([source for sources in match.muscles.values() for source in sources])
    outputs = [joint for joint in posed.joints if match.template.joints[joint].output]
    for source, crossed in crossings.items():
        if set(crossed).isdisjoint(outputs):
            names = " or ".join(posed.joints[joint].name for joint in outputs)
            raise MyoexoError(f"{source} does not cross {names}; check --muscle and --side")
    poses, is_grid = posed.sample_poses()
    sampled = posed.paths(crossings, poses, progress)

    muscles, paths, errors = {}, {}, {}
    for name, sources in match.muscles.items():
        is_sound = np.all([sound_poses(sampled[source]) for source in sources], axis=0)
        if not is_sound.all():
            fault = f"the path of {name} jumps at {np.sum(~is_sound)} of {len(poses)} poses"
            fault += f" ({_span(posed.joints, poses[~is_sound])})"
            if is_sound.mean() < _LEAST_SOUND or not is_sound[~is_grid].any():
                raise MyoexoError(f"{fault}; mend its wrapping in OpenSim, or narrow --range")
            warnings.append(f"{fault}, as where wrapping fails; the fit and its errors leave those out")
        parameters, path = lumped(
            [model.parameters(each) for each in sources], [sampled[each] for each in sources]
        )
        muscles[name] = _fitted(name, match.template, parameters, path.only(is_sound & is_grid))
        paths[name], errors[name] = (
            path.only(is_sound),
            fit_errors(muscles[name], path.only(is_sound & ~is_grid)),
        )
    limb = _limb(f"{model.path.stem}-{match.template.name}", match, posed.joints, muscles)
    for name in muscles:
        warnings += cautions(name, limb, match.template, paths[name], errors[name])
    return Conversion(
        limb=limb,
        like=match.template.name,
        credits=model.credits,
        joints=dict(posed.joints),
        sources=match.muscles,
        held=match.held,
        posture=_posture(model, match),
        errors=errors,
        notes=match.notes,
        warnings=warnings,
    )


def _span(joints: Iterable[str], poses: FloatArray) -> str:
    ends = zip(joints, np.degrees(poses.min(axis=0)), np.degrees(poses.max(axis=0)), strict=True)
    return ", ".join(f"{joint} {low:z.0f} to {high:z.0f}°" for joint, low, high in ends)


def _fitted(name: str, template: LimbModel, parameters: dict[str, float], path: MusclePath) -> Muscle:
    """The force-length curves and their caps are myoexo's own, so they stay the template's."""
    usual = template.muscles.get(name)
    curves = usual.model_dump(include=_CURVES, exclude_unset=True) if usual else {}
    return fit_muscle(name, parameters | curves, path)


def _limb(
    name: str, match: Match, joints: Mapping[str, JointCoordinate], muscles: dict[str, Muscle]
) -> LimbModel:
    template = match.template
    values = template.model_dump(exclude_unset=True)
    values.update(version=1, name=name, muscles=muscles)
    for joint, coordinate in joints.items():
        values["joints"][joint]["range"] = coordinate.range
    values["aliases"] = {muscle: names for muscle, names in template.aliases.items() if muscle in muscles}
    values["optional_muscles"] = [muscle for muscle in template.optional_muscles if muscle in muscles]
    return LimbModel.parse({key: value for key, value in values.items() if value not in ({}, [])})


def _held_out_of_range(model: OpenSimModel, held: Mapping[str, float]) -> list[str]:
    return [
        f"{name} is held at {_quantity(model, name, value)}, outside its range in the model"
        for name, value in held.items()
        if not model.coordinates[name].low - 1e-3 <= value <= model.coordinates[name].high + 1e-3
    ]


def _posture(model: OpenSimModel, match: Match) -> str:
    """Every other coordinate that was set, and every other angle whose default is not zero."""
    others = {
        name: each.default
        for name, each in model.coordinates.items()
        if abs(each.default) > math.radians(0.5)
        and not (each.is_dependent or each.slides or name in match.coordinates.values())
    }
    return ", ".join(
        f"{name} {_quantity(model, name, value)}" for name, value in (others | match.held).items()
    )


def _quantity(model: OpenSimModel, name: str, value: float) -> str:
    return f"{value:g} m" if model.coordinates[name].slides else f"{math.degrees(value):z.0f}°"
