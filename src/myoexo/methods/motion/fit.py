"""The motion method: the most probable parameters, given the data and priors near anatomy.

The outputs share the envelope's smoothing and delay, which are fitted too.
"""

from functools import lru_cache
from itertools import pairwise

import numpy as np
from scipy.linalg import block_diag

from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError
from myoexo.methods.common.interface import CalibrationOptions, Fit
from myoexo.methods.common.timing import STEPS, Timing
from myoexo.methods.common.training import TrainingSet
from myoexo.methods.motion.model import MotionModel
from myoexo.methods.motion.pose_basis import PoseBasis, covering_axes
from myoexo.methods.motion.problem import MotionProblem
from myoexo.methods.motion.rows import Rows
from myoexo.progress import Progress

# Of the envelope's lag (s), and of the low-pass's share of it.
_TIMING_SPREAD = np.array([0.1, 0.5])

_MOST_STEPS, _MOST_RETRIES, _TOLERANCE = 40, 10, 1e-3
_FIRST_DAMPING = 300.0


class Objective:
    """Over a vector of the total lag, the low-pass's share of that lag, and each output's parameters."""

    def __init__(self, training: TrainingSet, max_lag: float) -> None:
        layout = training.layout
        self.timing = timing = Timing(training, max_lag)
        rows, joints = Rows(training), layout.limb.joints
        self._excitation = lru_cache(maxsize=4)(lambda *lags: rows.excitation(timing.envelope(*lags)))
        ranges = {
            name: (min(joint.range[0], low), max(joint.range[1], high))
            for (name, joint), (low, high) in zip(joints.items(), rows.ranges.tolist(), strict=True)
            if name in training.signal_map.joints
        }
        self.basis = PoseBasis(covering_axes(ranges), tuple(joints))
        excitation = self._excitation(*timing.first)
        self.problems = [MotionProblem(layout, name, self.basis, rows, excitation) for name in layout.outputs]
        edges = np.cumsum([2, *(len(each.centre) for each in self.problems)])
        self.columns = [slice(start, end) for start, end in pairwise(edges)]
        self.centre = np.concatenate([timing.first, *(each.centre for each in self.problems)])
        bounds = [each.bounds for each in self.problems]
        self.low = np.concatenate([timing.low, *(each.pack(each.low) for each in bounds)])
        self.high = np.concatenate([timing.high, *(each.pack(each.high) for each in bounds)])
        self.precision = block_diag(np.diag(_TIMING_SPREAD**-2), *(each.precision for each in self.problems))

    def cost(self, vector: FloatArray) -> float:
        excitation, from_centre = self._excitation(*vector[:2]), vector - self.centre
        errors = (
            each.errors(vector[own], excitation)
            for each, own in zip(self.problems, self.columns, strict=True)
        )
        return float(sum(each @ each for each in errors) + from_centre @ self.precision @ from_centre)

    def normal_equations(self, vector: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Half the cost's Gauss-Newton curvature, and half its gradient."""
        curvature, gradient = self.precision.copy(), self.precision @ (vector - self.centre)
        timing = vector[:2]
        steps = np.where(timing + STEPS <= self.high[:2], 1, -1) * STEPS
        moved = [self._excitation(*(timing + step)) for step in np.diag(steps)]
        excitation = self._excitation(*timing)
        for problem, own in zip(self.problems, self.columns, strict=True):
            errors = problem.errors(vector[own], excitation)
            by_timing = np.transpose([problem.errors(vector[own], each) - errors for each in moved]) / steps
            jacobian = np.column_stack([by_timing, problem.jacobian(vector[own], excitation)])
            columns = np.r_[0, 1, own]
            curvature[np.ix_(columns, columns)] += jacobian.T @ jacobian
            gradient[columns] += errors @ jacobian
        return curvature, gradient


def minimise(objective: Objective, progress: Progress) -> FloatArray:
    """Levenberg-Marquardt within bounds. SciPy's bounded solver is far slower on so tall a Jacobian."""
    vector, damping = objective.centre, _FIRST_DAMPING
    cost = objective.cost(vector)
    for number in range(_MOST_STEPS):
        progress(number / _MOST_STEPS)
        curvature, gradient = objective.normal_equations(vector)
        free = np.where(gradient > 0, vector > objective.low, vector < objective.high)
        for _ in range(_MOST_RETRIES):
            trial, damped = vector.copy(), curvature + damping * objective.precision
            trial[free] -= np.linalg.solve(damped[np.ix_(free, free)], gradient[free])
            trial = np.clip(trial, objective.low, objective.high)
            if (saving := cost - objective.cost(trial)) > 0:
                break
            damping = 5 * damping + 1
        else:
            break
        vector, cost, damping = trial, cost - saving, damping / 4
        if saving < _TOLERANCE * cost and damping < 1:
            break
    return vector


def fit_motion(training: TrainingSet, options: CalibrationOptions, progress: Progress) -> Fit:
    limb = training.layout.limb
    if not limb.muscles:
        raise MyoexoError(
            f"the motion method needs muscles, and the {limb.name} model has none; "
            "choose another --model, or --method refined"
        )
    objective = Objective(training, options.max_lag)
    vector = minimise(objective, progress)
    envelope = objective.timing.envelope(*vector[:2])
    solved = [(each, vector[own]) for each, own in zip(objective.problems, objective.columns, strict=True)]
    outputs = dict(zip(training.layout.outputs, (each.model(own) for each, own in solved), strict=True))
    parameters = [parameter for each, own in solved for parameter in each.parameters(own)]
    model = MotionModel(axes=objective.basis.axes, outputs=outputs)
    return Fit(model, envelope, (*parameters, objective.timing.parameter(envelope)))
