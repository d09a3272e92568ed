"""`ann`: two hidden tanh layers trained by L-BFGS, with weight decay, early stopping and ten restarts."""

import warnings

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPRegressor

from myoexo.arrays import BoolArray
from myoexo.methods.common.interface import CalibrationOptions, Fit
from myoexo.methods.common.training import TrainingSet
from myoexo.methods.regression.model import Layer, NetworkModel
from myoexo.methods.regression.problem import Problem, regression_problem
from myoexo.progress import Progress

_HIDDEN_UNITS = (8, 6)
_WEIGHT_DECAY = 0.01
_RESTARTS = 10
_ROUNDS, _STEPS_A_ROUND, _PATIENCE = 8, 40, 2
# One in five of these runs of rows is held back; short ones, so that every pose and effort is trained on.
_RUNS = 60


def fit_ann(training: TrainingSet, options: CalibrationOptions, progress: Progress) -> Fit:
    problem, rng = regression_problem(training, options), np.random.default_rng(options.seed)
    run_of_row = np.arange(len(problem.targets)) * _RUNS // len(problem.targets)
    held_back = (rng.permutation(_RUNS) % 5 == 0)[run_of_row]
    results = []
    for seed in rng.integers(2**32, size=_RESTARTS):
        results.append(_train(problem, held_back, int(seed)))
        progress(len(results) / _RESTARTS)
    return problem.fit(NetworkModel, [], layers=min(results, key=lambda result: result[0])[1])


def _train(problem: Problem, held_back: BoolArray, seed: int) -> tuple[float, tuple[Layer, ...]]:
    """The least error on the rows held back, and the layers that gave it."""
    network = MLPRegressor(
        hidden_layer_sizes=_HIDDEN_UNITS,
        activation="tanh",
        solver="lbfgs",
        alpha=_WEIGHT_DECAY,
        max_iter=_STEPS_A_ROUND,
        tol=1e-7,
        warm_start=True,
        random_state=seed,
    )
    targets = problem.targets[:, 0] if problem.targets.shape[1] == 1 else problem.targets
    errors, layers = list[float](), []
    while len(errors) < _ROUNDS and (not errors or len(errors) - np.argmin(errors) <= _PATIENCE):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ConvergenceWarning)  # each round stops early on purpose
            network.fit(problem.features[~held_back], targets[~held_back])
        errors.append(
            float(np.mean((network.predict(problem.features[held_back]) - targets[held_back]) ** 2))
        )
        layers.append(network_layers(network))
    return min(errors), layers[np.argmin(errors)]


def network_layers(network: MLPRegressor) -> tuple[Layer, ...]:
    return tuple(
        Layer(weights=weights.tolist(), biases=biases.tolist())
        for weights, biases in zip(network.coefs_, network.intercepts_, strict=True)
    )
