"""The genetic method of Buongiorno et al. 2018 (section 2.5.2): twelve genes a muscle, and the masses."""

from collections.abc import Callable

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError
from myoexo.estimators.profile import Parameter
from myoexo.methods.common.evolution import evolve
from myoexo.methods.common.interface import CalibrationOptions, Fit
from myoexo.methods.common.known_weight import with_weight_fixed
from myoexo.methods.common.muscle_parameters import (
    LENGTH_COEFFICIENTS,
    MOMENT_ARM_COEFFICIENTS,
    Bounds,
    OutputProblem,
    ParameterSet,
)
from myoexo.methods.common.training import TrainingSet
from myoexo.methods.linear import MASS_SCALE_RANGE, assemble, linear_solutions
from myoexo.progress import Progress, part_of

# From the paper.
_STRENGTH_RANGE = (0.7, 4.0)
_SHAPE_RANGE = (-3.0, 0.0)
# This project's choice, as a share of the default either way. The constant of a length is its whole path.
_LATITUDE = {
    "optimal_length": 0.2,
    "width": 0.4,
    **dict(zip(LENGTH_COEFFICIENTS, (0.03, 0.3, 0.3, 0.3), strict=True)),
    **dict.fromkeys(MOMENT_ARM_COEFFICIENTS, 0.3),
}
# A 5 Hz envelope has nothing new to say more often than this.
SAMPLE_RATE = 20.0  # Hz
MOST_SAMPLES = 2000


def genetic_bounds(problem: OutputProblem, linear: ParameterSet, mvc_measured: bool, spread: float) -> Bounds:
    """`spread` is the range of the target, which bounds a sensor's offset and the stiffness."""
    defaults = problem.defaults
    strength, ones = defaults["strength"], np.ones_like(defaults["strength"])
    if not mvc_measured:
        # An excitation of 1 is then no maximal effort, so the anatomy's strength means nothing.
        strength = linear["strength"] / np.sqrt(np.prod(_STRENGTH_RANGE))
    low = {"strength": _STRENGTH_RANGE[0] * strength, "shape": _SHAPE_RANGE[0] * ones}
    high = {"strength": _STRENGTH_RANGE[1] * strength, "shape": _SHAPE_RANGE[1] * ones}
    for gene, latitude in _LATITUDE.items():
        room = latitude * np.abs(defaults[gene])
        low[gene], high[gene] = defaults[gene] - room, defaults[gene] + room
    is_mass = defaults["posture"] > 0
    low["posture"] = np.where(is_mass, MASS_SCALE_RANGE[0], linear["posture"] - spread / 2)
    high["posture"] = np.where(is_mass, MASS_SCALE_RANGE[1], linear["posture"] + spread / 2)
    return Bounds(low, high)


def rms_cost(
    problem: OutputProblem, bounds: Bounds, excitation: FloatArray, target: FloatArray
) -> Callable[[FloatArray], FloatArray]:
    """Equation 7, for a whole population."""

    def cost(population: FloatArray) -> FloatArray:
        errors = problem.predict(bounds.unpack(population), excitation) - target
        return np.sqrt(np.einsum("...i,...i->...", errors, errors) / len(target))

    return cost


def fit_genetic(training: TrainingSet, options: CalibrationOptions, progress: Progress) -> Fit:
    limb = training.layout.limb
    if not limb.muscles:
        raise MyoexoError(f"the genetic method fits anatomy, and {limb.name} has none; use --method refined")
    training = with_weight_fixed(training)
    samples = training.samples(rate=SAMPLE_RATE, most=MOST_SAMPLES)
    starts, solutions, counts = linear_solutions(training, samples), [], []
    for index, ((problem, linear, _), target) in enumerate(zip(starts, samples.targets.T, strict=True)):
        bounds = genetic_bounds(problem, linear, training.mvc_measured, float(np.ptp(target)))
        evolution = evolve(
            rms_cost(problem, bounds, samples.excitation, target),
            bounds.pack(problem.defaults | linear),
            bounds.pack(bounds.low),
            bounds.pack(bounds.high),
            seed=options.seed + index,
            progress=part_of(progress, index, len(starts)),
        )
        solutions.append((problem, bounds.unpack(evolution.best), bounds))
        counts.append(
            Parameter(output=problem.output, name="evaluations", value=evolution.evaluations, default=0)
        )
    return assemble(solutions, training.envelope, counts)
