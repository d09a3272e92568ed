"""Rigid-tendon Hill muscles: equations 2 to 4 of Buongiorno et al. 2018.

τ = r(θ) · F₀ · [f_A(l̃)·a + f_P(l̃)] · cos φ,    l̃ = l / l₀,    l · sin φ = l₀ · sin φ₀

Without the limit on passive force, the resting triceps would pull with 800 N in raised, bent poses. The two
long heads get a higher limit than other muscles, since the calibration poses do stretch them.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from myoexo.arrays import ONE, ZERO, FloatArray, constant
from myoexo.muscles.geometry import Cubic, coefficient_column
from myoexo.settings import Settings, setting

# Both fitted to OpenSim's default curves by scripts/fit_anatomy.py.
ACTIVE_WIDTH = 0.339
PASSIVE_SHAPE = 2.82
PASSIVE_STRAIN = 0.7  # at which the passive force equals the maximal active one

_PASSIVE_RATE = constant(PASSIVE_SHAPE / PASSIVE_STRAIN)
_PASSIVE_SCALE = constant(1 / np.expm1(PASSIVE_SHAPE))
_MIN_FIBRE_REACH = constant(1e-4)  # m; a path shorter than its tendon leaves the fibre at this length


class Muscle(Settings):
    """A muscle's anatomy. A cubic lists its coefficients from the constant up, for an angle in radians."""

    max_force: float = setting(..., "Maximal isometric force.", unit="N", low=0.1, high=1e5)
    optimal_length: float = setting(..., "Optimal fibre length.", unit="m", low=1e-3, high=1)
    tendon_length: float = setting(..., "Tendon slack length.", unit="m", low=0, high=1)
    pennation: float = setting(0.0, "Pennation at the optimal length.", unit="rad", low=0, high=1.4)
    width: float = setting(ACTIVE_WIDTH, "σ of the active force-length Gaussian.", low=0.05, high=5)
    passive_limit: float = setting(0.02, "Cap on passive force, as a share of max_force.", low=0, high=10)
    passive_scale: float = setting(1.0, "A factor on the capped passive force.", low=0, high=10)
    length: dict[str, Cubic] = setting(..., "Path length: the sum of one cubic a joint.", unit="m")
    moment_arm: dict[str, Cubic] = setting(..., "Moment arm about each joint, in its angle.", unit="m")


class ForceLength:
    """Force at a stretch s = l̃ − 1, as a share of the maximal active force.

        f_A = exp(−s² / 2σ²),    f_P = (exp(k·s/ε) − 1) / (exp(k) − 1) for s > 0 (Thelen 2003)

    A rigid tendon gives all stretch to the fibre, which overstates f_P many times; hence its limit.
    """

    def __init__(self, width: FloatArray, passive_limit: FloatArray = ONE) -> None:
        self._falloff, self._passive_limit = -0.5 / (width * width), passive_limit

    def active(self, stretch: FloatArray) -> FloatArray:
        return np.exp(stretch * stretch * self._falloff)

    def passive(self, stretch: FloatArray) -> FloatArray:
        growth = np.expm1(np.maximum(stretch, ZERO) * _PASSIVE_RATE)
        return np.minimum(growth * _PASSIVE_SCALE, self._passive_limit)


@dataclass
class HillMuscles:
    """Muscles side by side, each about one joint: the last axis of every array.

    Any array may have leading axes, so that one pass evaluates a whole population of candidates.
    """

    max_force: FloatArray
    optimal_length: FloatArray
    tendon_length: FloatArray
    pennation: FloatArray
    width: FloatArray
    passive_limit: FloatArray
    passive_scale: FloatArray
    length: FloatArray  # (..., powers, muscles), to multiply geometry.angle_powers
    moment_arm: FloatArray

    def __post_init__(self) -> None:
        self.force_length = ForceLength(self.width, self.passive_limit)
        self._thickness = self.optimal_length * np.sin(self.pennation)
        self._passive_force = self.max_force * self.passive_scale
        # Half the overhead of matmul, which only a population's leading axes need.
        self._product = np.ndarray.dot if self.length.ndim == self.moment_arm.ndim == 2 else np.matmul

    @classmethod
    def stack(cls, muscles: Sequence[Muscle], about: Sequence[str], joints: Sequence[str]) -> "HillMuscles":
        """`about` names each muscle's joint; `joints` is the order of the angles."""
        scalars = [name for name in Muscle.model_fields if name not in ("length", "moment_arm")]
        arms = [{joint: muscle.moment_arm[joint]} for muscle, joint in zip(muscles, about, strict=True)]
        return cls(
            **{name: np.array([getattr(muscle, name) for muscle in muscles]) for name in scalars},
            length=np.column_stack([coefficient_column(muscle.length, joints) for muscle in muscles]),
            moment_arm=np.column_stack([coefficient_column(arm, joints) for arm in arms]),
        )

    def fibres(self, path: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The fibre's stretch and cos φ, when muscle and slack tendon together are `path` long."""
        reach = np.maximum(path - self.tendon_length, _MIN_FIBRE_REACH)
        fibre = np.hypot(reach, self._thickness)
        return fibre / self.optimal_length - ONE, reach / fibre

    def torques(self, powers: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Active torque for each newton of strength × activation, and passive torque in N·m."""
        stretch, cosine = self.fibres(self._product(powers, self.length))
        lever = self._product(powers, self.moment_arm) * cosine
        passive = self.force_length.passive(stretch) * self._passive_force
        return lever * self.force_length.active(stretch), lever * passive
