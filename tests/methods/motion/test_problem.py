import numpy as np
from support.arm_data import simulated_sweep_fit, swept

from myoexo.methods.common.training import training_set
from myoexo.methods.motion.fit import Objective
from myoexo.methods.motion.model import MotionModel
from myoexo.methods.motion.rows import Rows


def somewhere():
    training = training_set(simulated_sweep_fit(), swept()[1].training)
    objective = Objective(training, 0.3)
    spread = np.sqrt(np.diag(np.linalg.inv(objective.precision)))
    vector = objective.centre + 0.2 * spread * np.random.default_rng(0).normal(size=len(spread))
    return training, objective, np.clip(vector, objective.low, objective.high), spread


def test_the_gradient_matches_finite_differences():
    _, objective, vector, spread = somewhere()
    gradient = 2 * objective.normal_equations(vector)[1]
    steps = np.diag(1e-6 * spread)[2:]
    differences = [(objective.cost(vector + step) - objective.cost(vector - step)) / 2e-6 for step in steps]
    np.testing.assert_allclose((gradient * spread)[2:], differences, rtol=1e-3, atol=0.01)


def test_the_fit_minimises_the_errors_of_the_model_that_runs():
    training, objective, vector, _ = somewhere()
    solved = [(each, vector[own]) for each, own in zip(objective.problems, objective.columns, strict=True)]
    outputs = dict(zip(training.layout.outputs, (each.model(own) for each, own in solved), strict=True))
    stretch, rows = training.stretches[-1], Rows(training)
    function = MotionModel(axes=objective.basis.axes, outputs=outputs).function(training.layout, 200.0)
    live = (np.subtract(*function(training.excitation(stretch), stretch.angles)) - stretch.targets)[20::10]
    for (problem, own), errors in zip(solved, live.T, strict=True):
        scaled = problem.errors(own, rows.excitation(training.envelope))[-len(errors) :]
        ratios = (scaled / errors)[~rows.limp[-len(errors) :]]
        np.testing.assert_allclose(ratios, ratios[0], rtol=1e-6)
