"""Zero-lag smoothing, for recordings only: it needs samples from the future."""

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.emg.envelope import Smoother


def smooth_backwards(rectified: FloatArray, cutoff: float, rate: float) -> FloatArray:
    """The envelope's low-pass run from the end. The usual forward pass then cancels its lead."""
    smoother = Smoother(cutoff, 0.0, rate, rectified.shape[1])
    return np.maximum(smoother(rectified[::-1])[::-1], 0.0)
