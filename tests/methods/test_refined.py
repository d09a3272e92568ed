import numpy as np
from support.arm_data import r2, simulated, simulated_fit

from myoexo.methods.common.training import training_set
from myoexo.methods.refined import Objective, choose_weight, validation_groups


def test_refined_beats_linear_on_held_out_trials():
    validation = simulated()[1].validation
    assert (np.array(r2(simulated_fit("refined"), validation)) > r2(simulated_fit(), validation)).all()


def test_the_jacobian_matches_one_gene_at_a_time():
    objective = Objective(training_set(simulated_fit(), simulated()[1].training[:2]), max_lag=0.3)
    jacobian = objective.jacobian(objective.start)
    for index in range(2, len(objective.start)):
        step = 1e-4 * objective.spread * (np.arange(len(objective.start)) == index)
        slope = (objective.errors(objective.start + step) - objective.errors(objective.start)).ravel() / step[
            index
        ]
        np.testing.assert_allclose(jacobian[:, index], slope, atol=1e-7 / objective.spread[index])


def test_cross_validation_equals_refitting_a_ridge_regression():
    generator, weights = np.random.default_rng(1), np.logspace(-2, 3, 11)
    design, groups = generator.normal(size=(40, 12)), np.arange(40) % 4
    target = design @ generator.normal(0, 0.3, 12) + generator.normal(size=40)

    def error(weight, group):
        kept = groups != group
        solution = np.linalg.solve(
            design[kept].T @ design[kept] + weight * np.eye(12), target[kept] @ design[kept]
        )
        return np.sum((design[~kept] @ solution - target[~kept]) ** 2)

    best = min(weights, key=lambda weight: sum(error(weight, group) for group in range(4)))
    assert weights[0] < best < weights[-1]
    assert (
        choose_weight(design @ np.ones(12) - target, design, [groups], np.eye(12), np.ones(12), weights)
        == best
    )


def test_whole_poses_and_whole_trials_are_left_out():
    samples = training_set(simulated_fit(), simulated()[1].training).samples()
    by_pose, by_trial = validation_groups(samples)
    assert (
        len({(*angles.round(3), group) for angles, group in zip(samples.angles, by_pose, strict=True)}) == 5
    )
    assert len(set(by_pose)) == 5
    assert len(set(zip(samples.trial, by_trial, strict=True))) == len(set(samples.trial))
