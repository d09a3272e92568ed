"""The gains γ of Zonnino and Sergi by least squares: equation 5 for msk, and equation 7 for nmsk.

The paper's rig bears the limb's weight. Here masses and offsets are unknown as well. They cannot join
equation 7, whose error vanishes if they hand all of the load to unmeasured muscles. So they minimise the
error of the predicted torque, with γ solved anew for each candidate.
"""

from typing import Literal

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import least_squares, lsq_linear

from myoexo.arrays import BoolArray, FloatArray
from myoexo.estimators.profile import Parameter
from myoexo.methods.common.interface import CalibrationOptions, Fit
from myoexo.methods.common.muscle_parameters import Bounds
from myoexo.methods.common.training import TrainingSet
from myoexo.methods.linear import linear_solutions
from myoexo.methods.shared_load.model import SharedLoadModel, muscle_activations, muscle_group
from myoexo.muscles.group import GroupPose
from myoexo.muscles.static_optimisation import share
from myoexo.progress import Progress

_GAIN_RANGE = (0.005, 10.0)
_MOST_SAMPLES = 2000
_MOST_EVALUATIONS = 15


def gain_design(pose: GroupPose, measured: BoolArray, excitation: FloatArray) -> FloatArray:
    """C_m·M as (..., rows × joints, measured muscles), from (..., rows, measured muscles) excitation."""
    design = pose.capacity[..., measured] * excitation[..., None, :]
    return design.reshape(*design.shape[:-3], -1, design.shape[-1])


def unmeasured_torque(pose: GroupPose, measured: BoolArray, torque: FloatArray) -> FloatArray:
    """τ̃ of equation 7: all passive torque, and the unmeasured muscles' optimal share of the rest."""
    passive = pose.torque(pose.passive)
    return passive + pose.torque(share(pose.capacity, torque - passive) * pose.active * ~measured)


def _fit(training: TrainingSet, kind: Literal["msk", "nmsk"], progress: Progress) -> Fit:
    layout, complete = training.layout, kind == "nmsk"
    group, samples = muscle_group(layout, kind), training.samples(most=_MOST_SAMPLES)
    pose, measured = group.at(samples.angles), np.isin(group.names, layout.inputs)
    names = [name for name in group.names if name in layout.inputs]
    excitation = samples.excitation[:, [layout.inputs.index(name) for name in names]]
    design = gain_design(pose, measured, excitation)
    passive = pose.torque(pose.passive) * complete
    problems, starts, bounds = zip(*linear_solutions(training, samples), strict=True)
    posture_design = block_diag(*(problem.posture_design for problem in problems))

    def muscle_torque(posture: FloatArray) -> FloatArray:
        return samples.targets - (posture_design @ posture).reshape(len(problems), -1).T

    def gains(torque: FloatArray) -> FloatArray:
        own = torque - unmeasured_torque(pose, measured, torque) if complete else torque
        return np.clip(lsq_linear(design, own.ravel(), _GAIN_RANGE, method="bvls").x, *_GAIN_RANGE)

    def errors(posture: FloatArray) -> FloatArray:
        progress(0.5)
        torque = muscle_torque(posture)
        activation = muscle_activations(pose, measured, excitation * gains(torque), complete)
        return (pose.torque(activation * pose.active) + passive - torque).ravel()

    posture = np.concatenate([params["posture"] for params in starts])
    if len(posture):
        low = np.concatenate([each.low["posture"] for each in bounds])
        high = np.concatenate([each.high["posture"] for each in bounds])
        posture = least_squares(
            errors, posture, bounds=(low, high), method="dogbox", ftol=1e-5, max_nfev=_MOST_EVALUATIONS
        ).x
    fitted = dict(zip(names, gains(muscle_torque(posture)).tolist(), strict=True))
    least, most = _GAIN_RANGE
    parameters = [
        Parameter(output="all", name=f"{name} gain", value=gain, default=1.0, low=least, high=most)
        for name, gain in fitted.items()
    ]
    outputs, edges = {}, np.cumsum([len(params["posture"]) for params in starts])[:-1]
    for problem, own, limits in zip(problems, np.split(posture, edges), bounds, strict=True):
        outputs[problem.output] = problem.model({"posture": own}).changed(actuators={})
        posture_limits = Bounds({"posture": limits.low["posture"]}, {"posture": limits.high["posture"]})
        parameters += problem.parameters({"posture": own}, posture_limits)
    return Fit(
        SharedLoadModel(kind=kind, gains=fitted, posture=outputs), training.envelope, tuple(parameters)
    )


def fit_msk(training: TrainingSet, options: CalibrationOptions, progress: Progress) -> Fit:
    return _fit(training, "msk", progress)


def fit_nmsk(training: TrainingSet, options: CalibrationOptions, progress: Progress) -> Fit:
    return _fit(training, "nmsk", progress)
