"""The resting and maximal amplitude of rectified EMG, unmoved by spikes."""

import math
from collections.abc import Sequence

import numpy as np
import scipy

from myoexo.arrays import FloatArray

_WINDOW = 0.05  # s; longer than the high-pass rings, shorter than any contraction
_SPIKE_RATIO = 6.0
_SUSTAINED_WINDOWS = 11


def block_means(values: FloatArray, size: int) -> FloatArray:
    """Means over `size` rows at a time; a shorter remainder is dropped."""
    blocks = len(values) // size
    return values[: blocks * size].reshape(blocks, size, *values.shape[1:]).mean(axis=1)


def _window_samples(samples: int, rate: float) -> int:
    return min(samples, max(1, round(_WINDOW * rate)))


def window_levels(rectified: FloatArray, rate: float) -> FloatArray:
    """Mean amplitude in successive 50 ms windows."""
    return block_means(rectified, _window_samples(len(rectified), rate))


def remove_spikes(rectified: FloatArray, rate: float, ringing: float = 0.0) -> int:
    """Flatten, in place, each window that towers over its neighbours, and count them.

    This looks ahead, so it is for calibration data only. `ringing` is the time constant, in seconds, of a
    filter that draws a spike out.
    """
    size = _window_samples(len(rectified), rate)
    levels = window_levels(rectified, rate)
    around = scipy.ndimage.median_filter(levels, size=(7, 1), mode="mirror")
    spikes = (levels > _SPIKE_RATIO * around) & (levels > np.percentile(levels, 90, axis=0)) & (around > 0)
    for window, channel in np.argwhere(spikes):
        # The next window holds the high-pass filter's ringing.
        level, end = around[window, channel], window + 2
        if ringing and window:
            level = min(level, float(np.median(levels[max(0, window - 3) : window, channel]))) or level
            end += math.ceil(ringing * math.log(levels[window, channel] / level) / _WINDOW)
        rectified[window * size : end * size, channel] = level
    return int(spikes.sum())


def peak_level(levels: Sequence[FloatArray]) -> FloatArray:
    """Each channel's highest level held for half a second, or for brief bursts their 98th percentile."""
    held = [
        scipy.ndimage.median_filter(part, size=(_SUSTAINED_WINDOWS, 1), mode="mirror").max(axis=0)
        for part in levels
    ]
    return np.max([*held, np.percentile(np.concatenate(levels), 98, axis=0)], axis=0)


def resting_level(levels: Sequence[FloatArray]) -> FloatArray:
    """Each channel's level in its quietest moments."""
    return np.percentile(np.concatenate(levels), 5, axis=0)
