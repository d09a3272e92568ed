"""The fitted regressions, as plain numbers and NumPy. Each is asked only about the region it was trained on.

    τ = clip(f(x)),    x = the excitations and angles, each clipped to its training range and scaled to 0..1

The weight torque is minus the prediction for relaxed muscles in the same pose.
"""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError
from myoexo.estimators.model import Layout, Matrix, TorqueModel, Vector, checked_array
from myoexo.settings import Settings, setting

# (rows, features) to (rows, outputs), both scaled to their ranges.
Regressor = Callable[[FloatArray], FloatArray]

# A prediction may leave the training targets' range by this share of that range.
OUTPUT_MARGIN = 0.5
_ROWS_AT_ONCE = 1024  # bounds the memory of a (rows, kernels) matrix

OneOutput = Callable[[FloatArray], FloatArray]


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


class Layer(Settings):
    weights: Matrix = setting(..., "One row an input, one column a unit.")
    biases: Vector = setting(..., "One for each unit.")


class NetworkModel(RegressionModel):
    """tanh layers, then a linear one. With that one alone it is a linear regression."""

    kind: Literal["network"] = "network"
    layers: tuple[Layer, ...] = setting(..., "From the features to the outputs.")

    def regressor(self, features: int, outputs: int) -> Regressor:
        if not self.layers or len(self.layers[-1].biases) != outputs:
            raise MyoexoError(f"the model's last layer must have {outputs} units")
        layers = []
        for layer in self.layers:
            units = len(layer.biases)
            layers.append((checked_array("weights", layer.weights, features, units), np.array(layer.biases)))
            features = units
        *hidden, (last_weights, last_biases) = layers

        def predict(rows: FloatArray) -> FloatArray:
            for weights, biases in hidden:
                rows = np.tanh(rows.dot(weights) + biases)
            return rows.dot(last_weights) + last_biases

        return predict


class SupportVectors(Settings):
    """f(x) = Σ αᵢ · exp(−γ‖x − xᵢ‖²) + b."""

    vectors: Matrix = setting(..., "The xᵢ.")
    coefficients: Vector = setting(..., "The αᵢ.")
    intercept: float = setting(..., "b.")
    gamma: float = setting(..., "γ.", low=0, high=1e6)

    def function(self, features: int) -> OneOutput:
        vectors = checked_array("vectors", self.vectors, len(self.coefficients), features)
        distances = SquaredDistances(vectors, np.full_like(vectors, self.gamma))
        coefficients, intercept = np.array(self.coefficients), self.intercept
        return lambda rows: np.exp(-distances(rows)).dot(coefficients) + intercept


class SupportVectorModel(RegressionModel):
    kind: Literal["support-vectors"] = "support-vectors"
    outputs: tuple[SupportVectors, ...] = setting(..., "One for each output.")

    def regressor(self, features: int, outputs: int) -> Regressor:
        return _side_by_side([output.function(features) for output in self.outputs], outputs)


class ReceptiveFields(Settings):
    """f(x) = Σ wₖ · (sₖ·x + bₖ) / Σ wₖ,    wₖ = exp(−½ (x − cₖ)ᵀ Dₖ (x − cₖ))."""

    centres: Matrix = setting(..., "The cₖ.")
    metrics: Matrix = setting(..., "The diagonal of each Dₖ.")
    slopes: Matrix = setting(..., "The sₖ.")
    intercepts: Vector = setting(..., "The bₖ.")

    def function(self, features: int) -> OneOutput:
        if not self.intercepts:
            raise MyoexoError("the model needs at least one receptive field")
        centres, metrics, slopes = (
            checked_array(name, getattr(self, name), len(self.intercepts), features)
            for name in ("centres", "metrics", "slopes")
        )
        distances, intercepts = SquaredDistances(centres, metrics / 2), np.array(self.intercepts)

        def predict(rows: FloatArray) -> FloatArray:
            exponents = distances(rows)
            # Relative to the nearest field, so that far from all of them the weights are not 0/0.
            weights = np.exp(exponents.min(axis=1, keepdims=True) - exponents)
            return (weights * (rows.dot(slopes.T) + intercepts)).sum(axis=1) / weights.sum(axis=1)

        return predict


class ReceptiveFieldModel(RegressionModel):
    kind: Literal["receptive-fields"] = "receptive-fields"
    outputs: tuple[ReceptiveFields, ...] = setting(..., "One for each output.")

    def regressor(self, features: int, outputs: int) -> Regressor:
        return _side_by_side([output.function(features) for output in self.outputs], outputs)


class SquaredDistances:
    """Σⱼ mₖⱼ (xⱼ − cₖⱼ)² for every row x and centre c, multiplied out into two matrix products."""

    def __init__(self, centres: FloatArray, metrics: FloatArray) -> None:
        self._square, self._linear = metrics.T, -2 * (metrics * centres).T
        self._constant = (metrics * centres**2).sum(axis=1)

    def __call__(self, rows: FloatArray) -> FloatArray:
        return (rows * rows).dot(self._square) + rows.dot(self._linear) + self._constant


def _side_by_side(functions: Sequence[OneOutput], outputs: int) -> Regressor:
    if len(functions) != outputs:
        raise MyoexoError(f"the model must have {outputs} outputs, not {len(functions)}")
    return lambda rows: np.array([function(rows) for function in functions]).T
