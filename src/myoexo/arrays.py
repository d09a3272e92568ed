"""Array types. Signals are (samples, channels)."""

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.int64]
BoolArray = NDArray[np.bool_]


def constant(value: float) -> FloatArray:
    """A number for the live path. NumPy converts a float at each use, which doubles a small operation."""
    number = np.array(value, dtype=float)
    number.flags.writeable = False
    return number


ZERO, ONE = constant(0.0), constant(1.0)
