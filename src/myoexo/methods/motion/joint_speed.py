"""Joint speeds from the angles so far."""

from functools import cached_property, lru_cache

import numpy as np
import scipy

from myoexo.arrays import FloatArray
from myoexo.emg.filters import StreamingFilter

_CUTOFF = 6.0  # Hz; above what a limb does, and below the rate at which angles arrive


@lru_cache(maxsize=16)
def _differentiator(rate: float) -> FloatArray:
    """One second-order section. Cached, since a fit's proposals ask for it at every pose."""
    corner = 2 * np.pi * min(_CUTOFF, rate / 4)
    section = scipy.signal.bilinear([corner**2, 0.0], [1.0, np.sqrt(2) * corner, corner**2], rate)
    return np.concatenate(section)[None]


class JointSpeed:
    """The derivative through a second-order Butterworth low-pass, which lags 37 ms. It starts at rest."""

    def __init__(self, rate: float, joints: int) -> None:
        self._rate, self._joints = rate, joints
        self._first: FloatArray | None = None

    @cached_property
    def _filter(self) -> StreamingFilter:
        """Made late, since every node checks a profile's model and scipy.signal takes a second to load."""
        return StreamingFilter(_differentiator(self._rate), self._joints)

    def __call__(self, angles: FloatArray) -> FloatArray:
        """(samples, joints) in rad, to rad/s."""
        if self._first is None:
            self._first = angles[0].copy()
        return self._filter(angles - self._first)
