"""Excitation to activation: equation 4 of Buongiorno et al. 2018."""

import numpy as np

from myoexo.arrays import ZERO, FloatArray


class ActivationCurve:
    """a = (exp(A·u) − 1) / (exp(A) − 1), where u is the excitation above its resting level."""

    def __init__(self, shape: FloatArray, rest: FloatArray) -> None:
        # At A = 0 the formula is 0/0. With expm1, a tiny A gives its limit, a = u, to rounding.
        self._shape = np.where(np.abs(shape) < 1e-12, -1e-12, shape)
        self._scale = 1 / np.expm1(self._shape)
        self._rest = rest

    def __call__(self, excitation: FloatArray) -> FloatArray:
        return np.expm1(np.maximum(excitation - self._rest, ZERO) * self._shape) * self._scale
