"""`lwpr`: locally weighted projection regression (Vijayakumar, D'Souza and Schaal's algorithm).

A receptive field weighs a sample by w = exp(−½ (x − c)ᵀ D (x − c)). It keeps decaying sums for a partial
least-squares fit, and moves its diagonal metric D down the gradient of the leave-one-out error

    J = Σ w·e² / (1 − h)² / Σ w + γ/N · Σ D²

No sample is stored. Fields never interact, so any number of them learn in one vectorised pass. The first
metric is chosen by grid search over eight folds.

There is no meta-learning, and no field is pruned.
"""

from itertools import product

import numpy as np
from numpy.typing import NDArray

from myoexo.arrays import BoolArray, FloatArray
from myoexo.methods.common.interface import CalibrationOptions, Fit
from myoexo.methods.common.training import TrainingSet
from myoexo.methods.regression.model import ReceptiveFieldModel, ReceptiveFields
from myoexo.methods.regression.problem import FOLDS, chosen_value, regression_problem
from myoexo.progress import Progress

_MOST_PROJECTIONS = 5
_PROJECTION_GAIN = 0.95  # a further projection is used if it cuts the squared error to this share
_FIRST_FORGETTING, _LAST_FORGETTING, _FORGETTING_ANNEAL = 0.98, 0.9995, 0.995
_PENALTY = 1e-8  # γ, which keeps fields from shrinking without end
_LARGEST_STEP = 0.05  # in log D
_TINY = 1e-10

Fields = NDArray[np.void]

_FIRST_METRICS = (1.0, 4.0, 16.0)
_PRESENTATIONS = 2400  # samples shown, over several shuffled passes
_NEW_FIELD_BELOW = 0.2
_IGNORED_BELOW = 0.001
_MOST_FIELDS = 40  # for each learner; bounds the time of a fit and of a step


def new_fields(count: int, centre: FloatArray, metric: FloatArray) -> Fields:
    """`count` empty fields at one centre; `metric` is (count, features)."""
    features, projections = len(centre), min(len(centre), _MOST_PROJECTIONS)
    shapes: dict[str, tuple[int, ...]] = {
        **dict.fromkeys(("weight", "forgetting", "mean_y", "loo_error", "fit_error"), ()),
        **dict.fromkeys(("centre", "metric", "mean_x"), (features,)),
        **dict.fromkeys(("zz", "zy", "errors", "trace_h", "trace_g"), (projections,)),
        **dict.fromkeys(("xy", "xz"), (projections, features)),
    }
    fields = np.zeros(count, dtype=[(name, float, shape) for name, shape in shapes.items()])
    fields["centre"], fields["metric"], fields["forgetting"] = centre, metric, _FIRST_FORGETTING
    fields["zz"] = _TINY
    return fields


def activations(fields: Fields, x: FloatArray) -> FloatArray:
    return np.exp(-0.5 * np.einsum("kn,kn->k", fields["metric"], (x - fields["centre"]) ** 2))


def is_trusted(fields: Fields) -> NDArray[np.bool_]:
    """Whether each field has seen enough to fix a plane."""
    return fields["weight"] > 2 * fields["centre"].shape[1] + 2


