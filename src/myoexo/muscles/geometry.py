"""Path lengths and moment arms as cubics in the joint angles (Buongiorno et al. 2018, section 2.5.2)."""

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np

from myoexo.arrays import FloatArray

Cubic = tuple[float, float, float, float]


@cache
def _exponents(joints: int) -> FloatArray:
    return np.tile(np.arange(4.0), joints)


def angle_powers(angles: FloatArray, low: FloatArray, high: FloatArray) -> FloatArray:
    """1, θ, θ², θ³ for each joint in turn. A cubic runs wild beyond its data, so θ stops at its range."""
    return np.minimum(np.maximum(angles, low), high).repeat(4, -1) ** _exponents(angles.shape[-1])


def coefficient_column(cubics: Mapping[str, Cubic], joints: Sequence[str]) -> FloatArray:
    """Coefficients in the order of `angle_powers`, zero for a joint that the muscle does not cross."""
    return np.array([cubics.get(joint, (0.0,) * 4) for joint in joints]).ravel()
