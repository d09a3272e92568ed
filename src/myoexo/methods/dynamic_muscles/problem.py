"""One output of a dynamic muscle model, fitted by bounded non-linear least squares from the linear fit.

The vector holds the logarithms of the dynamics that the muscles share, and then the parameters, which
have the bounds and priors of the refined method.
"""

from dataclasses import dataclass, replace
from itertools import count

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import least_squares

from myoexo.arrays import BoolArray, FloatArray
from myoexo.emg.envelope import EnvelopeSettings
from myoexo.estimators.muscle_model import stack_muscles
from myoexo.methods.common.muscle_parameters import Bounds, OutputProblem, ParameterSet
from myoexo.methods.common.priors import refined_prior
from myoexo.methods.common.training import TrainingSet
from myoexo.methods.linear import linear_bounds, solve_linear
from myoexo.muscles.activation import ActivationCurve
from myoexo.muscles.cross_bridge import CrossBridgeElement
from myoexo.muscles.dynamic_hill import HillElement
from myoexo.muscles.geometry import angle_powers
from myoexo.muscles.tendon import MuscleTendon
from myoexo.progress import Progress

_LEAD_IN = 0.6  # s; run but not scored, while a muscle forgets how it started
_SCORED = 2.0  # s
_MOST_WINDOWS = 80
_SCORE_RATE = 40.0  # Hz

# A name, and its lowest, default and highest value.
Ranges = dict[str, tuple[float, float, float]]

_CURVE_PARAMETERS = ("shape", "rest", "optimal_length", "width", "passive_scale")
_PARAMETERS = (*_CURVE_PARAMETERS, "strength", "posture")
# The share of the variance that pays for one standard deviation: for the dynamics, half of their range.
_PRIOR_WEIGHT = 1e-3
# Of a parameter's range. Long, because the threshold acts in jumps.
_DIFFERENCE_STEP = 0.01
_MOST_EVALUATIONS = 12


@dataclass(frozen=True)
class Windows:
    """Short pieces of the training data side by side, so that a model with memory steps through all at once.

    Signals are (steps, windows, columns), `rate` is (windows, 1) and `scored` is (steps, windows).
    """

    excitation: FloatArray
    angles: FloatArray
    targets: FloatArray
    rate: FloatArray
    scored: BoolArray


def cut_windows(training: TrainingSet, envelope: EnvelopeSettings) -> Windows:
    """Windows that tile the data, or an even spread of them if there is much."""
    fastest = max(stretch.amplitude.rate for stretch in training.stretches)
    lead_in, length = round(_LEAD_IN * fastest), max(1, round(_SCORED * fastest))
    starts = [
        (index, start)
        for index, stretch in enumerate(training.stretches)
        for start in range(0, len(stretch.trial), length)
    ]
    if len(starts) > _MOST_WINDOWS:
        # Steps of the golden ratio cannot fall into step with a protocol's repeats, as a stride would.
        order = np.argsort(np.arange(len(starts)) * (5**0.5 - 1) / 2 % 1)
        starts = [starts[each] for each in sorted(order[:_MOST_WINDOWS])]
    excitation = {index: training.excitation(training.stretches[index], envelope) for index in dict(starts)}
    offsets, parts, rates = np.arange(-lead_in, length), [], []
    for index, start in starts:
        stretch, rows = training.stretches[index], start + offsets
        stride = max(1, round(stretch.amplitude.rate / _SCORE_RATE))
        scored = (offsets >= 0) & (rows < len(stretch.trial)) & (offsets % stride == 0)
        rows = np.clip(rows, 0, len(stretch.trial) - 1)
        parts.append((excitation[index][rows], stretch.angles[rows], stretch.targets[rows], scored))
        rates.append([stretch.amplitude.rate])
    signals, angles, targets, scored = (np.stack(column, axis=1) for column in zip(*parts, strict=True))
    return Windows(signals, angles, targets, np.array(rates), scored)