def learn(fields: Fields, x: FloatArray, y: FloatArray, w: FloatArray, metric_rate: float) -> None:
    """Update the fields in place with one sample: its target `y` and weight `w` for each of them."""
    keep = fields["forgetting"]
    fields["weight"] = keep * fields["weight"] + w
    share = w / fields["weight"]
    fields["mean_x"] += share[:, None] * (x - fields["mean_x"])
    fields["mean_y"] += share * (y - fields["mean_y"])
    z, residual_x = _project(fields, x - fields["mean_x"])
    centred_y = (y - fields["mean_y"])[:, None]
    # The errors before the update are leave-one-out errors.
    loo = centred_y - np.cumsum(z * fields["zy"] / fields["zz"], axis=1)

    keep_each, w_each = keep[:, None], w[:, None]
    residual_y = np.hstack([centred_y, loo[:, :-1]])
    fields["errors"] = keep_each * fields["errors"] + w_each * loo**2
    fields["zz"] = keep_each * fields["zz"] + w_each * z**2 + _TINY
    fields["zy"] = keep_each * fields["zy"] + w_each * z * residual_y
    fields["xy"] = keep_each[..., None] * fields["xy"] + (w_each * residual_y)[..., None] * residual_x
    fields["xz"] = keep_each[..., None] * fields["xz"] + (w_each * z)[..., None] * residual_x

    used = _used_projections(fields)
    z = z * used
    error = centred_y[:, 0] - (z * fields["zy"] / fields["zz"]).sum(axis=1)
    loo_error = loo[np.arange(len(fields)), used.sum(axis=1) - 1]
    _learn_metric(fields, x, w, z, (error, loo_error), metric_rate)
    fields["forgetting"] = _FORGETTING_ANNEAL * keep + (1 - _FORGETTING_ANNEAL) * _LAST_FORGETTING


def planes(fields: Fields) -> tuple[FloatArray, FloatArray]:
    """Each field's projections multiplied out: (fields, features) slopes, and intercepts."""
    gains = fields["zy"] / fields["zz"] * _used_projections(fields)
    units = np.eye(fields["centre"].shape[1])
    slopes = np.column_stack([(_project(fields, unit)[0] * gains).sum(axis=1) for unit in units])
    return slopes, fields["mean_y"] - (slopes * fields["mean_x"]).sum(axis=1)


