"""Fit a muscle's cubics to its path in many poses (Buongiorno et al. 2018, section 2.5.2)."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.polynomial import polyval

from myoexo.arrays import BoolArray, FloatArray
from myoexo.muscles.hill import Muscle

_LEAST_MOMENT_ARM = 1e-6  # m; below this in every pose, a muscle does not cross the joint


@dataclass(frozen=True)
class MusclePath:
    """One muscle, with a value for each pose: radians and metres, by joint."""

    angles: dict[str, FloatArray]
    length: FloatArray
    moment_arms: dict[str, FloatArray]

    def only(self, poses: BoolArray) -> "MusclePath":
        return MusclePath(
            {joint: angle[poses] for joint, angle in self.angles.items()},
            self.length[poses],
            {joint: arm[poses] for joint, arm in self.moment_arms.items()},
        )


@dataclass(frozen=True)
class FitError:
    """In metres."""

    rms: float
    largest: float

    @classmethod
    def of(cls, differences: FloatArray) -> "FitError":
        return cls(float(np.sqrt(np.mean(differences**2))), float(np.abs(differences).max()))


@dataclass(frozen=True)
class MuscleErrors:
    length: FitError
    moment_arms: dict[str, FitError]


def fit_muscle(name: str, parameters: Mapping[str, float], path: MusclePath) -> Muscle:
    """`parameters` are the fields of a Muscle other than its cubics."""
    crossed = {
        joint: path.angles[joint]
        for joint, arm in path.moment_arms.items()
        if np.abs(arm).max() > _LEAST_MOMENT_ARM
    }
    moment_arm: dict[str, list[float]] = {}
    for joint, angle in crossed.items():
        moment_arm |= _fit_cubics({joint: angle}, path.moment_arms[joint])
    rounded = {key: round(float(value), 5) for key, value in parameters.items()}
    return Muscle.parse(
        rounded | {"length": _fit_cubics(crossed, path.length), "moment_arm": moment_arm}, name
    )


def fit_errors(muscle: Muscle, path: MusclePath) -> MuscleErrors:
    length = sum(polyval(path.angles[joint], cubic) for joint, cubic in muscle.length.items())
    return MuscleErrors(
        FitError.of(length - path.length),
        {
            joint: FitError.of(polyval(path.angles[joint], cubic) - path.moment_arms[joint])
            for joint, cubic in muscle.moment_arm.items()
        },
    )


def _fit_cubics(angles: Mapping[str, FloatArray], values: FloatArray) -> dict[str, list[float]]:
    """One cubic a joint, with the constant in the first."""
    powers = [angle**exponent for angle in angles.values() for exponent in (1, 2, 3)]
    design = np.column_stack([np.ones(len(values)), *powers])
    solution = np.linalg.lstsq(design, values, rcond=None)[0].round(7)
    return {
        joint: [0.0 if index else float(solution[0]), *solution[1 + 3 * index : 4 + 3 * index].tolist()]
        for index, joint in enumerate(angles)
    }
