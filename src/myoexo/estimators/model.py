"""What every kind of fitted model provides: excitation and angles in, torque out."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError
from myoexo.methods.registry import load_model_class
from myoexo.muscles.body import Body
from myoexo.muscles.limb import LimbModel
from myoexo.settings import Settings

Vector = tuple[float, ...]
Matrix = tuple[Vector, ...]


@dataclass(frozen=True)
class Layout:
    """The meaning of a model's inputs and outputs.

    Attributes:
        inputs: The excitation columns: muscles, or channels for a limb without muscles.
        outputs: The predicted columns, such as `torque_elbow`.
        output_joints: The limb's joint for each output; None for a limb without anatomy.
    """

    limb: LimbModel
    body: Body
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    output_joints: tuple[str | None, ...]


class TorqueFunction(Protocol):
    """A model made ready to run. One without memory also takes a single sample as 1-D arrays."""

    has_memory: bool

    def __call__(self, excitation: FloatArray, angles: FloatArray) -> tuple[FloatArray, FloatArray]:
        """(samples, inputs) and (samples, the limb's joints) to the muscle and the weight torque.

        The weight torque is all that does not come from effort, so a relaxed limb has no muscle torque.
        """
        ...


@runtime_checkable
class ForceFunction(Protocol):
    """A torque function, without memory, in which each muscle has one force about all of its joints."""

    muscles: tuple[str, ...]

    def forces(self, excitation: FloatArray, angles: FloatArray) -> FloatArray:
        """(samples, muscles) in newtons."""
        ...


@runtime_checkable
class AngleMemoryFunction(Protocol):
    """A torque function that remembers only the angles, so a live step may skip the older excitations."""

    def newest(self, excitation: FloatArray, angles: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The newest (inputs,) and all (samples, the limb's joints) to the newest torques."""
        ...


class TorqueModel(Settings):
    """The fitted numbers of one kind of model, as a profile stores them."""

    kind: str

    @property
    def lag(self) -> float:
        """Seconds that the model's own dynamics add to the envelope's lag."""
        return 0.0

    @abstractmethod
    def function(self, layout: Layout, rate: float) -> TorqueFunction:
        """A fresh function, in its initial state, for samples that come at `rate`."""


def parse_model(values: Any) -> TorqueModel:
    if isinstance(values, TorqueModel):
        return values
    if not isinstance(values, dict):
        raise MyoexoError("must hold keys and values")
    return load_model_class(str(values.get("kind"))).parse(values)


def checked_array(name: str, values: Sequence[Any], *shape: int) -> FloatArray:
    """A profile's numbers as an array of a known shape."""
    if len(values) != shape[0] or (len(shape) == 2 and any(len(row) != shape[1] for row in values)):
        raise MyoexoError(f"the model's {name} must hold {' by '.join(map(str, shape))} numbers")
    return np.array(values, dtype=float).reshape(shape)
