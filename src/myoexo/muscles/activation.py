"""Excitation to activation: a static curve, and second-order dynamics.

The curve is equation 4 of Buongiorno et al. 2018. The dynamics are equation 1 of Hayashibe et al. 2009,
also used by Ziai and Menon 2011:

    p(t) = γ·e(t) − β₁·p(t − 1) − β₂·p(t − 2),    β₁ = C₁ + C₂,    β₂ = C₁·C₂,    γ = 1 + β₁ + β₂

C depends on the sampling rate, so time constants stand in for it: C = −exp(−period / τ). Any τ > 0 is then
stable at any rate. Two equal time constants give the critically damped twitch, which peaks at τ.
"""

import numpy as np
import scipy

from myoexo.arrays import ZERO, FloatArray

# A call to lfilter costs about as much as this many steps of all muscles together.
_STEPS_PER_CALL = 4


class ActivationCurve:
    """a = (exp(A·u) − 1) / (exp(A) − 1), where u is the excitation above its resting level."""

    def __init__(self, shape: FloatArray, rest: FloatArray) -> None:
        # At A = 0 the formula is 0/0. With expm1, a tiny A gives its limit, a = u, to rounding.
        self._shape = np.where(np.abs(shape) < 1e-12, -1e-12, shape)
        self._scale = 1 / np.expm1(self._shape)
        self._rest = rest

    def __call__(self, excitation: FloatArray) -> FloatArray:
        return np.expm1(np.maximum(excitation - self._rest, ZERO) * self._shape) * self._scale


class TwitchFilter:
    """Two first-order lags in a row, for (samples, ..., muscles) blocks of any length.

    The time constants (s) broadcast against one sample, so leading axes can hold a population of candidates.
    The filter starts settled on its first sample. It delays a slow change by the sum of the two.
    """

    def __init__(
        self, first: FloatArray | float, second: FloatArray | float, rate: FloatArray | float
    ) -> None:
        self._poles = [np.exp(-1 / (rate * np.asarray(constant))) for constant in (first, second)]
        self._levels: list[FloatArray] = []

    def settle(self, excitation: FloatArray) -> None:
        """Start as if the input had always been this sample."""
        level = np.broadcast_arrays(excitation, *self._poles)[0].astype(float)
        self._levels = [level, level]

    def step(self, excitation: FloatArray) -> FloatArray:
        """Advance a settled filter by one sample."""
        for stage, pole in enumerate(self._poles):
            excitation = self._levels[stage] = excitation + pole * (self._levels[stage] - excitation)
        return excitation

    def __call__(self, block: FloatArray) -> FloatArray:
        if len(block) == 0:
            return block
        if not self._levels:
            self.settle(block[0])
        shape = self._levels[0].shape
        if len(block) <= 2 * _STEPS_PER_CALL * self._levels[0].size:
            return np.array([self.step(sample) for sample in block])
        lanes = np.broadcast_to(np.moveaxis(block, 0, -1), (*shape, len(block))).astype(float)
        for stage, poles in enumerate(self._poles):
            for lane, pole in np.ndenumerate(np.broadcast_to(poles, shape)):
                start = [pole * self._levels[stage][lane]]
                lanes[lane] = scipy.signal.lfilter([1 - pole], [1, -pole], lanes[lane], zi=start)[0]
            self._levels[stage] = lanes[..., -1].copy()
        return np.moveaxis(lanes, -1, 0)
