"""Excerpts of the training data on one even time base, for fitting a filter's time constants."""

from dataclasses import dataclass

import numpy as np

from myoexo.arrays import FloatArray, IntArray
from myoexo.calibration.training import TrainingSet

RATE = 50.0  # Hz
_LEAD_IN = 25  # samples in which a filter forgets the excerpt before
_LENGTH = 120
_DECIMATION = 5
_MOST_EXCERPTS = 32


@dataclass(frozen=True)
class Excerpts:
    """`excitation` is undelayed, with the excerpts end to end; angles and targets are those of its `rows`."""

    excitation: FloatArray
    rows: IntArray
    angles: FloatArray
    targets: FloatArray


def take_excerpts(training: TrainingSet, seed: int) -> Excerpts:
    """All of a short training set, or a random part of a long one."""
    lengths = [len(stretch.trial) / stretch.amplitude.rate * RATE for stretch in training.stretches]
    starts = [(index, start) for index, end in enumerate(lengths) for start in range(0, int(end), _LENGTH)]
    chosen = [
        starts[index] for index in np.random.default_rng(seed).permutation(len(starts))[:_MOST_EXCERPTS]
    ]
    undelayed = training.envelope.changed(delay=0.0)
    parts, so_far = [], 0
    for index in sorted({index for index, _ in chosen}):
        stretch = training.stretches[index]
        signals = (training.excitation(stretch, undelayed), stretch.angles, stretch.targets)
        for start in sorted(start for other, start in chosen if other == index):
            ticks = np.arange(start - _LEAD_IN, min(start + _LENGTH, int(lengths[index])))
            source = np.clip(np.round(ticks * stretch.amplitude.rate / RATE), 0, len(stretch.trial) - 1)
            excitation, angles, targets = (signal[source.astype(int)] for signal in signals)
            scored = np.arange(_LEAD_IN, len(ticks), _DECIMATION)
            parts.append((excitation, so_far + scored, angles[scored], targets[scored]))
            so_far += len(ticks)
    return Excerpts(*(np.concatenate(column) for column in zip(*parts, strict=True)))
