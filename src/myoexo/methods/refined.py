"""The refined method: bounded non-linear least squares from the linear fit, with priors near anatomy.

    minimise  Σ over outputs of  mean(error²) / var(target)  +  weight · ‖whitening · (parameters − centre)‖²

The envelope's smoothing and delay are fitted too. Each output's weight is chosen by cross-validation.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import count, pairwise

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import least_squares

from myoexo.arrays import FloatArray, IntArray
from myoexo.estimators.profile import Parameter
from myoexo.methods.common.interface import CalibrationOptions, Fit
from myoexo.methods.common.known_weight import with_weight_fixed
from myoexo.methods.common.muscle_parameters import ParameterSet
from myoexo.methods.common.priors import refined_prior
from myoexo.methods.common.timing import STEPS, Timing
from myoexo.methods.common.training import Samples, TrainingSet, held_poses
from myoexo.methods.linear import assemble, linear_solutions
from myoexo.progress import Progress, part_of

# Of the priors.
_FIRST_WEIGHT = 1e-3
_WEIGHTS = np.logspace(-4, -2, 5)

_SAMPLE_RATE = 20.0  # Hz
_MOST_SAMPLES = 3000
_MOST_EVALUATIONS = 25
_TOLERANCE = 2e-3
_PARAMETER_STEP = 1e-4  # for finite differences, as a share of a parameter's prior spread

# For cross-validation.
_LEAST_GROUPS = 3
_MOST_GROUPS = 8
_BLOCKS = 4


class Objective:
    """Over a vector of the total lag, the low-pass's share of that lag, and each output's parameters."""

    def __init__(self, training: TrainingSet, max_lag: float) -> None:
        self._training = training
        self.timing = timing = Timing(training, max_lag)
        self._excitation = lru_cache(maxsize=4)(self._smooth)
        self.samples = samples = training.samples(rate=_SAMPLE_RATE, most=_MOST_SAMPLES)
        starts = linear_solutions(training, samples)
        self.problems = [problem for problem, _, _ in starts]
        self.priors = [
            refined_prior(*start, samples.excitation, target)
            for start, target in zip(starts, samples.targets.T, strict=True)
        ]
        self._scales = 1 / (np.std(samples.targets, axis=0) * np.sqrt(len(samples)))
        edges = np.cumsum([2, *(len(prior.centre) for prior in self.priors)])
        self.columns = [slice(start, end) for start, end in pairwise(edges)]
        self.low = self._pack(timing.low, [each.bounds.low for each in self.priors])
        self.high = self._pack(timing.high, [each.bounds.high for each in self.priors])
        linear = [problem.defaults | params for problem, params, _ in starts]
        # The solver crawls away from a bound that it starts on.
        room = 0.02 * np.nan_to_num(self.high - self.low, posinf=0.0)
        self.start = np.clip(self._pack(timing.first, linear), self.low + room, self.high - room)
        self.spread = np.concatenate([[0.05, 0.3], *(1 / np.diag(each.whitening) for each in self.priors)])

    def _pack(self, timing: Sequence[float], params: list[ParameterSet]) -> FloatArray:
        packed = (prior.bounds.pack(own) for prior, own in zip(self.priors, params, strict=True))
        return np.concatenate([timing, *packed])

    def params(self, vector: FloatArray) -> list[ParameterSet]:
        return [
            prior.bounds.unpack(vector[own]) for prior, own in zip(self.priors, self.columns, strict=True)
        ]

    def _smooth(self, lag: float, share: float) -> FloatArray:
        return self._training.samples(
            self.timing.envelope(lag, share), rate=_SAMPLE_RATE, most=_MOST_SAMPLES
        ).excitation

    def errors(self, vector: FloatArray) -> FloatArray:
        """(outputs, rows), scaled so that the sum of squares is Σ (1 − R²)."""
        excitation = self._excitation(*vector[:2])
        predicted = [
            each.predict(params, excitation)
            for each, params in zip(self.problems, self.params(vector), strict=True)
        ]
        return (np.array(predicted) - self.samples.targets.T) * self._scales[:, None]

    def jacobian(self, vector: FloatArray) -> FloatArray:
        """Actuators add up, so stepping one parameter in all of them at once gives a column for each."""
        errors, timing = self.errors(vector), []
        for index, step in enumerate(STEPS):
            moved = vector.copy()
            moved[index] += step if vector[index] + step <= self.high[index] else -step
            timing.append((self.errors(moved) - errors).ravel() / (moved[index] - vector[index]))
        excitation, blocks = self._excitation(*vector[:2]), []
        parts = zip(
            self.problems,
            self.params(vector),
            self.params(_PARAMETER_STEP * self.spread),
            self._scales,
            strict=True,
        )
        for problem, params, steps, scale in parts:
            base = problem.contributions(params, excitation)
            slopes = [
                problem.posture_design.T
                if key == "posture"
                else (problem.contributions(params | {key: params[key] + step}, excitation) - base)
                / step[:, None]
                for key, step in steps.items()
            ]
            blocks.append(scale * np.concatenate(slopes).T)
        return np.column_stack([*timing, block_diag(*blocks)])

    def solve(self, start: FloatArray, weights: Sequence[float], progress: Progress) -> FloatArray:
        """`weights` has one prior weight an output. The envelope has bounds but no prior."""
        blocks = (
            np.sqrt(weight) * prior.whitening for weight, prior in zip(weights, self.priors, strict=True)
        )
        penalty, calls = block_diag(np.zeros((1, 2)), *blocks), count()
        centre = np.concatenate([start[:2], *(prior.centre for prior in self.priors)])

        def residuals(vector: FloatArray) -> FloatArray:
            progress(next(calls) / _MOST_EVALUATIONS)
            return np.concatenate([self.errors(vector).ravel(), penalty @ (vector - centre)])

        return least_squares(
            residuals,
            start,
            lambda vector: np.vstack([self.jacobian(vector), penalty]),
            (self.low, self.high),
            x_scale=self.spread,
            ftol=_TOLERANCE,
            max_nfev=_MOST_EVALUATIONS,
        ).x


def validation_groups(samples: Samples) -> list[IntArray]:
    """Each row's group in each way of leaving rows out: by pose, where there are enough, and by trial.

    The robot visits both new poses and calibrated ones, so both count. Neighbouring rows are nearly equal,
    so leaving single rows out would reward overfitting. Where trials are not marked, or few, each quarter
    of a recording stands for one.
    """
    pose_of_row, poses = held_poses(samples.angles, samples.trial)
    _, first_rows, trial_of_row, sizes = np.unique(
        samples.trial, return_index=True, return_inverse=True, return_counts=True
    )
    if len(sizes) >= _LEAST_GROUPS and len(sizes) > len(poses):
        by_trial = trial_of_row % _MOST_GROUPS
    else:
        by_trial = (
            (np.arange(len(samples)) - first_rows[trial_of_row]) * _BLOCKS // sizes[trial_of_row] % _BLOCKS
        )
    return [(pose_of_row + 1) % _MOST_GROUPS, by_trial] if len(poses) >= _LEAST_GROUPS else [by_trial]


def choose_weight(
    errors: FloatArray,
    jacobian: FloatArray,
    groupings: Sequence[IntArray],
    whitening: FloatArray,
    from_centre: FloatArray,
    weights: FloatArray,
) -> float:
    """The weight with the least error on groups left out.

    Each refit is one Gauss-Newton step from the fit to all rows, whose `errors`, `jacobian` and distance
    from the prior's centre are given, so it costs one small solve.
    """
    precision = whitening.T @ whitening
    masks = [groups == group for groups in groupings for group in np.unique(groups)]
    parts = [(jacobian[rows], errors[rows]) for rows in masks]
    kept_grams = jacobian.T @ jacobian - np.array([slopes.T @ slopes for slopes, _ in parts])
    kept_gradients = errors @ jacobian - np.array([own @ slopes for slopes, own in parts])

    def held_out_error(weight: float) -> float:
        gradients = kept_gradients + weight * precision @ from_centre
        steps = -np.linalg.solve(kept_grams + weight * precision, gradients[..., None])[..., 0]
        return sum(
            np.sum((own + slopes @ step) ** 2) for (slopes, own), step in zip(parts, steps, strict=True)
        )

    return float(min(weights, key=held_out_error))


def fit_refined(training: TrainingSet, options: CalibrationOptions, progress: Progress) -> Fit:
    objective, outputs = Objective(with_weight_fixed(training), options.max_lag), training.layout.outputs
    vector = objective.solve(objective.start, [_FIRST_WEIGHT] * len(outputs), part_of(progress, 0, 2))
    weights = _cross_validated_weights(objective, vector)
    vector = objective.solve(vector, weights, part_of(progress, 1, 2))
    envelope, bounds = objective.timing.envelope(*vector[:2]), [prior.bounds for prior in objective.priors]
    solutions = list(zip(objective.problems, objective.params(vector), bounds, strict=True))
    chosen = (
        Parameter(output=output, name="prior weight", value=weight, default=_FIRST_WEIGHT)
        for output, weight in zip(outputs, weights, strict=True)
    )
    return assemble(solutions, envelope, (objective.timing.parameter(envelope), *chosen))


def _cross_validated_weights(objective: Objective, vector: FloatArray) -> list[float]:
    groupings, errors = validation_groups(objective.samples), objective.errors(vector)
    jacobians = objective.jacobian(vector).reshape(*errors.shape, -1)
    return [
        choose_weight(
            error, jacobian[:, own], groupings, prior.whitening, vector[own] - prior.centre, _WEIGHTS
        )
        for error, jacobian, prior, own in zip(
            errors, jacobians, objective.priors, objective.columns, strict=True
        )
    ]
