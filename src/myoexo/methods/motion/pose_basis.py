"""Smooth functions of the pose: a slope along each joint, and Gaussian bumps on a grid."""

import math
from itertools import product
from typing import Self

import numpy as np
from pydantic import model_validator

from myoexo.arrays import FloatArray
from myoexo.settings import Settings, setting

_SPACING = 0.6  # rad between bumps, at most; each is as wide as that
_MOST_BUMPS = 36


class Axis(Settings):
    """One joint. Beyond `low` and `high` every function keeps its last value."""

    joint: str = setting(..., "The joint's name.")
    low: float = setting(..., "The first bump.", unit="rad", low=-100, high=100)
    high: float = setting(..., "The last bump.", unit="rad", low=-100, high=100)
    bumps: int = setting(..., "How many there are, evenly spaced.", low=2, high=_MOST_BUMPS)

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.high - self.low < 1e-6:
            raise ValueError(f"the axis of {self.joint} must have low under high")
        return self

    @property
    def spacing(self) -> float:
        return (self.high - self.low) / (self.bumps - 1)


def covering_axes(ranges: dict[str, tuple[float, float]]) -> tuple[Axis, ...]:
    most = max(2, int(_MOST_BUMPS ** (1 / max(len(ranges), 1)) + 1e-9))
    return tuple(
        Axis(joint=joint, low=low, high=high, bumps=min(most, 1 + math.ceil((high - low) / _SPACING)))
        for joint, (low, high) in ranges.items()
    )


class PoseBasis:
    """Turns (..., `joints`) angles into (..., `size`) features: the slopes, then the bumps.

    Attributes:
        centres: (bumps, axes), rad.
    """

    def __init__(self, axes: tuple[Axis, ...], joints: tuple[str, ...]) -> None:
        self.axes = axes
        self._columns = np.array([joints.index(axis.joint) for axis in axes], int)
        self._low, self._high = np.array([(axis.low, axis.high) for axis in axes]).reshape(-1, 2).T.copy()
        self._middle = (self._low + self._high) / 2
        grid = list(product(*(np.linspace(axis.low, axis.high, axis.bumps) for axis in axes))) if axes else []
        self.centres = np.array(grid).reshape(len(grid), len(axes))
        self._falloff = np.array([-0.5 / axis.spacing**2 for axis in axes])
        self.size = len(axes) + len(grid)

    def __call__(self, angles: FloatArray) -> FloatArray:
        pose = np.minimum(np.maximum(angles.take(self._columns, -1), self._low), self._high)
        distance = pose[..., None, :] - self.centres
        return np.concatenate((pose - self._middle, np.exp((distance * distance) @ self._falloff)), -1)

    def covariance(self, slope: float, bump: float, ridge: float = 0.0) -> FloatArray:
        """Of random coefficients with these standard deviations. A ridge is a function of one joint alone."""
        in_line = (self.centres[:, None] == self.centres).sum(axis=-1)
        bumps = bump**2 * np.eye(len(self.centres)) + ridge**2 * in_line
        covariance = slope**2 * np.eye(self.size)
        covariance[len(self.axes) :, len(self.axes) :] = bumps
        return covariance
