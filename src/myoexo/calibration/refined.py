"""The refined method: bounded non-linear least squares from the linear fit, with priors near anatomy.

    minimise  Σ over outputs of  mean(error²) / var(target)  +  weight · ‖whitening · (genes − centre)‖²

The envelope's smoothing and delay are fitted too. Each output's weight is chosen by cross-validation.
"""

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.calibration.fit import CalibrationOptions, Fit, Parameter
from myoexo.calibration.linear import assemble
from myoexo.calibration.prior_weight import choose_weight, validation_groups
from myoexo.calibration.refined_objective import LEAST_LAG, Objective
from myoexo.calibration.training import TrainingSet
from myoexo.progress import Progress, part_of

_FIRST_WEIGHT = 1e-3
_WEIGHTS = np.logspace(-4, -2, 5)


def fit_refined(training: TrainingSet, options: CalibrationOptions, progress: Progress) -> Fit:
    objective, outputs = Objective(training, options.max_lag), training.wiring.outputs
    vector = objective.solve(objective.start, [_FIRST_WEIGHT] * len(outputs), part_of(progress, 0, 2))
    weights = _cross_validated_weights(objective, vector)
    vector = objective.solve(vector, weights, part_of(progress, 1, 2))
    envelope, bounds = objective.envelope(*vector[:2]), [prior.bounds for prior in objective.priors]
    solutions = list(zip(objective.problems, objective.genes(vector), bounds, strict=True))
    lag = Parameter(
        output="all",
        name="lag",
        value=envelope.lag,
        default=training.envelope.lag,
        low=LEAST_LAG,
        high=options.max_lag,
    )
    chosen = (
        Parameter(output=output, name="prior weight", value=weight, default=_FIRST_WEIGHT)
        for output, weight in zip(outputs, weights, strict=True)
    )
    return assemble(solutions, envelope, (lag, *chosen))


def _cross_validated_weights(objective: Objective, vector: FloatArray) -> list[float]:
    groupings, errors = validation_groups(objective.samples), objective.errors(vector)
    jacobians = objective.jacobian(vector).reshape(*errors.shape, -1)
    return [
        choose_weight(
            error, jacobian[:, own], groupings, prior.whitening, vector[own] - prior.centre, _WEIGHTS
        )
        for error, jacobian, prior, own in zip(
            errors, jacobians, objective.priors, objective.columns, strict=True
        )
    ]