def _project(fields: Fields, centred_x: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Each projection z, and the part of the input that the projections before it left."""
    directions = (
        fields["xy"] / (np.sqrt(np.einsum("krn,krn->kr", fields["xy"], fields["xy"])) + _TINY)[..., None]
    )
    loadings = fields["xz"] / fields["zz"][..., None]
    z, residuals = np.empty(fields["zz"].shape), np.empty(directions.shape)
    for index in range(directions.shape[1]):
        residuals[:, index] = centred_x
        z[:, index] = np.einsum("kn,kn->k", residuals[:, index], directions[:, index])
        centred_x = centred_x - z[:, index, None] * loadings[:, index]
    return z, residuals


def _used_projections(fields: Fields) -> NDArray[np.bool_]:
    """The first, and each next one for as long as it helps."""
    helps = np.ones(fields["errors"].shape, dtype=bool)
    helps[:, 1:] = fields["errors"][:, 1:] < _PROJECTION_GAIN * fields["errors"][:, :-1]
    return np.logical_and.accumulate(helps, axis=1)


def _learn_metric(
    fields: Fields,
    x: FloatArray,
    w: FloatArray,
    z: FloatArray,
    errors: tuple[FloatArray, FloatArray],
    rate: float,
) -> None:
    """The traces H and G stand for the past samples, whose errors a change of this one's weight moves."""
    (error, loo_error), keep, total = errors, fields["forgetting"], fields["weight"]
    fields["loo_error"] = keep * fields["loo_error"] + w * loo_error**2
    fields["fit_error"] = keep * fields["fit_error"] + w * error**2
    q = z / fields["zz"]
    by_weight = (
        loo_error**2
        - 2 * error * (q * fields["trace_h"]).sum(axis=1)
        - 2 * (q**2 * fields["trace_g"]).sum(axis=1)
        - fields["loo_error"] / total
    ) / total
    # While a field's fit still jumps with each sample, its gradient means little.
    settled = np.minimum(fields["fit_error"] / (fields["loo_error"] + _TINY), 1.0) ** 4 * is_trusted(fields)
    leverage = np.minimum(w * (z * q).sum(axis=1), 0.9)
    pull, damping = (w * loo_error)[:, None] * z, (settled / (1 - leverage))[:, None]
    fields["trace_h"] = keep[:, None] * fields["trace_h"] + damping * pull
    fields["trace_g"] = keep[:, None] * fields["trace_g"] + damping * pull**2

    metric = fields["metric"]
    gradient = -0.5 * (by_weight * w)[:, None] * (x - fields["centre"]) ** 2
    gradient += (w / total)[:, None] * 2 * _PENALTY / len(x) * metric
    # Stepping in log D keeps the metric positive; relative to the field's error, it suits any noise level.
    step = (rate * settled * total / (fields["loo_error"] + _TINY))[:, None] * gradient * metric
    fields["metric"] = metric * np.exp(-np.clip(step, -_LARGEST_STEP, _LARGEST_STEP))


class Learners:
    """Independent incremental learners that are shown the same inputs, each with a target of its own."""

    def __init__(self, first_metrics: FloatArray, features: int, metric_rate: float = 1.0) -> None:
        self._first_metrics, self._metric_rate = np.outer(first_metrics, np.ones(features)), metric_rate
        self._fields = new_fields(0, np.zeros(features), self._first_metrics[:0])
        self._owner = np.empty(0, dtype=int)

    def update(self, x: FloatArray, targets: FloatArray, shown: BoolArray) -> None:
        """Learn from one sample. `targets` and `shown` have one value a learner."""
        weights = activations(self._fields, x)
        covered = np.bincount(self._owner, weights >= _NEW_FIELD_BELOW, len(shown)) > 0
        full = np.bincount(self._owner, minlength=len(shown)) >= _MOST_FIELDS
        needy = np.flatnonzero(shown & ~covered & ~full)
        if len(needy):
            added = new_fields(len(needy), x, self._first_metrics[needy])
            self._fields = np.concatenate([self._fields, added])
            self._owner = np.concatenate([self._owner, needy])
            weights = np.concatenate([weights, np.ones(len(needy))])
        near = np.flatnonzero(shown[self._owner] & (weights > _IGNORED_BELOW))
        fields = self._fields.take(near)
        learn(fields, x, targets[self._owner[near]], weights[near], self._metric_rate)
        self._fields.put(near, fields)

    def model(self, learner: int) -> ReceptiveFields:
        fields = self._fields[self._owner == learner]
        trusted = is_trusted(fields)
        fields = fields[trusted] if trusted.any() else fields
        slopes, intercepts = planes(fields)
        return ReceptiveFields(
            centres=fields["centre"].tolist(),
            metrics=fields["metric"].tolist(),
            slopes=slopes.tolist(),
            intercepts=intercepts.tolist(),
        )


def fit_lwpr(training: TrainingSet, options: CalibrationOptions, progress: Progress) -> Fit:
    problem, outputs = regression_problem(training, options), training.layout.outputs
    features, folds = problem.features, problem.folds
    # A learner for each output, first metric and fold left out; the last "fold" leaves nothing out.
    shape = (len(outputs), len(_FIRST_METRICS), FOLDS + 1)
    output_of, metric_of, left_out = np.indices(shape).reshape(3, -1)
    learners = Learners(np.take(_FIRST_METRICS, metric_of), features.shape[1])
    rng = np.random.default_rng(options.seed)
    passes = [rng.permutation(len(features)) for _ in range(_PRESENTATIONS // len(features) + 1)]
    for count, row in enumerate(np.concatenate(passes)[:_PRESENTATIONS]):
        learners.update(features[row], problem.targets[row, output_of], left_out != folds[row])
        if count % 100 == 0:
            progress(count / _PRESENTATIONS)

    numbers, errors = np.arange(len(left_out)).reshape(shape), np.zeros(shape[:2])
    for output, metric, fold in product(range(shape[0]), range(shape[1]), range(FOLDS)):
        predict = learners.model(numbers[output, metric, fold]).function(features.shape[1])
        rows = folds == fold
        errors[output, metric] += np.sum((predict(features[rows]) - problem.targets[rows, output]) ** 2)
    best = errors.argmin(axis=1)
    models = [learners.model(numbers[output, metric, FOLDS]) for output, metric in enumerate(best)]
    chosen = [
        chosen_value(output, "first distance metric", _FIRST_METRICS[metric])
        for output, metric in zip(outputs, best, strict=True)
    ]
    return problem.fit(ReceptiveFieldModel, chosen, outputs=models)
