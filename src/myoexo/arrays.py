"""Array types, and cheap arithmetic for the live path. Signals are (samples, channels)."""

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


def clamp(value: float, low: float, high: float) -> float:
    """`min(max(value, low), high)` for low ≤ high, at a quarter of its cost. NaN stays NaN."""
    return low if value < low else high if value > high else value
