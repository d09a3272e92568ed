"""Whether two muscles' leads look exchanged: a simple model fits far better with them the other way round."""

from collections.abc import Callable
from dataclasses import replace
from itertools import combinations

import numpy as np
from scipy.optimize import nnls

from myoexo.arrays import FloatArray
from myoexo.estimators.angles_only import without_pose
from myoexo.estimators.model import TorqueModel
from myoexo.methods.common.training import Samples, TrainingSet
from myoexo.methods.linear import linear_solutions
from myoexo.methods.motion.model import MotionModel

# A swap is suspected if undoing it leaves under this share of the error.
_LINEAR_SHARE, _MOTION_SHARE = 0.75, 0.5
_LEAST_ERROR = 1e-9

# Of a fit to these samples, with the excitations in this order.
Error = Callable[[list[int]], float]


def swapped_leads(model: TorqueModel, training: TrainingSet, samples: Samples) -> tuple[str, str] | None:
    if isinstance(model, MotionModel):
        error, share = _error_of_signed_gains(model, training, samples), _MOTION_SHARE
    else:
        error, share = _error_of_linear_fit(training, samples), _LINEAR_SHARE
    inputs, errors = training.layout.inputs, {}
    wired = list(range(len(inputs)))
    for first, second in combinations(wired, 2):
        order = wired.copy()
        order[first], order[second] = second, first
        errors[inputs[first], inputs[second]] = error(order)
    if not errors or min(errors.values()) > share * error(wired):
        return None
    return min(errors, key=errors.__getitem__)


def _error_of_linear_fit(training: TrainingSet, samples: Samples) -> Error:
    def error(order: list[int]) -> float:
        rewired = replace(samples, excitation=samples.excitation[:, order])
        return sum(
            np.mean((problem.predict(params, rewired.excitation) - target) ** 2) / np.var(target)
            for (problem, params, _), target in zip(
                linear_solutions(training, rewired), samples.targets.T, strict=True
            )
        )

    return error


def _error_of_signed_gains(model: MotionModel, training: TrainingSet, samples: Samples) -> Error:
    """Over a wide workspace the linear model's own error hides a swap, so here anatomy gives only signs.

    The outputs' errors are multiplied: a swap that spoils one joint then shows beside any error at the other.
    """
    layout = training.layout
    excitation, targets = (
        without_pose(each, samples.angles) for each in (samples.excitation, samples.targets)
    )
    groups = [model.outputs[output].groups for output in layout.outputs]
    signs: FloatArray = np.array(
        [[own[name].sign if name in own else 0.0 for name in layout.inputs] for own in groups]
    )

    def error(order: list[int]) -> float:
        fits = (
            nnls(excitation[:, order] * own, target) for own, target in zip(signs, targets.T, strict=True)
        )
        return float(np.prod([residual**2 + _LEAST_ERROR for _, residual in fits]))

    return error
