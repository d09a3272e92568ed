"""`lwpr`: locally weighted projection regression; the first metric by grid search over eight folds."""

from itertools import product

import numpy as np

from myoexo.arrays import BoolArray, FloatArray
from myoexo.calibration.fit import CalibrationOptions, Fit
from myoexo.calibration.regression import local_models
from myoexo.calibration.regression.problem import FOLDS, chosen_value, regression_problem
from myoexo.calibration.training import TrainingSet
from myoexo.estimators.regressors import ReceptiveFieldModel, ReceptiveFields
from myoexo.progress import Progress

_FIRST_METRICS = (1.0, 4.0, 16.0)
_PRESENTATIONS = 2400  # samples shown, over several shuffled passes
_NEW_FIELD_BELOW = 0.2
_IGNORED_BELOW = 0.001
_MOST_FIELDS = 40  # for each learner; bounds the time of a fit and of a step


class Learners:
    """Independent incremental learners that are shown the same inputs, each with a target of its own."""

    def __init__(self, first_metrics: FloatArray, features: int, metric_rate: float = 1.0) -> None:
        self._first_metrics, self._metric_rate = np.outer(first_metrics, np.ones(features)), metric_rate
        self._fields = local_models.new_fields(0, np.zeros(features), self._first_metrics[:0])
        self._owner = np.empty(0, dtype=int)

    def update(self, x: FloatArray, targets: FloatArray, shown: BoolArray) -> None:
        """Learn from one sample. `targets` and `shown` have one value a learner."""
        weights = local_models.activations(self._fields, x)
        covered = np.bincount(self._owner, weights >= _NEW_FIELD_BELOW, len(shown)) > 0
        full = np.bincount(self._owner, minlength=len(shown)) >= _MOST_FIELDS
        needy = np.flatnonzero(shown & ~covered & ~full)
        if len(needy):
            added = local_models.new_fields(len(needy), x, self._first_metrics[needy])
            self._fields = np.concatenate([self._fields, added])
            self._owner = np.concatenate([self._owner, needy])
            weights = np.concatenate([weights, np.ones(len(needy))])
        near = np.flatnonzero(shown[self._owner] & (weights > _IGNORED_BELOW))
        fields = self._fields.take(near)
        local_models.learn(fields, x, targets[self._owner[near]], weights[near], self._metric_rate)
        self._fields.put(near, fields)

    def model(self, learner: int) -> ReceptiveFields:
        fields = self._fields[self._owner == learner]
        trusted = local_models.is_trusted(fields)
        fields = fields[trusted] if trusted.any() else fields
        slopes, intercepts = local_models.planes(fields)
        return ReceptiveFields(
            centres=fields["centre"].tolist(),
            metrics=fields["metric"].tolist(),
            slopes=slopes.tolist(),
            intercepts=intercepts.tolist(),
        )


def fit_lwpr(training: TrainingSet, options: CalibrationOptions, progress: Progress) -> Fit:
    problem, outputs = regression_problem(training, options), training.wiring.outputs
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
