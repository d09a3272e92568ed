"""The cost and the held-out accuracy of the three fits."""

import random
import time
from collections.abc import Callable, Iterator

import numpy as np
from deap import algorithms, base, creator, tools
from pairs import Row, side_by_side

from myoexo.calibration.scores import evaluate
from myoexo.emg.envelope import Rectifier, Smoother, normalise
from myoexo.estimators.profile import Profile
from myoexo.methods import genetic
from myoexo.methods.common.interface import CalibrationOptions, Fit
from myoexo.methods.common.muscle_parameters import Bounds, OutputProblem
from myoexo.methods.common.training import Samples, TrainingSet, training_set
from myoexo.methods.linear import assemble, linear_solutions, linear_system
from myoexo.methods.refined import fit_refined
from myoexo.progress import no_progress
from myoexo.recordings.recording import Recording
from myoexo.sim.recordings import SimulatedRecordings

POPULATION = 60


def all_samples(profile: Profile, recordings: list[Recording]) -> Samples:
    """Envelopes at the full rate of the EMG."""
    parts, envelope, channels = [], profile.envelope, len(profile.channels)
    for each in recordings:
        rectified = Rectifier(envelope, each.rate, channels)(each.signals("emg", profile.channels))
        smooth = Smoother(envelope.low_pass, envelope.delay, each.rate, channels)(rectified)
        signals = each.signals("angle", profile.joints), each.table(profile.outputs), each.trial
        parts.append((normalise(smooth, np.array(profile.mvc)), *signals))
    return Samples(*map(np.concatenate, zip(*parts, strict=True)))


def linear_row(profile: Profile, recordings: SimulatedRecordings) -> Row:
    forty = recordings.training + recordings.validation
    training, samples = training_set(profile, forty), all_samples(profile, forty)
    systems = [
        linear_system(
            OutputProblem(profile.wiring.layout, output, samples.angles), samples.excitation, target
        )
        for output, target in zip(profile.outputs, samples.targets.T, strict=True)
    ]
    stride = round(forty[0].rate / 50)
    ours, baseline = side_by_side(
        lambda: linear_solutions(training, samples.take(slice(None, None, stride))),
        lambda: [np.linalg.lstsq(design.T, torque, rcond=None) for design, torque in systems],
        repeats=3,
    )
    return Row(
        "linear fit, 40 trials", ours, "numpy.linalg.lstsq", baseline, 1.0, "ours builds its matrices too"
    )


def plain_deap(cost: Callable, bounds: Bounds, evaluations: int) -> np.ndarray:
    """DEAP as its tutorial has it: one individual at a time."""
    low, high = bounds.pack(bounds.low), bounds.pack(bounds.high)
    unit, spent = {"eta": 20.0, "low": 0.0, "up": 1.0}, 0
    toolbox = base.Toolbox()
    toolbox.register("mate", tools.cxSimulatedBinaryBounded, **unit)
    toolbox.register("mutate", tools.mutPolynomialBounded, indpb=2 / len(low), **unit)
    population = [creator.Individual(random.random() for _ in low) for _ in range(POPULATION)]
    best = tools.HallOfFame(1)
    while spent < evaluations:
        for individual in (each for each in population if not each.fitness.valid):
            individual.fitness.values = (float(cost(low + np.array(individual) * (high - low))),)
            spent += 1
        best.update(population)
        population = algorithms.varAnd(tools.selTournament(population, POPULATION, 3), toolbox, 0.9, 0.3)
    return low + np.array(best[0]) * (high - low)


def plain_genetic(training: TrainingSet, samples: Samples, evaluations: list[int]) -> Fit:
    creator.create("Cost", base.Fitness, weights=(-1.0,))
    creator.create("Individual", list, fitness=creator.Cost)
    random.seed(0)
    solutions = []
    for (problem, linear, _), target, budget in zip(
        linear_solutions(training, samples), samples.targets.T, evaluations, strict=True
    ):
        bounds = genetic.genetic_bounds(problem, linear, training.mvc_measured, float(np.ptp(target)))
        best = plain_deap(genetic.rms_cost(problem, bounds, samples.excitation, target), bounds, budget)
        solutions.append((problem, bounds.unpack(best), bounds))
    return assemble(solutions, training.envelope)


def nonlinear_rows(profile: Profile, recordings: SimulatedRecordings) -> Iterator[Row]:
    training, options = training_set(profile, recordings.training), CalibrationOptions()

    def measure(method: Callable[[], Fit]) -> tuple[Fit, float, str]:
        started = time.process_time()
        fit = method()
        seconds = time.process_time() - started
        scores = evaluate(
            profile.changed(model=fit.model, envelope=fit.envelope), recordings.validation
        ).scores
        return fit, seconds, "/".join(f"{score.r2:.3f}" for score in scores.values())

    fit, ours, our_r2 = measure(lambda: genetic.fit_genetic(training, options, no_progress))
    budgets = [int(each.value) for each in fit.parameters if each.name == "evaluations"]
    samples = all_samples(profile, recordings.training)
    _, plain, plain_r2 = measure(lambda: plain_genetic(training, samples, budgets))
    yield Row(
        "genetic fit", ours, "DEAP, one at a time", plain, 0.1, f"held-out R² {our_r2} against {plain_r2}"
    )
    _, refined, refined_r2 = measure(lambda: fit_refined(training, options, no_progress))
    yield Row(
        "refined fit", refined, "our genetic fit", ours, 1 / 3, f"held-out R² {refined_r2} against {our_r2}"
    )
