"""What every kind of fitted model provides: excitation and angles in, torque out."""

import importlib
from abc import abstractmethod
from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError, unknown_name
from myoexo.muscles.body import Body
from myoexo.muscles.limb import LimbModel
from myoexo.settings import Settings

# The `kind` in a profile, and the class that reads it. Classes are imported when first needed.
MODEL_KINDS = {
    "muscles": "myoexo.estimators.muscle_model:MuscleModel",
    "dynamic-hill": "myoexo.estimators.dynamic_muscles:DynamicHillModel",
    "cross-bridge": "myoexo.estimators.dynamic_muscles:CrossBridgeModel",
    "msk": "myoexo.estimators.shared_load:SharedLoadModel",
    "nmsk": "myoexo.estimators.shared_load:SharedLoadModel",
    "network": "myoexo.estimators.regressors:NetworkModel",
    "support-vectors": "myoexo.estimators.regressors:SupportVectorModel",
    "receptive-fields": "myoexo.estimators.regressors:ReceptiveFieldModel",
    "physiological": "myoexo.estimators.physiological:PhysiologicalModel",
    "pulling-vectors": "myoexo.estimators.pulling:PullingModel",
}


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


def resolve(reference: str) -> Any:
    """The object named by `module:attribute`."""
    module, attribute = reference.split(":")
    return getattr(importlib.import_module(module), attribute)


def parse_model(values: Any) -> TorqueModel:
    if isinstance(values, TorqueModel):
        return values
    if not isinstance(values, dict):
        raise MyoexoError("must hold keys and values")
    kind = str(values.get("kind"))
    if kind not in MODEL_KINDS:
        raise unknown_name("kind of model", kind, MODEL_KINDS)
    return resolve(MODEL_KINDS[kind]).parse(values)