class DynamicProblem:
    def __init__(
        self,
        training: TrainingSet,
        windows: Windows,
        output: str,
        element: type[HillElement | CrossBridgeElement],
        ranges: Ranges,
    ) -> None:
        layout, scored = training.layout, windows.scored
        self.static = static = OutputProblem(layout, output, windows.angles[scored])
        self._windows, self._element, self._names = windows, element, list(ranges)
        self._target = windows.targets[scored][:, layout.outputs.index(output)]
        self._scale = 1 / ((np.std(self._target) or 1.0) * np.sqrt(len(self._target)))
        actuators = list(static.model({}).actuators.values())
        muscles = stack_muscles(actuators, [static.joint] * len(actuators), layout)
        if muscles is None:
            raise TypeError("a dynamic fit needs a limb with muscles")
        powers = angle_powers(windows.angles, *layout.limb.ranges)
        self._muscles, self._paths = muscles, powers @ muscles.length
        self._moment_arms = (powers[scored] @ muscles.moment_arm).T

        excitation, linear = windows.excitation[scored], linear_bounds(static, training.mvc_measured)
        first = solve_linear(static, excitation, self._target, linear)
        prior = refined_prior(static, first, linear, excitation, self._target)
        low, high = (
            {key: side[key] for key in _PARAMETERS} for side in (prior.bounds.low, prior.bounds.high)
        )
        self.bounds = Bounds(low, high)
        self._low, self._start, self._high = (
            np.concatenate([dynamics, self.bounds.pack(params)])
            for dynamics, params in zip(
                np.log(list(ranges.values())).T, (low, static.defaults | first, high), strict=True
            )
        )
        self._spans = (self._high - self._low)[: len(ranges) + len(_CURVE_PARAMETERS) * len(actuators)]
        kept = self.bounds.pack(prior.bounds.unpack(np.arange(len(prior.centre), dtype=float))).astype(int)
        self._centre = np.concatenate([self._start[: len(ranges)], prior.centre[kept]])
        whitening = block_diag(np.diag(2 / self._spans[: len(ranges)]), prior.whitening[np.ix_(kept, kept)])
        self._prior = _PRIOR_WEIGHT**0.5 * whitening

    def _split(self, vectors: FloatArray) -> tuple[ParameterSet, ParameterSet]:
        dynamics = {name: np.exp(vectors[..., index]) for index, name in enumerate(self._names)}
        return dynamics, self.bounds.unpack(vectors[..., len(dynamics) :])

    def _terms(self, vectors: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Torque for each unit of strength, and in all: (candidates, actuators, scored rows)."""
        windows, (dynamics, params) = self._windows, self._split(vectors)
        constants = {name: values[:, None, None] for name, values in dynamics.items()}
        muscles = replace(self._muscles, **{key: params[key][:, None] for key in ("optimal_length", "width")})
        curve = ActivationCurve(params["shape"][:, None], params["rest"][:, None])
        element = self._element(constants, curve, windows.rate)
        unit = MuscleTendon(muscles, element, constants["tendon_strain"], float(windows.rate.max()))
        steps = zip(windows.excitation[..., self.static.columns], self._paths, windows.scored, strict=True)
        forces = np.concatenate([unit.step(drive, path)[:, scored] for drive, path, scored in steps], axis=1)
        active = forces.swapaxes(1, 2) * self._moment_arms
        passive = self.static.terms(params, windows.excitation[windows.scored])[1]
        return active, active * params["strength"][..., None] + passive

    def residuals(self, vector: FloatArray) -> FloatArray:
        posture = self.static.posture_design @ self._split(vector)[1]["posture"]
        errors = self._terms(vector[None])[1][0].sum(axis=0) + posture - self._target
        return np.concatenate([errors * self._scale, self._prior @ (vector - self._centre)])

    def jacobian(self, vector: FloatArray) -> FloatArray:
        """Muscles add up, so stepping one parameter in all of them at once gives a column for each."""
        shared, steps = len(self._names), _DIFFERENCE_STEP * self._spans
        groups = [
            *np.arange(shared)[:, None],
            *np.split(np.arange(shared, len(steps)), len(_CURVE_PARAMETERS)),
        ]
        candidates = np.tile(vector, (1 + len(groups), 1))
        for candidate, group in zip(candidates[1:], groups, strict=True):
            candidate[group] += steps[group]
        active, torques = self._terms(candidates)
        changes = torques[1:] - torques[0]
        slopes = np.concatenate([changes[:shared].sum(axis=1), *changes[shared:]]) / steps[:, None]
        columns = np.concatenate([slopes, active[0], self.static.posture_design.T])
        return np.vstack([columns.T * self._scale, self._prior])

    def solve(self, progress: Progress) -> tuple[dict[str, float], ParameterSet]:
        calls = count()

        def residuals(vector: FloatArray) -> FloatArray:
            progress(next(calls) / _MOST_EVALUATIONS)
            return self.residuals(vector)

        # The solver crawls away from a bound that it starts on.
        margin = 0.01 * np.nan_to_num(self._high - self._low, posinf=0.0)
        start, bounds = np.clip(self._start, self._low + margin, self._high - margin), (self._low, self._high)
        result = least_squares(
            residuals, start, self.jacobian, bounds, x_scale="jac", ftol=3e-3, max_nfev=_MOST_EVALUATIONS
        )
        dynamics, params = self._split(result.x)
        return {name: float(value) for name, value in dynamics.items()}, params
