"""Training data as short windows side by side, so that a model with memory steps through all at once."""

from dataclasses import dataclass

import numpy as np

from myoexo.arrays import BoolArray, FloatArray
from myoexo.calibration.training import TrainingSet
from myoexo.emg.envelope import EnvelopeSettings

_LEAD_IN = 0.6  # s; run but not scored, while a muscle forgets how it started
_SCORED = 2.0  # s
_MOST_WINDOWS = 80
_SCORE_RATE = 40.0  # Hz


@dataclass(frozen=True)
class Windows:
    """Signals are (steps, windows, columns), `rate` is (windows, 1) and `scored` is (steps, windows)."""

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
