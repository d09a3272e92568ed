"""`ols` and `lasso`: the paper's ordinary and ℓ1-regularised least squares, with an intercept."""

import warnings

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LassoCV, LinearRegression
from sklearn.model_selection import PredefinedSplit

from myoexo.methods.common.interface import CalibrationOptions, Fit
from myoexo.methods.common.training import TrainingSet
from myoexo.methods.regression.model import Layer, NetworkModel
from myoexo.methods.regression.problem import chosen_value, regression_problem
from myoexo.progress import Progress

# A straight line can be trusted somewhat beyond its data.
_REACH = 2.0
# λ in ‖Xβ − τ‖² + λ‖β‖₁, from the paper's 0.01 up.
_PENALTIES = np.geomspace(0.01, 10.0, 13)


def fit_ols(training: TrainingSet, options: CalibrationOptions, progress: Progress) -> Fit:
    problem = regression_problem(training, options)
    line = LinearRegression().fit(problem.features, problem.targets)
    layer = Layer(weights=line.coef_.T.tolist(), biases=line.intercept_.tolist())
    return problem.fit(NetworkModel, [], layers=(layer,), reach=_REACH)


def fit_lasso(training: TrainingSet, options: CalibrationOptions, progress: Progress) -> Fit:
    problem = regression_problem(training, options)
    per_row = 1 / (2 * len(problem.targets))  # scikit-learn halves and averages the squared error
    with warnings.catch_warnings():
        # With near-copies among the channels the gains settle slowly, but the prediction does not.
        warnings.simplefilter("ignore", ConvergenceWarning)
        lines = [
            LassoCV(alphas=_PENALTIES * per_row, cv=PredefinedSplit(problem.folds), max_iter=5000).fit(
                problem.features, target
            )
            for target in problem.targets.T
        ]
    layer = Layer(
        weights=np.column_stack([line.coef_ for line in lines]).tolist(),
        biases=tuple(line.intercept_ for line in lines),
    )
    chosen = [
        chosen_value(output, "λ", line.alpha_ / per_row)
        for output, line in zip(training.layout.outputs, lines, strict=True)
    ]
    return problem.fit(NetworkModel, chosen, layers=(layer,), reach=_REACH)
