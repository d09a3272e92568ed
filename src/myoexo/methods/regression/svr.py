"""`svr`: ε-support-vector regression with a Gaussian kernel; C, γ and ε by grid search over eight folds."""

import math

import numpy as np
from sklearn import config_context
from sklearn.model_selection import ParameterGrid, PredefinedSplit, cross_val_predict
from sklearn.svm import SVR

from myoexo.methods.common.interface import CalibrationOptions, Fit
from myoexo.methods.common.training import TrainingSet
from myoexo.methods.regression.model import SupportVectorModel, SupportVectors
from myoexo.methods.regression.problem import chosen_value, regression_problem
from myoexo.progress import Progress

_GRID = list(ParameterGrid({"C": [0.2, 1.0, 5.0], "gamma": [0.1, 0.5, 2.5], "epsilon": [0.01, 0.04]}))
_MOST_SEARCH_ROWS = 500  # the solver's time grows with the square of the rows


def fit_svr(training: TrainingSet, options: CalibrationOptions, progress: Progress) -> Fit:
    problem, outputs = regression_problem(training, options), training.layout.outputs
    rows = slice(None, None, math.ceil(len(problem.targets) / _MOST_SEARCH_ROWS))
    folds = PredefinedSplit(problem.folds[rows])
    machines, chosen = [], []
    for index, target in enumerate(problem.targets.T):
        errors = []
        for point in _GRID:
            with config_context(assume_finite=True, skip_parameter_validation=True):
                held_out = cross_val_predict(SVR(**point), problem.features[rows], target[rows], cv=folds)
            errors.append(np.mean((held_out - target[rows]) ** 2))
            progress((index + len(errors) / len(_GRID)) / len(outputs))
        best = _GRID[np.argmin(errors)]
        machines.append(support_vectors(SVR(**best).fit(problem.features, target)))
        chosen += [chosen_value(outputs[index], name, value) for name, value in best.items()]
    return problem.fit(SupportVectorModel, chosen, outputs=machines)


def support_vectors(machine: SVR) -> SupportVectors:
    return SupportVectors(
        vectors=machine.support_vectors_.tolist(),
        coefficients=machine.dual_coef_[0].tolist(),
        intercept=machine.intercept_[0],
        gamma=machine.gamma,
    )
