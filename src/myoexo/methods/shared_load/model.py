"""The two estimators of Zonnino and Sergi, which give each muscle one force about all of its joints.

    msk:   τ = C_m · γ·M                            (equation 5)
    nmsk:  τ = C_m · γ·M  +  C_u · â_u  +  passive  (equation 6)

M is the measured muscles' excitation, C the torque at full activation, and u marks the unmeasured muscles.
The paper finds â_u from a measured torque, which prediction lacks. Muscles that share a load optimally have
one set of multipliers, so the measured ones reveal it: those that would share out C_m·γ·M among them.

MOST_INFERRED_TORQUE also trims pure wrist flexion, by under 10%.
"""

from typing import Literal

import numpy as np
from pydantic import NonNegativeFloat

from myoexo.arrays import BoolArray, FloatArray
from myoexo.errors import MyoexoError, unknown_name
from myoexo.estimators.model import Layout, TorqueModel
from myoexo.estimators.muscle_model import OutputModel, PostureTorque, input_columns
from myoexo.muscles.group import GroupPose, MuscleGroup
from myoexo.muscles.static_optimisation import activations, joint_capacity, multipliers
from myoexo.settings import setting

# Where the measured muscles have almost no leverage, a little EMG would imply a huge effort of the others,
# which would flip with the sign of a moment arm. The reserve and these two bounds fade that inference out.
MOST_INFERRED_ACTIVATION = 3.0  # times the busiest measured muscle's
MOST_INFERRED_TORQUE = 10.0  # times the measured muscles'
_RESERVE = 0.01


class SharedLoadModel(TorqueModel):
    kind: Literal["msk", "nmsk"]
    gains: dict[str, NonNegativeFloat] = setting(..., "γ: each measured muscle's activation at its MVC.")
    posture: dict[str, OutputModel] = setting(..., "The weight and offset of each predicted column.")

    def function(self, layout: Layout, rate: float) -> "SharedLoadFunction":
        if set(self.posture) != set(layout.outputs) or not self.gains:
            raise MyoexoError(f"the model needs a gain, and exactly the outputs {', '.join(layout.outputs)}")
        return SharedLoadFunction(self, layout)


def muscle_group(layout: Layout, method: str) -> MuscleGroup:
    joints = [joint for joint in layout.output_joints if joint is not None]
    if len(joints) < len(layout.outputs) or not layout.limb.muscles:
        raise MyoexoError(f"{method} needs muscles, which the {layout.limb.name} model lacks; use --model")
    return MuscleGroup(layout.limb, joints)


def muscle_activations(pose: GroupPose, measured: BoolArray, known: FloatArray, infer: bool) -> FloatArray:
    """(rows, muscles) from the (rows, measured muscles) that are known. The rest are inferred, or idle."""
    result = np.zeros(pose.active.shape)
    result[:, measured] = known
    if not infer or measured.all():
        return result
    capacity, seen = pose.capacity, pose.torque(result * pose.active)
    multiplier = multipliers(capacity[..., measured], seen, _RESERVE * joint_capacity(capacity))
    busiest = known.max(axis=1, keepdims=True)
    inferred = np.minimum(activations(capacity, multiplier), MOST_INFERRED_ACTIVATION * busiest) * ~measured
    added = np.linalg.norm(pose.torque(inferred * pose.active), axis=1, keepdims=True)
    allowed = MOST_INFERRED_TORQUE * np.linalg.norm(seen, axis=1, keepdims=True)
    return result + inferred * np.minimum(allowed / (added + 1e-12), 1.0)


class SharedLoadFunction:
    """`muscles` names the columns of `forces`: the measured muscles for msk, and all of them for nmsk."""

    has_memory = False

    def __init__(self, model: SharedLoadModel, layout: Layout) -> None:
        self._group, self._complete = muscle_group(layout, model.kind), model.kind == "nmsk"
        for name in model.gains:
            if name not in self._group.names:
                raise unknown_name("muscle", name, self._group.names)
        self._measured = np.array([name in model.gains for name in self._group.names])
        names = tuple(name for name in self._group.names if name in model.gains)
        self._gains = np.eye(len(layout.inputs))[:, input_columns(names, layout)]
        self._gains *= [model.gains[name] for name in names]
        posture = [model.posture[name] for name in layout.outputs]
        self._posture = PostureTorque(posture, layout.output_joints, layout)
        self.muscles = self._group.names if self._complete else names

    def __call__(self, excitation: FloatArray, angles: FloatArray) -> tuple[FloatArray, FloatArray]:
        if excitation.ndim == 1:
            muscle, weight = self(excitation[None], angles[None])
            return muscle[0], weight[0]
        pose, active = self._active_forces(excitation, angles)
        passive = pose.torque(pose.passive) if self._complete else 0.0
        return pose.torque(active), self._posture(angles) - passive

    def forces(self, excitation: FloatArray, angles: FloatArray) -> FloatArray:
        """(samples, muscles) tendon forces, N."""
        pose, active = self._active_forces(excitation, angles)
        return active + pose.passive if self._complete else active[:, self._measured]

    def _active_forces(self, excitation: FloatArray, angles: FloatArray) -> tuple[GroupPose, FloatArray]:
        pose, known = self._group.at(angles), excitation @ self._gains
        return pose, pose.active * muscle_activations(pose, self._measured, known, self._complete)
