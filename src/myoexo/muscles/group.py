"""All of a limb's muscles about several joints, each with one force: equations 1 and 3 of Zonnino and Sergi.

f = F₀ · (a·f_A + f_P) · cos φ,    τ = R · f
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from myoexo.arrays import BoolArray, FloatArray
from myoexo.muscles.geometry import angle_powers, coefficient_column
from myoexo.muscles.hill import HillMuscles
from myoexo.muscles.limb import LimbModel


@dataclass(frozen=True)
class GroupPose:
    """The muscles in each of some poses.

    Attributes:
        moment_arms: (rows, joints, muscles), m.
        active, passive: (rows, muscles) tendon force at full activation and at none, N.
    """

    moment_arms: FloatArray
    active: FloatArray
    passive: FloatArray

    @property
    def capacity(self) -> FloatArray:
        """(rows, joints, muscles): the active torque of each muscle at full activation."""
        return self.moment_arms * self.active[:, None]

    def torque(self, forces: FloatArray) -> FloatArray:
        """(rows, muscles) forces to (rows, joints) torques."""
        return (self.moment_arms @ forces[..., None])[..., 0]

    def only(self, muscles: BoolArray) -> "GroupPose":
        return GroupPose(self.moment_arms[..., muscles], self.active[:, muscles], self.passive[:, muscles])


class MuscleGroup:
    """The muscles of `limb` that cross any of `joints`; `names` gives their order."""

    def __init__(self, limb: LimbModel, joints: Sequence[str]) -> None:
        crossing = {name: each for name, each in limb.muscles.items() if each.moment_arm.keys() & joints}
        self.names, muscles, order = tuple(crossing), list(crossing.values()), list(limb.joints)
        self._low, self._high = limb.ranges
        self._moment_arms = np.column_stack(
            [
                coefficient_column({joint: muscle.moment_arm.get(joint, (0.0, 0.0, 0.0, 0.0))}, order)
                for joint in joints
                for muscle in muscles
            ]
        )
        stacked = HillMuscles.stack(muscles, [next(iter(muscle.moment_arm)) for muscle in muscles], order)
        # About a moment arm of one metre, a muscle's torque is its force.
        unit_arm = np.zeros_like(stacked.moment_arm)
        unit_arm[0] = 1.0
        self._muscles = replace(stacked, moment_arm=unit_arm)
        self._shape = (len(joints), len(muscles))

    def at(self, angles: FloatArray) -> GroupPose:
        """`angles` is (rows, the limb's joints)."""
        powers = angle_powers(angles, self._low, self._high)
        active, passive = self._muscles.torques(powers)
        moment_arms = (powers @ self._moment_arms).reshape(len(angles), *self._shape)
        return GroupPose(moment_arms, active * self._muscles.max_force, passive)
