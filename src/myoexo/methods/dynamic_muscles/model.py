"""The muscle model with the dynamic Hill or the cross-bridge muscle of Hayashibe et al. 2009."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.emg.levels import block_means
from myoexo.errors import MyoexoError
from myoexo.estimators.model import Layout, TorqueModel
from myoexo.estimators.muscle_model import OutputModel, PostureTorque, all_actuators, stack_muscles
from myoexo.muscles.activation import ActivationCurve
from myoexo.muscles.cross_bridge import CrossBridgeDynamics, CrossBridgeElement
from myoexo.muscles.dynamic_hill import HillDynamics, HillElement
from myoexo.muscles.geometry import angle_powers
from myoexo.muscles.tendon import MuscleTendon
from myoexo.settings import setting

_LEAST_STEP_RATE = 200.0  # Hz


class DynamicHillModel(TorqueModel):
    kind: Literal["dynamic-hill"] = "dynamic-hill"
    outputs: dict[str, OutputModel] = setting(..., "By the name of the predicted column.")
    dynamics: dict[str, HillDynamics] = setting(..., "What the muscles of each predicted column share.")

    @property
    def lag(self) -> float:
        return max(each.lag for each in self.dynamics.values())

    def function(self, layout: Layout, rate: float) -> "DynamicFunction":
        return DynamicFunction(self, HillElement, layout, rate)


class CrossBridgeModel(TorqueModel):
    kind: Literal["cross-bridge"] = "cross-bridge"
    outputs: dict[str, OutputModel] = setting(..., "By the name of the predicted column.")
    dynamics: dict[str, CrossBridgeDynamics] = setting(..., "What each predicted column's muscles share.")

    @property
    def lag(self) -> float:
        return max(each.lag for each in self.dynamics.values())

    def function(self, layout: Layout, rate: float) -> "DynamicFunction":
        return DynamicFunction(self, CrossBridgeElement, layout, rate)


class DynamicFunction:
    """Steps the muscles on the means of a few samples, so that the cost does not grow with the rate.

    The torque is held between steps, for under 5 ms.
    """

    has_memory = True

    def __init__(
        self,
        model: DynamicHillModel | CrossBridgeModel,
        element: type[HillElement | CrossBridgeElement],
        layout: Layout,
        rate: float,
    ) -> None:
        if not set(model.outputs) == set(model.dynamics) == set(layout.outputs):
            raise MyoexoError(f"outputs and dynamics must each hold exactly {', '.join(layout.outputs)}")
        outputs = [model.outputs[name] for name in layout.outputs]
        actuators, owners, self._columns = all_actuators(outputs, layout)
        muscles = stack_muscles(actuators, [layout.output_joints[index] for index in owners], layout)
        if muscles is None:
            raise MyoexoError(f"{model.kind} needs muscles, which the {layout.limb.name} model lacks")
        self._muscles, self._ranges = muscles, layout.limb.ranges
        self._sum = np.eye(len(outputs))[owners]
        self._strengths = self._sum * _gather(actuators, "strength")[:, None]
        self._posture = PostureTorque(outputs, layout.output_joints, layout)

        self._block = max(1, int(rate / _LEAST_STEP_RATE))
        dynamics = [model.dynamics[layout.outputs[index]] for index in owners]
        constants = {name: _gather(dynamics, name) for name in type(dynamics[0]).model_fields}
        curve = ActivationCurve(_gather(actuators, "shape"), _gather(actuators, "rest"))
        self._element = element(constants, curve, rate / self._block)
        self._unit = MuscleTendon(muscles, self._element, constants["tendon_strain"], rate / self._block)
        self._waiting: FloatArray | None = None
        self._force = self._moment_arms = np.full(len(actuators), np.nan)

    @property
    def stiffness(self) -> FloatArray | None:
        """Σ r² / (1/k + 1/k_tendon) for each output, in N·m/rad. A Hill muscle has no stiffness state."""
        if not isinstance(self._element, CrossBridgeElement):
            return None
        return (self._unit.series_stiffness(self._element.stiffness) * self._moment_arms**2) @ self._strengths

    def __call__(self, excitation: FloatArray, angles: FloatArray) -> tuple[FloatArray, FloatArray]:
        powers = angle_powers(angles, *self._ranges)
        rows = np.concatenate((excitation[:, self._columns], powers @ self._muscles.length), axis=1)
        # The first sample fills a step by itself, so that there is a torque from the start.
        waiting = np.tile(rows[0], (self._block - 1, 1)) if self._waiting is None else self._waiting
        queue, count = np.concatenate((waiting, rows)), len(self._columns)
        steps = block_means(queue, self._block)
        forces = np.array([self._force, *(self._unit.step(row[:count], row[count:]) for row in steps)])
        self._waiting, self._force = queue[len(steps) * self._block :], forces[-1]
        held = forces[np.arange(len(waiting) + 1, len(queue) + 1) // self._block]
        moment_arms = powers @ self._muscles.moment_arm
        self._moment_arms = moment_arms[-1]
        passive = self._muscles.torques(powers)[1] @ self._sum
        return (held * moment_arms) @ self._strengths, self._posture(angles) - passive


def _gather(items: Sequence[object], name: str) -> FloatArray:
    return np.array([getattr(item, name) for item in items])
