"""What a channel's numbers look like, where its label leaves a doubt."""

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.recordings.limits import LARGEST_VALUE

_FEWEST_SAMPLES, _SAMPLES_JUDGED = 20, 200_000
_MOST_STATES = 4


def _known(values: FloatArray) -> FloatArray:
    start = values[:_SAMPLES_JUDGED]
    return start[np.abs(start) < LARGEST_VALUE]


def steps_evenly(values: FloatArray) -> bool:
    """A counter or a steady clock, which may wrap around or miss a step."""
    steps = np.diff(_known(values))
    if len(steps) < _FEWEST_SAMPLES or (usual := np.median(steps)) <= 0:
        return False
    return bool(np.mean(np.abs(steps - usual) < 0.02 * usual) > 0.85)


def has_decimals(values: FloatArray) -> bool:
    return bool((_known(values) % 1).any())


def is_a_counter(values: FloatArray) -> bool:
    return not has_decimals(values) and steps_evenly(values)


def only_rises(values: FloatArray) -> bool:
    """Time stamps, which may jitter and repeat."""
    steps = np.diff(_known(values))
    return bool(len(steps) >= _FEWEST_SAMPLES and (steps >= 0).all() and np.mean(steps > 0) > 0.1)


def has_few_states(values: FloatArray) -> bool:
    """A status byte, a trigger or a constant."""
    known = _known(values)
    return len(known) >= _FEWEST_SAMPLES and len(np.unique(known)) <= _MOST_STATES


def is_rough(values: FloatArray) -> bool:
    """Raw EMG crosses its mean about every few samples. Angles, forces and switches stay on one side."""
    known = _known(values)
    if len(known) < _FEWEST_SAMPLES or has_few_states(known):
        return False
    return bool(np.mean(np.diff(known > np.median(known))) > 0.03)
