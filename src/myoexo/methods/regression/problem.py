"""The scaled, decimated rows that every regression is fitted to."""

from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from myoexo.arrays import FloatArray, IntArray
from myoexo.emg.envelope import EnvelopeSettings
from myoexo.errors import MyoexoError
from myoexo.estimators.profile import Parameter
from myoexo.methods.common.interface import CalibrationOptions, Fit
from myoexo.methods.common.training import Samples, TrainingSet
from myoexo.methods.regression.model import Ranges, RegressionModel, Scaler

FOLDS = 8
_DECIMATED_RATE = 10.0  # Hz; the paper keeps one sample in 100 at 1 kHz
_FEWEST_ROWS, _MOST_ROWS = 300, 1200
_REST_PERCENTILE = 2.0
_LEAST_EXCITATION_SPAN = 1e-6
_LEAST_ANGLE_SPAN = 0.15  # rad; less is sway within one pose, which follows the torque and would leak it
_CUTOFF_FACTORS = (1.0, 0.7, 0.5, 0.35, 0.25)
_DELAYS = (0.0, 0.04, 0.08, 0.12)  # s
_WORTH_MORE_LAG = 1.03  # the ratio of squared errors


@dataclass(frozen=True)
class Problem:
    """(rows, features) and (rows, outputs), each column scaled to 0..1, in the order of time."""

    features: FloatArray
    targets: FloatArray
    feature_ranges: Ranges
    target_ranges: Ranges
    envelope: EnvelopeSettings

    @property
    def folds(self) -> IntArray:
        """Each row's fold. Neighbouring rows are near copies, so a fold is one unbroken run."""
        return np.arange(len(self.targets)) * FOLDS // len(self.targets)

    def fit(self, kind: type[RegressionModel], chosen: list[Parameter], **numbers: Any) -> Fit:
        model = kind(features=self.feature_ranges, targets=self.target_ranges, **numbers)
        return Fit(model, self.envelope, tuple(chosen))


def chosen_value(output: str, name: str, value: float) -> Parameter:
    """A value that cross-validation picked, for the report."""
    return Parameter(output=output, name=name, value=value, default=value)


def regression_problem(training: TrainingSet, options: CalibrationOptions) -> Problem:
    envelope = choose_envelope(training, options.max_lag)
    rate = max(_DECIMATED_RATE, _FEWEST_ROWS / training.duration)
    samples = training.samples(envelope, rate=rate, most=_MOST_ROWS)
    if len(samples) < 4 * FOLDS:
        raise MyoexoError(
            f"a regression needs {4 * FOLDS} samples or more, not {len(samples)}; record longer"
        )
    features = _feature_ranges(samples)
    targets = Ranges(low=samples.targets.min(axis=0).tolist(), high=samples.targets.max(axis=0).tolist())
    scaled = Scaler(features).scale(np.hstack([samples.excitation, samples.angles]))
    return Problem(scaled, Scaler(targets).scale(samples.targets), features, targets, envelope)


def _feature_ranges(samples: Samples) -> Ranges:
    low = np.hstack([np.percentile(samples.excitation, _REST_PERCENTILE, axis=0), samples.angles.min(axis=0)])
    high = np.hstack([samples.excitation.max(axis=0), samples.angles.max(axis=0)])
    least = [_LEAST_EXCITATION_SPAN] * samples.excitation.shape[1]
    least += [_LEAST_ANGLE_SPAN] * samples.angles.shape[1]
    return Ranges(low=low.tolist(), high=np.where(high - low < least, low, high).tolist())


def choose_envelope(training: TrainingSet, max_lag: float) -> EnvelopeSettings:
    """The quickest smoothing and delay with which a linear fit does nearly as well as with any.

    The paper's filter has no lag. A causal one has to trade noise against lag, and the balance differs
    between a laboratory amplifier and an armband.
    """
    start = training.envelope
    slower = [
        start.changed(low_pass=start.low_pass * factor, delay=delay)
        for factor, delay in product(_CUTOFF_FACTORS, _DELAYS)
        if start.low_pass * factor >= 0.5
    ]
    candidates = [start, *(each for each in slower if each.lag <= max_lag)]
    errors = np.array([_linear_error(training.samples(each, most=4000)) for each in candidates])
    good = [
        each for each, error in zip(candidates, errors, strict=True) if error <= _WORTH_MORE_LAG * min(errors)
    ]
    return min(good, key=lambda each: each.lag)


def _linear_error(samples: Samples) -> float:
    design = np.column_stack([samples.excitation, samples.angles, np.ones(len(samples))])
    residual = samples.targets - design @ np.linalg.lstsq(design, samples.targets, rcond=None)[0]
    return float(np.mean(residual.var(axis=0) / np.maximum(samples.targets.var(axis=0), 1e-300)))
