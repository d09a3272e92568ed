"""The bounds and priors of the refined method: how far each parameter may stray from anatomy."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import block_diag

from myoexo.arrays import FloatArray
from myoexo.methods.common.muscle_parameters import Bounds, OutputProblem, ParameterSet

_SHAPE_RANGE = (-8.0, 0.0)
_SHAPE_SPREAD = 4.0  # of the mean over muscles
_SHAPE_DISAGREEMENT = 1.0  # between muscles
# One standard deviation: as a share of the default, of the channel's mean excitation for the resting level,
# and of the moment arm for its slope. A generic gain's is what would explain the whole target alone.
_SPREADS = {
    "strength": 1.0,
    "rest": 0.3,
    "optimal_length": 0.03,
    "width": 0.1,
    "moment_arm_1": 0.1,
    "passive_scale": 1.0,
    "mass": 0.3,
    "gain": 1.0,
}


@dataclass(frozen=True)
class Prior:
    """The penalty is ‖whitening · (parameters − centre)‖², on parameters packed by `bounds`."""

    bounds: Bounds
    centre: FloatArray
    whitening: FloatArray


def refined_prior(
    problem: OutputProblem,
    linear: ParameterSet,
    linear_bounds: Bounds,
    excitation: FloatArray,
    target: FloatArray,
) -> Prior:
    defaults, own = problem.defaults, excitation[:, problem.columns]
    ones, size = np.ones(own.shape[1]), float(np.std(target))
    typical = np.maximum(np.mean(own, axis=0), 1e-6)
    is_mass = defaults["posture"] > 0
    low, high, centre = dict(linear_bounds.low), dict(linear_bounds.high), defaults | linear
    centre["posture"] = np.where(is_mass, 1.0, linear["posture"])
    spread = {
        "posture": np.where(is_mass, _SPREADS["mass"], 10 * size),
        "shape": _SHAPE_DISAGREEMENT * ones,
        "rest": _SPREADS["rest"] * typical,
    }
    low["shape"], high["shape"] = _SHAPE_RANGE[0] * ones, _SHAPE_RANGE[1] * ones
    # A resting level above the usual activity would silence the muscle.
    low["rest"], high["rest"] = 0 * ones, np.minimum(typical, 0.5)
    if problem.has_anatomy:
        ratio = np.exp(np.mean(np.log(linear["strength"] / defaults["strength"])))
        spread["strength"] = _SPREADS["strength"] * np.maximum(
            linear["strength"], ratio * defaults["strength"]
        )
        scales = {
            "optimal_length": (defaults["optimal_length"], 0.3),
            "width": (defaults["width"], 0.6),
            "moment_arm_1": (problem.typical_moment_arm, 0.5),
        }
        for key, (scale, latitude) in scales.items():
            low[key], high[key] = defaults[key] - latitude * scale, defaults[key] + latitude * scale
            spread[key] = _SPREADS[key] * scale
        low["passive_scale"], high["passive_scale"] = 0 * ones, np.maximum(1.5, defaults["passive_scale"])
        spread["passive_scale"] = _SPREADS["passive_scale"] * ones
    else:
        centre["strength"] = 0 * ones
        spread["strength"] = _SPREADS["gain"] * size / max(float(np.std(own, axis=0).mean()), 1e-6) * ones
    blocks = {key: np.diag(1 / spread[key]) for key in low}
    # Muscles share much of their non-linearity: their mean is freer than their differences.
    mean = np.full((len(ones), len(ones)), 1 / len(ones))
    blocks["shape"] += mean * (1 / _SHAPE_SPREAD / np.sqrt(len(ones)) - 1 / _SHAPE_DISAGREEMENT)
    bounds = Bounds(low, high)
    return Prior(bounds, bounds.pack(centre), block_diag(*blocks.values()))
