"""The physiologically based model of Ziai and Menon 2011, equations 1 to 7.

τ = Σ (ΣPCSA / PCSA) · Fmax · MA · a(twitch(e)),    with the moment arms MA of one pose
"""

from typing import Literal

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError
from myoexo.estimators.model import Layout, TorqueModel, Vector, checked_array
from myoexo.estimators.muscle_model import OutputModel, PostureTorque, input_columns
from myoexo.muscles.activation import ActivationCurve, TwitchFilter
from myoexo.settings import Settings, setting

# The first rectified sample is zero, and a twitch filter started there would report a relaxed limb.
_WARM_UP = 0.1  # s in which the excitation passes unfiltered


class IsometricMuscle(Settings):
    max_force: float = setting(..., "Force at full activation.", unit="N", low=0, high=1e6)
    moment_arms: Vector = setting(..., "One for each output.", unit="m")
    pcsa_scales: Vector = setting(..., "ΣPCSA / PCSA for each output: the muscles that this one stands for.")


class PhysiologicalModel(TorqueModel):
    kind: Literal["physiological"] = "physiological"
    shape: float = setting(..., "The activation shape factor A.", low=-3, high=0)
    first_time_constant: float = setting(..., "Stands for C₁.", unit="s", low=1e-4, high=1)
    second_time_constant: float = setting(..., "Stands for C₂.", unit="s", low=1e-4, high=1)
    muscles: dict[str, IsometricMuscle] = setting(..., "By the name of the input.")
    posture: tuple[OutputModel, ...] = setting(..., "Each output's weight and offset, without actuators.")

    @property
    def lag(self) -> float:
        return self.first_time_constant + self.second_time_constant

    def function(self, layout: Layout, rate: float) -> "PhysiologicalFunction":
        if len(self.posture) != len(layout.outputs):
            raise MyoexoError(f"the model needs a posture for each of {', '.join(layout.outputs)}")
        return PhysiologicalFunction(self, layout, rate)


class PhysiologicalFunction:
    has_memory = True

    def __init__(self, model: PhysiologicalModel, layout: Layout, rate: float) -> None:
        outputs = len(layout.outputs)
        self._gains = np.zeros((len(layout.inputs), outputs))
        columns = input_columns(list(model.muscles), layout)
        for column, muscle in zip(columns, model.muscles.values(), strict=True):
            self._gains[column] = (
                muscle.max_force
                * checked_array("moment_arms", muscle.moment_arms, outputs)
                * checked_array("pcsa_scales", muscle.pcsa_scales, outputs)
            )
        self._twitch = TwitchFilter(model.first_time_constant, model.second_time_constant, rate)
        self._warm_up_left = round(_WARM_UP * rate)
        self._activation = ActivationCurve(np.array(model.shape), np.array(0.0))
        self._posture = PostureTorque(model.posture, layout.output_joints, layout)

    def __call__(self, excitation: FloatArray, angles: FloatArray) -> tuple[FloatArray, FloatArray]:
        early = min(self._warm_up_left, len(excitation))
        self._warm_up_left -= early
        neural = np.concatenate((excitation[:early], self._twitch(excitation[early:])))
        return self._activation(neural).dot(self._gains), self._posture(angles)
