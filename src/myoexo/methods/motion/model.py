"""The motion model, this project's own. An electrode stands for a group of muscles.

    τ = Σ sign · strength · g(θ) · a(u) · f(v)  −  (mass scale · weight(θ) − p·φ(θ) − offset)

    g = exp(L · tanh(c·φ(θ) / L)),    a = ε · ((1 + (u − rest)₊ / ε)^n − 1) / n
    f = exp(−k · v / (|v| + 1))

φ is the pose basis, u the excitation and v the group's shortening speed in fibre lengths a second. Both g
and f are positive and bounded, and a rises with u: in no pose does more flexor EMG give less flexion.

Since f is bounded, a jump in an angle changes a group's torque by a factor of 1.65 at most. The torque
fades in from zero, which is wrong for a recording that starts limp. The other methods start from minus the
arm's weight, a spike of up to 7 N·m when the wearer carries the arm.
"""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from myoexo.arrays import ONE, ZERO, FloatArray, constant
from myoexo.errors import MyoexoError, unknown_name
from myoexo.estimators.model import Layout, TorqueModel, Vector, checked_array
from myoexo.estimators.muscle_model import OutputModel, PostureTorque, input_columns
from myoexo.methods.motion.joint_speed import JointSpeed
from myoexo.methods.motion.pose_basis import Axis, PoseBasis
from myoexo.settings import Settings, setting

GAIN_LATITUDE = constant(1.5)  # L; in no pose is a group over 4.5 times stronger or weaker than its strength
FADE_IN = 0.1  # s; the amplitude of fewer samples is a guess, so the torque starts from zero
POWER_RANGE = (0.2, 1.5)
# The slope of Hill's hyperbola at a top speed of ten fibre lengths a second. A fit would make up for noisy
# EMG with more, and a wearer would feel that as drag.
MOST_SPEED_FACTOR = 0.5


class MuscleGroup(Settings):
    """What one input contributes to one output."""

    sign: Literal[-1, 1] = setting(..., "1 for a flexor.")
    strength: float = setting(..., "Torque for each unit of activation.", unit="N·m", low=0, high=1e12)
    pose: Vector = setting(..., "c: how that changes with the pose.")
    power: float = setting(..., "n, of the activation curve.", low=POWER_RANGE[0], high=POWER_RANGE[1])
    toe: float = setting(..., "ε: up to this excitation the curve is straight.", low=1e-6, high=1)
    rest: float = setting(..., "The excitation below which there is no activation.", low=0, high=3)
    shortening: dict[str, float] = setting(..., "Fibre lengths for each radian of a joint.")


class MotionOutput(Settings):
    groups: dict[str, MuscleGroup] = setting(..., "By the name of the input.")
    speed_factor: float = setting(..., "k: how force follows speed.", low=0, high=MOST_SPEED_FACTOR)
    mass_scale: float = setting(..., "A factor on the limb's weight.", low=0, high=10)
    passive: Vector = setting(..., "p: how passive torque changes with the pose.", unit="N·m")
    offset: float = setting(..., "Its constant part, and the zero of an untared sensor.", unit="N·m")


class MotionModel(TorqueModel):
    kind: Literal["motion"] = "motion"
    axes: tuple[Axis, ...] = setting(..., "The pose basis.")
    outputs: dict[str, MotionOutput] = setting(..., "By the name of the predicted column.")

    def function(self, layout: Layout, rate: float) -> "MotionFunction":
        if not layout.limb.muscles:
            raise MyoexoError(f"the motion model needs a limb with muscles, and {layout.limb.name} has none")
        if set(self.outputs) != set(layout.outputs):
            raise MyoexoError(f"the model must have exactly the outputs {', '.join(layout.outputs)}")
        if not all(output.groups for output in self.outputs.values()):
            raise MyoexoError("each output of the model needs a group of muscles")
        groups = [group for output in self.outputs.values() for group in output.groups.values()]
        named = [axis.joint for axis in self.axes]
        for joint in (*named, *(joint for group in groups for joint in group.shortening)):
            if joint not in layout.limb.joints:
                raise unknown_name("joint", joint, layout.limb.joints)
        if len(set(named)) < len(named):
            raise MyoexoError("the model's axes must name each joint once")
        return MotionFunction(self.axes, [self.outputs[name] for name in layout.outputs], layout, rate)


