"""The neuromusculoskeletal model of Buongiorno et al. 2018, equations 8 to 12.

    τ = Σ strength · activation · (r · f_A · cos φ) − (Σ mass scale · weight − passive torque − offset)

Each output has parameters of its own, since the paper fits each joint on its own. Without anatomy the
bracket after the activation is 1 and the strength is a signed gain.
"""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError, unknown_name
from myoexo.estimators.model import Layout, TorqueModel
from myoexo.muscles.activation import ActivationCurve
from myoexo.muscles.body import segment_inclinations, weight_moments
from myoexo.muscles.geometry import angle_powers
from myoexo.muscles.hill import HillMuscles, Muscle
from myoexo.settings import Settings, setting


class Actuator(Settings):
    """What one input contributes to one output."""

    strength: float = setting(..., "Force at full activation, or a signed gain without anatomy.", unit="N")
    shape: float = setting(0.0, "The activation shape factor A.", low=-20, high=5)
    rest: float = setting(0.0, "The excitation below which there is no activation.", low=0, high=1)
    muscle: Muscle | None = setting(None, "The anatomy as fitted.")


class OutputModel(Settings):
    actuators: dict[str, Actuator] = setting(..., "By the name of the input.")
    mass_scales: dict[str, float] = setting({}, "A factor on the mass of each segment.")
    offset: float = setting(0.0, "The sensor's reading without effort or weight.", unit="N·m")
    stiffness: float = setting(0.0, "Passive torque against the joint's angle.", unit="N·m/rad")


class MuscleModel(TorqueModel):
    kind: Literal["muscles"] = "muscles"
    outputs: dict[str, OutputModel] = setting(..., "By the name of the predicted column.")

    def function(self, layout: Layout, rate: float) -> "MuscleFunction":
        if set(self.outputs) != set(layout.outputs):
            raise MyoexoError(f"the model must have exactly the outputs {', '.join(layout.outputs)}")
        if not all(output.actuators for output in self.outputs.values()):
            raise MyoexoError("each output of the model needs an actuator")
        return MuscleFunction([self.outputs[name] for name in layout.outputs], layout)


def input_columns(names: Sequence[str], layout: Layout) -> list[int]:
    for name in names:
        if name not in layout.inputs:
            raise unknown_name("muscle", name, layout.inputs)
    return [layout.inputs.index(name) for name in names]


def all_actuators(
    outputs: Sequence[OutputModel], layout: Layout
) -> tuple[list[Actuator], list[int], list[int]]:
    """The actuators, and each one's output and input column, in an order that no file's keys can change."""
    pairs = [
        (owner, column)
        for owner, output in enumerate(outputs)
        for column in sorted(input_columns(list(output.actuators), layout))
    ]
    actuators = [outputs[owner].actuators[layout.inputs[column]] for owner, column in pairs]
    return actuators, [owner for owner, _ in pairs], [column for _, column in pairs]


def stack_muscles(
    actuators: Sequence[Actuator], about: Sequence[str | None], layout: Layout
) -> HillMuscles | None:
    """The actuators' anatomy as arrays; None for a limb without muscles."""
    if not layout.limb.muscles:
        return None
    muscles, joints = [], []
    for actuator, joint in zip(actuators, about, strict=True):
        if actuator.muscle is None or joint is None or joint not in actuator.muscle.moment_arm:
            raise MyoexoError(f"each actuator needs a muscle with a moment arm about {joint}")
        if actuator.strength < 0:
            raise MyoexoError(f"a muscle cannot push: its strength is {actuator.strength:g} N")
        muscles.append(actuator.muscle)
        joints.append(joint)
    return HillMuscles.stack(muscles, joints, list(layout.limb.joints))


class PostureTorque:
    """Weight, stiffness and offset: the part of the weight torque that is linear in its parameters."""

    def __init__(self, outputs: Sequence[OutputModel], joints: Sequence[str | None], layout: Layout) -> None:
        limb = layout.limb
        self._inclinations = segment_inclinations(limb.segments, list(limb.joints))
        self._moments = np.zeros((len(limb.segments), len(outputs)))
        self._stiffness = np.zeros((len(limb.joints), len(outputs)))
        self._offset = np.array([output.offset for output in outputs])
        for index, (output, joint) in enumerate(zip(outputs, joints, strict=True)):
            if joint is not None:
                self._stiffness[list(limb.joints).index(joint), index] = output.stiffness
                for segment, moments in weight_moments(limb.segments, layout.body, joint).items():
                    self._moments[:, index] += output.mass_scales.get(segment, 1.0) * moments
        self._has_sensor_terms = bool(self._stiffness.any() or self._offset.any())

    def __call__(self, angles: FloatArray) -> FloatArray:
        weight = np.sin(angles.dot(self._inclinations)).dot(self._moments)
        return weight + angles.dot(self._stiffness) - self._offset if self._has_sensor_terms else weight


class MuscleFunction:
    """All actuators of all outputs in one vectorised pass."""

    has_memory = False

    def __init__(self, outputs: Sequence[OutputModel], layout: Layout) -> None:
        actuators, owners, columns = all_actuators(outputs, layout)
        self._select = np.eye(len(layout.inputs))[:, columns]
        self._sum = np.eye(len(outputs))[owners]
        self._strengths = self._sum * np.array([[actuator.strength] for actuator in actuators])
        self._activation = ActivationCurve(
            np.array([actuator.shape for actuator in actuators]),
            np.array([actuator.rest for actuator in actuators]),
        )
        self._muscles = stack_muscles(actuators, [layout.output_joints[index] for index in owners], layout)
        self._low, self._high = layout.limb.ranges
        self._posture = PostureTorque(outputs, layout.output_joints, layout)

    def __call__(self, excitation: FloatArray, angles: FloatArray) -> tuple[FloatArray, FloatArray]:
        activation = self._activation(excitation.dot(self._select))
        if self._muscles is None:
            return activation.dot(self._strengths), self._posture(angles)
        active, passive = self._muscles.torques(angle_powers(angles, self._low, self._high))
        return (active * activation).dot(self._strengths), self._posture(angles) - passive.dot(self._sum)
