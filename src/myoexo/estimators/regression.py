"""What every regression shares: it is asked only about the region that it was trained on.

    τ = clip(f(x)),    x = the excitations and angles, each clipped to its training range and scaled to 0..1

The weight torque is minus the prediction for relaxed muscles in the same pose.
"""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, Self

import numpy as np
from pydantic import model_validator

from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError
from myoexo.estimators.model import Layout, TorqueModel
from myoexo.settings import Settings, setting

Vector = tuple[float, ...]
Matrix = tuple[Vector, ...]
# (rows, features) to (rows, outputs), both scaled to their ranges.
Regressor = Callable[[FloatArray], FloatArray]

# A prediction may leave the training targets' range by this share of that range.
OUTPUT_MARGIN = 0.5
_ROWS_AT_ONCE = 1024  # bounds the memory of a (rows, kernels) matrix


class Ranges(Settings):
    """The span of each column in the training data. A column without a span is ignored."""

    low: Vector = setting(..., "The value that is scaled to 0.")
    high: Vector = setting(..., "The value that is scaled to 1.")

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if len(self.low) != len(self.high) or np.any(np.less(self.high, self.low)):
            raise ValueError("each low needs a high that is not below it")
        return self


class Scaler:
    def __init__(self, ranges: Ranges, reach: FloatArray | float = 1.0) -> None:
        """Scaled values stop at 0 and at `reach`."""
        self._low, self._span = np.array(ranges.low), np.subtract(ranges.high, ranges.low)
        self._factor = np.divide(1.0, self._span, out=np.zeros_like(self._span), where=self._span > 0)
        self._reach = reach

    def scale(self, values: FloatArray) -> FloatArray:
        return np.minimum(np.maximum((values - self._low) * self._factor, 0.0), self._reach)

    def restore(self, scaled: FloatArray) -> FloatArray:
        return np.minimum(np.maximum(scaled, -OUTPUT_MARGIN), 1 + OUTPUT_MARGIN) * self._span + self._low


class RegressionModel(TorqueModel):
    features: Ranges = setting(..., "Each input's excitation from rest up, then each of the limb's angles.")
    targets: Ranges = setting(..., "Each output.")
    reach: float = setting(1.0, "Scaled excitation stops here; 1 is the training maximum.", low=1, high=10)

    @abstractmethod
    def regressor(self, features: int, outputs: int) -> Regressor:
        """The fitted function. Numbers of the wrong shape raise MyoexoError."""

    def function(self, layout: Layout, rate: float) -> "RegressionFunction":
        inputs, joints = len(layout.inputs), len(layout.limb.joints)
        checked_array("features.low", self.features.low, inputs + joints)
        checked_array("targets.low", self.targets.low, len(layout.outputs))
        reach = np.array([self.reach] * inputs + [1.0] * joints)
        regressor = self.regressor(inputs + joints, len(layout.outputs))
        uses_pose = self.features.low[inputs:] != self.features.high[inputs:]
        return RegressionFunction(regressor, Scaler(self.features, reach), Scaler(self.targets), uses_pose)


class RegressionFunction:
    has_memory = False

    def __init__(self, regressor: Regressor, features: Scaler, targets: Scaler, uses_pose: bool) -> None:
        self._regressor, self._features, self._targets = regressor, features, targets
        self._uses_pose = uses_pose

    def __call__(self, excitation: FloatArray, angles: FloatArray) -> tuple[FloatArray, FloatArray]:
        scaled = self._features.scale(np.concatenate((excitation, angles), axis=-1))
        rows = scaled.reshape(-1, scaled.shape[-1])
        relaxed = (rows if self._uses_pose else rows[:1]).copy()
        relaxed[:, : excitation.shape[-1]] = 0.0
        both = self._predict(np.concatenate((rows, relaxed)))
        torque, at_rest = both[: len(rows)], both[len(rows) :]
        muscle = torque - at_rest
        shape = (*excitation.shape[:-1], both.shape[1])
        return muscle.reshape(shape), (muscle - torque).reshape(shape)

    def _predict(self, rows: FloatArray) -> FloatArray:
        starts = range(0, max(len(rows), 1), _ROWS_AT_ONCE)
        parts = [self._regressor(rows[start : start + _ROWS_AT_ONCE]) for start in starts]
        return self._targets.restore(np.concatenate(parts))


def checked_array(name: str, values: Sequence[Any], *shape: int) -> FloatArray:
    """A profile's numbers as an array of a known shape."""
    if len(values) != shape[0] or (len(shape) == 2 and any(len(row) != shape[1] for row in values)):
        raise MyoexoError(f"the model's {name} must hold {' by '.join(map(str, shape))} numbers")
    return np.array(values, dtype=float).reshape(shape)
