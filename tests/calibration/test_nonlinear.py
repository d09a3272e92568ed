import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.arm_data import all_altered, fit, r2, simulated, simulated_fit

from myoexo.calibration.calibrate import CalibrationOptions, calibrate, training_set
from myoexo.calibration.evolution import EvolutionSettings, evolve
from myoexo.calibration.genes import OutputProblem
from myoexo.calibration.genetic import genetic_bounds
from myoexo.calibration.prior_weight import choose_weight, validation_groups
from myoexo.calibration.quick import recalibrate
from myoexo.calibration.refined_objective import Objective
from myoexo.estimators.muscle_model import MuscleFunction
from myoexo.progress import Cancelled

LOW, HIGH = np.array([-1.0, 0.0, 2.0, 5.0]), np.array([1.0, 1.0, 3.0, 5.0])
SHORT = EvolutionSettings(population=12, generations=8)


def distance(population):
    return 1 + np.linalg.norm(population - [0.3, 7.0, 2.5, 5.0], axis=1) ** 2 - 36


def test_evolution_finds_a_minimum_on_a_bound_and_stops_by_either_rule():
    result = evolve(distance, LOW, LOW, HIGH, seed=0)
    assert result.best == pytest.approx([0.3, 1.0, 2.5, 5.0], abs=0.01)
    assert result.stopped_by == "tolerance"
    assert evolve(distance, LOW, LOW, HIGH, seed=0, settings=SHORT).stopped_by == "generations"


@given(st.integers(0, 2**32 - 1))
def test_every_gene_stays_in_bounds_and_a_seed_repeats(seed):
    def checked(population):
        assert ((population >= LOW) & (population <= HIGH)).all()
        return distance(population)

    before = random.getstate()
    first, second = (evolve(checked, 9 * HIGH, LOW, HIGH, seed=seed, settings=SHORT) for _ in range(2))
    assert first.best.tolist() == second.best.tolist()
    assert random.getstate() == before


@pytest.mark.parametrize(("output", "gene_count"), [("torque_shoulder", 50), ("torque_elbow", 25)])
def test_a_population_at_the_corners_of_its_bounds_equals_the_live_equations(output, gene_count):
    generator, layout = np.random.default_rng(0), simulated_fit().wiring.layout
    angles, excitation = generator.uniform(-1, 3.2, (40, 2)), generator.uniform(0, 3, (40, 4))
    problem = OutputProblem(layout, output, angles)
    bounds = genetic_bounds(problem, problem.defaults, True, 1.0)
    corners = np.where(
        generator.random((30, gene_count)) < 0.5, bounds.pack(bounds.low), bounds.pack(bounds.high)
    )
    together = problem.predict(bounds.unpack(corners), excitation)
    assert np.isfinite(together).all()
    for genes, torque in zip(corners, together, strict=True):
        models = dict(simulated_fit().model.outputs, **{output: problem.model(bounds.unpack(genes))})
        muscle, weight = MuscleFunction(list(models.values()), layout)(excitation, angles)
        np.testing.assert_allclose(torque, (muscle - weight)[:, layout.outputs.index(output)], atol=1e-9)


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


@pytest.mark.parametrize("method", ["linear", "refined"])
def test_max_lag_is_kept(method):
    body, recordings = simulated()
    assert (
        fit(body, recordings._replace(training=recordings.training[:1]), method, max_lag=0.04).lag < 0.04001
    )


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


@pytest.mark.parametrize("method", ["genetic", "refined"])
def test_a_fit_reports_progress_and_can_be_cancelled(method):
    seen = []

    def cancel_soon(fraction):
        seen.append(fraction)
        if len(seen) == 4:
            raise Cancelled

    with pytest.raises(Cancelled):
        calibrate(simulated()[1].training[:1], CalibrationOptions(method=method), progress=cancel_soon)
    assert seen == sorted(seen)
    assert 0 < seen[-1] < 1


@pytest.mark.parametrize("gains", [(2, 0.5, 0.5, 2), (0.5, 2, 2, 0.5)])
@pytest.mark.parametrize("method", ["linear", "refined"])
def test_one_pose_recovers_from_changed_electrode_gains(method, gains):
    earlier = simulated_fit(method)
    factors = {f"emg_{name}": gain for name, gain in zip(earlier.channels, gains, strict=True)}
    today = all_altered(simulated()[1], lambda columns: {k: gain * columns[k] for k, gain in factors.items()})
    # A full recalibration is blind to gains, so it scores as the earlier profile did on its own day.
    full = np.array(r2(earlier, simulated()[1].validation[1:]))
    assert min(r2(earlier, today.validation[1:]) / full) < 0.7
    assert min(r2(recalibrate(earlier, today.validation[:1]), today.validation[1:]) / full) > 0.95
