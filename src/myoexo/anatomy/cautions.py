"""What a user should know of a fitted muscle before it drives a robot."""

from collections.abc import Iterator

import numpy as np
from numpy.polynomial.polynomial import polyval

from myoexo.anatomy.cubics import MuscleErrors, MusclePath
from myoexo.muscles.group import MuscleGroup
from myoexo.muscles.limb import LimbModel

_NEGLIGIBLE_ARM = 0.001  # m
_CLEAR_ARM = 0.005  # m
_POOR_LENGTH = 0.05  # of the optimal fibre length, RMS
_POOR_ARM = 0.003  # m, RMS
_WEAK = 0.05  # of the maximal force


def cautions(
    name: str, limb: LimbModel, template: LimbModel, path: MusclePath, errors: MuscleErrors
) -> Iterator[str]:
    muscle, usual = limb.muscles[name], template.muscles.get(name)
    outputs = [joint for joint in muscle.moment_arm if limb.joints[joint].output]
    if errors.length.rms > _POOR_LENGTH * muscle.optimal_length:
        yield _poor_fit(f"the length of {name}", errors.length.rms)
    for joint in outputs:
        subject = f"the moment arm of {name} about {joint}"
        angles = np.linspace(*limb.joints[joint].range, 1000)
        fitted, measured = polyval(angles, muscle.moment_arm[joint]), path.moment_arms[joint]
        if crossings := angles[1:][np.diff(fitted > 0)].tolist():
            where = " and ".join(f"{np.degrees(angle):z.0f}°" for angle in crossings)
            yield f"{subject} changes sign at {where}: beyond, its effort turns the joint the other way"
        elif measured.min() < -_NEGLIGIBLE_ARM and measured.max() > _NEGLIGIBLE_ARM:
            yield f"{subject} changes sign in some of the model's poses, which its cubic does not follow"
        if errors.moment_arms[joint].rms > _POOR_ARM:
            yield _poor_fit(subject, errors.moment_arms[joint].rms)
        if usual and joint in usual.moment_arm:
            expected = polyval(np.clip(angles, *template.joints[joint].range), usual.moment_arm[joint]).mean()
            if expected * fitted.mean() < 0 and min(abs(expected), abs(fitted.mean())) > _CLEAR_ARM:
                yield f"{name} turns {joint} the other way than in the {template.name} model; check its name"
    poses = np.column_stack([path.angles.get(joint, np.zeros_like(path.length)) for joint in limb.joints])
    group = MuscleGroup(limb, outputs)
    force = group.at(poses).active[:, group.names.index(name)]
    if share := np.mean(force < _WEAK * muscle.max_force):
        yield (
            f"with a rigid tendon, {name} has under {_WEAK:.0%} of its force in {share:.0%} of the poses; "
            "check its fibre and tendon lengths, or narrow --range"
        )


def _poor_fit(subject: str, rms: float) -> str:
    return f"the cubics miss {subject} by {1000 * rms:.1f} mm RMS; a narrower --range may fit better"
