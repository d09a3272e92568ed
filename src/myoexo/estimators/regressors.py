"""The regressions that Ziai and Menon (2011) compared, as plain numbers and NumPy."""

from collections.abc import Callable, Sequence
from typing import Literal

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError
from myoexo.estimators.regression import Matrix, RegressionModel, Regressor, Vector, checked_array
from myoexo.settings import Settings, setting

OneOutput = Callable[[FloatArray], FloatArray]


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
