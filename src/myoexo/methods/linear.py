"""The linear method of Buongiorno et al. 2018 (section 2.5.3), by bounded least squares."""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy.optimize import lsq_linear

from myoexo.arrays import FloatArray
from myoexo.emg.envelope import EnvelopeSettings
from myoexo.estimators.muscle_model import MuscleModel
from myoexo.estimators.profile import Parameter
from myoexo.methods.common.interface import CalibrationOptions, Fit
from myoexo.methods.common.known_weight import with_weight_fixed
from myoexo.methods.common.muscle_parameters import Bounds, OutputProblem, ParameterSet
from myoexo.methods.common.training import Samples, TrainingSet
from myoexo.progress import Progress

# Wide, since one muscle stands for its synergists, and a patient may be very weak.
_STRENGTH_RANGE = (0.05, 10.0)
# Without an MVC an excitation of 1 may be a slight effort.
_LEAST_STRENGTH_WITHOUT_MVC = 0.005
MASS_SCALE_RANGE = (0.3, 2.0)
# Where the data cannot tell two parameters apart, this keeps them near their defaults.
_RIDGE = 1e-6


def linear_bounds(problem: OutputProblem, mvc_measured: bool) -> Bounds:
    strength, is_mass = problem.defaults["strength"], problem.defaults["posture"] > 0
    least, most = _STRENGTH_RANGE[0] if mvc_measured else _LEAST_STRENGTH_WITHOUT_MVC, _STRENGTH_RANGE[1]
    unbounded = np.full_like(strength, np.inf)
    return Bounds(
        low={
            "strength": least * strength if problem.has_anatomy else -unbounded,
            "posture": np.where(is_mass, MASS_SCALE_RANGE[0], -np.inf),
        },
        high={
            "strength": most * strength if problem.has_anatomy else unbounded,
            "posture": np.where(is_mass, MASS_SCALE_RANGE[1], np.inf),
        },
    )


def linear_system(
    problem: OutputProblem, excitation: FloatArray, target: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Equations 11 and 12 as a (parameters, rows) design and the torque that it has to explain."""
    active, passive = problem.terms({}, excitation)
    design = np.concatenate([active, problem.posture_design.T])
    return design, target - np.broadcast_to(passive, active.shape).sum(axis=0)


def solve_linear(
    problem: OutputProblem, excitation: FloatArray, target: FloatArray, bounds: Bounds
) -> ParameterSet:
    design, torque = linear_system(problem, excitation, target)
    default, gram = bounds.pack(problem.defaults), design @ design.T
    scale = np.sqrt(np.diag(gram))
    scale[scale == 0] = 1.0
    # The normal equations shrink the problem to one row a parameter, whatever the amount of data.
    root = np.linalg.cholesky(gram / np.outer(scale, scale) + _RIDGE * np.eye(len(scale)))
    right = np.linalg.solve(root, design @ (torque - default @ design) / scale)
    low, high = bounds.pack(bounds.low), bounds.pack(bounds.high)
    change = lsq_linear(root.T, right, ((low - default) * scale, (high - default) * scale), method="bvls").x
    return bounds.unpack(np.clip(default + change / scale, low, high))


def assemble(
    solutions: Sequence[tuple[OutputProblem, ParameterSet, Bounds]],
    envelope: EnvelopeSettings,
    further: Iterable[Parameter] = (),
) -> Fit:
    model = MuscleModel(outputs={problem.output: problem.model(params) for problem, params, _ in solutions})
    parameters = [
        each for problem, params, bounds in solutions for each in problem.parameters(params, bounds)
    ]
    return Fit(model, envelope, (*parameters, *further))


def linear_solutions(
    training: TrainingSet, samples: Samples
) -> list[tuple[OutputProblem, ParameterSet, Bounds]]:
    layout, solutions = training.layout, []
    for output, target in zip(layout.outputs, samples.targets.T, strict=True):
        problem = OutputProblem(layout, output, samples.angles)
        bounds = linear_bounds(problem, training.mvc_measured)
        solutions.append((problem, solve_linear(problem, samples.excitation, target, bounds), bounds))
    return solutions


def fit_linear(training: TrainingSet, options: CalibrationOptions, progress: Progress) -> Fit:
    training = with_weight_fixed(training)
    return assemble(linear_solutions(training, training.samples()), training.envelope)