def activation(excitation: FloatArray, rest: FloatArray, power: FloatArray, toe: FloatArray) -> FloatArray:
    """A power law with a straight toe: a bare power under 1 would amplify resting noise without bound."""
    return ((np.maximum(excitation - rest, ZERO) / toe + ONE) ** power - ONE) * (toe / power)


def log_pose_gain(unbounded: FloatArray) -> FloatArray:
    return np.tanh(unbounded / GAIN_LATITUDE) * GAIN_LATITUDE


def saturated(shortening: FloatArray) -> FloatArray:
    """v / (|v| + 1), so that a jump in an angle has a bounded effect."""
    return shortening / (np.abs(shortening) + ONE)


def limb_weight(layout: Layout, scales: Sequence[float]) -> PostureTorque:
    """The weight torque at each output's joint, with a factor for each."""
    segments = [segment.name for segment in layout.limb.segments]
    outputs = [OutputModel(actuators={}, mass_scales=dict.fromkeys(segments, scale)) for scale in scales]
    return PostureTorque(outputs, layout.output_joints, layout)


class MotionFunction:
    """All groups of all outputs in one vectorised pass. Its memory is that of the angles alone."""

    has_memory = True

    def __init__(
        self, axes: tuple[Axis, ...], outputs: Sequence[MotionOutput], layout: Layout, rate: float
    ) -> None:
        joints = tuple(layout.limb.joints)
        self._basis = basis = PoseBasis(axes, joints)
        # Sorted, so that the order of a file's keys changes no sum.
        pairs = [
            (owner, column)
            for owner, output in enumerate(outputs)
            for column in sorted(input_columns(list(output.groups), layout))
        ]
        owners, self._columns = np.transpose(pairs)
        groups = [outputs[owner].groups[layout.inputs[column]] for owner, column in pairs]
        poses, passive = [group.pose for group in groups], [output.passive for output in outputs]
        self._poses = checked_array("pose", poses, len(groups), basis.size).T.copy()
        self._passive = checked_array("passive", passive, len(outputs), basis.size).T.copy()
        self._strengths = np.eye(len(outputs))[owners] * [[group.sign * group.strength] for group in groups]
        curves = np.array([(group.rest, group.power, group.toe) for group in groups])
        self._rest, self._power, self._toe = curves.T.copy()
        self._shortening = np.array([[each.shortening.get(name, 0.0) for each in groups] for name in joints])
        self._offsets = np.array([output.offset for output in outputs])
        self._speed_factors = np.array([outputs[owner].speed_factor for owner in owners])
        self._weight = limb_weight(layout, [output.mass_scale for output in outputs])
        self._speed = JointSpeed(rate, len(joints))
        self._seen, self._fade_samples = 0, FADE_IN * rate

    def __call__(self, excitation: FloatArray, angles: FloatArray) -> tuple[FloatArray, FloatArray]:
        muscle, weight = self._torques(excitation, angles, self._speed(angles))
        ages = self._seen + np.arange(len(angles), dtype=float)[:, None]
        self._seen += len(angles)
        return self._faded(muscle, weight, ages), weight

    def newest(self, excitation: FloatArray, angles: FloatArray) -> tuple[FloatArray, FloatArray]:
        muscle, weight = self._torques(excitation, angles[-1], self._speed(angles)[-1])
        self._seen += len(angles)
        if self._seen - 1 < self._fade_samples:
            muscle = self._faded(muscle, weight, np.array(self._seen - 1.0))
        return muscle, weight

    def _faded(self, muscle: FloatArray, weight: FloatArray, ages: FloatArray) -> FloatArray:
        share = np.minimum(ages / self._fade_samples, 1.0)
        return np.where(share < 1.0, weight + share * (muscle - weight), muscle)

    def _torques(
        self, excitation: FloatArray, angles: FloatArray, speeds: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        features = self._basis(angles)
        slowing = self._speed_factors * saturated(speeds.dot(self._shortening))
        effort = activation(excitation[..., self._columns], self._rest, self._power, self._toe)
        muscle = (np.exp(log_pose_gain(features.dot(self._poses)) - slowing) * effort).dot(self._strengths)
        return muscle, self._weight(angles) - features.dot(self._passive) - self._offsets
