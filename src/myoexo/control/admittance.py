"""From the wearer's predicted torque to the robot's reference angles (Buongiorno et al. 2018, figure 3).

For each joint, with the reference angle q:

    inertia·q̈ + damping·q̇ = past_dead_band(gain·muscle − (1 − support)·weight)
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from myoexo.arrays import FloatArray, clamp
from myoexo.errors import MyoexoError
from myoexo.robot.description import LIMB_JOINTS
from myoexo.safety.limits import AssistInput
from myoexo.settings import Settings, setting

GLIDE_TIME = 0.15  # s; the time constant with which a gain follows its setting, or an input takes over
FORGETTING = 0.5  # s without input, after which the torque fades in from nothing
LEAST_GAIN = 0.01  # at a gain of 0 no torque is neutral
_GLIDING = ("gain", "support", "damping", "inertia", "dead_band", "shoulder_scale", "max_speed", "max_lead")


class AdmittanceSettings(Settings):
    """How the robot answers the wearer's effort. Every value may change during a movement."""

    input: AssistInput = setting("emg", "What moves the arm: the EMG, the handle force, or both")
    gain: float = setting(1.0, "Assistance: what the muscle torque is multiplied by", low=0.0, high=5.0)
    support: float = setting(0.0, "The share of the arm's weight that the robot carries", low=0.0, high=1.0)
    damping: float = setting(4.0, "Virtual damping", unit="N·m·s/rad", low=0.5, high=50.0)
    inertia: float = setting(0.2, "Virtual inertia", unit="kg·m²", low=0.02, high=10.0)
    dead_band: float = setting(0.4, "Torque that causes no movement", unit="N·m", low=0.0, high=10.0)
    shoulder_scale: float = setting(
        2.0, "Multiplies damping, inertia and dead band at the shoulder", low=0.5, high=10.0
    )
    max_speed: float = setting(0.8, "The reference's top speed", unit="rad/s", low=0.05, high=3.0)
    max_acceleration: float = setting(
        12.0, "The reference's hardest acceleration and braking", unit="rad/s²", low=1.0, high=50.0
    )
    max_lead: float = setting(
        0.07, "How far the reference may run ahead of a blocked arm", unit="rad", low=0.02, high=0.5
    )
    fade_in: float = setting(
        1.0, "Time for the torque to take full effect after enabling or a hold", unit="s", low=0.01, high=10.0
    )
    timeout: float = setting(0.1, "Older input holds the pose", unit="s", low=0.01, high=1.0)
    body_mass: float = setting(
        75.0, "The wearer's; it gives the arm's weight where no profile does", unit="kg", low=10, high=300
    )

    def inertia_factor(self, gain: float) -> float:
        """The handle closes a mechanical loop, which buzzes if the gain grows and the inertia does not."""
        return 1.0 if self.input == "emg" else max(gain, 1.0)


class _GlidingGains:
    """The values in force. They glide, so that a new setting puts no step in the acceleration."""

    gain: float
    support: float
    damping: float
    inertia: float
    dead_band: float
    shoulder_scale: float
    max_speed: float
    max_lead: float

    def __init__(self, settings: AdmittanceSettings) -> None:
        for name in _GLIDING:
            setattr(self, name, getattr(settings, name))
        self._settled_on: AdmittanceSettings | None = settings

    def glide(self, settings: AdmittanceSettings, dt: float) -> None:
        if settings is self._settled_on:
            return
        remaining = math.exp(-dt / GLIDE_TIME)
        gaps = [remaining * (getattr(self, name) - getattr(settings, name)) for name in _GLIDING]
        for name, gap in zip(_GLIDING, gaps, strict=True):
            setattr(self, name, getattr(settings, name) + gap)
        self._settled_on = settings if max(map(abs, gaps)) < 1e-9 else None


class Reference(NamedTuple):
    """Angles (rad) and speeds (rad/s) for the robot. `holding` says why the torque was ignored, if it was."""

    angles: FloatArray
    speeds: FloatArray
    holding: str = ""


class Admittance:
    """A virtual mass and damper for each joint. It reads no clock.

    Args:
        limits: The range (rad) of each joint to drive, in the order of every array.
        settings: May be replaced at any time; the gains glide to the new values.

    Attributes:
        neutral_torque: The wearer's torque on the robot at which each joint would rest, after a `step`.
    """

    def __init__(
        self, limits: Mapping[str, tuple[float, float]], settings: AdmittanceSettings | None = None
    ) -> None:
        self.joints = tuple(limits)
        self.settings = settings or AdmittanceSettings()
        self.set_range(list(limits.values()))
        self._gains = _GlidingGains(self.settings)
        # Plain floats: for two joints they are several times faster than arrays.
        self._angles: list[float] | None = None
        self._speeds = [0.0] * len(self.joints)
        self.neutral_torque = [0.0] * len(self.joints)
        self._time = math.nan
        self._fade = 0.0
        self._torques = self._earlier_torques = [0.0] * len(self.joints)
        self._earlier_share = 0.0
        self._was_active, self._input = False, self.settings.input

    def set_range(self, ranges: Sequence[tuple[float, float]]) -> None:
        """New ranges for `joints`, at any moment. A reference that is outside can only move inwards."""
        if len(ranges) != len(self.joints):
            raise MyoexoError(f"the admittance needs one range for each of {', '.join(self.joints)}")
        for joint, (low, high) in zip(self.joints, ranges, strict=True):
            if not (math.isfinite(low) and math.isfinite(high) and low < high):
                raise MyoexoError(f"the range of {joint} must run from low to high, not {low} to {high} rad")
        self._limits = list(ranges)

    def step(
        self,
        now: float,
        muscle_torque: ArrayLike,
        weight_torque: ArrayLike,
        angles: ArrayLike,
        *,
        active: bool = True,
        age: float = 0.0,
    ) -> Reference | None:
        """Advance to `now` (s). Call it in every state. None until the arm's angles are known.

        Args:
            muscle_torque: N·m, flexion positive, by the input that `settings` names.
            weight_torque: The torque (N·m) that would hold the limb up.
            angles: Measured, rad.
            active: While false the reference stays on the measured angles, so enabling never jumps.
            age: Seconds since the oldest input was measured.
        """
        muscle, weight, measured = self._by_joint(muscle_torque, weight_torque, angles)
        elapsed, self._time = now - self._time, now
        timeout = self.settings.timeout
        uninterrupted = 0.0 <= elapsed <= timeout
        dt = elapsed if uninterrupted else 0.0
        self._gains.glide(self.settings, dt)
        if not (active and self._was_active):
            self._start_from(measured, active)
            dt = 0.0
        elif not uninterrupted:
            self._resume(measured, elapsed)
        if self._input != self.settings.input:  # fading in from nothing would brake against a moving wearer
            self._input, self._earlier_torques, self._earlier_share = self.settings.input, self._torques, 1.0
        if self._angles is None:
            return None

        if not active:
            holding = "not active"
        elif not math.isfinite(sum(muscle + weight + measured, now + age)):
            holding = "non-finite input"
        else:
            holding = "stale input" if age > timeout else ""
        self._fade = 0.0 if holding else clamp(self._fade + dt / self.settings.fade_in, 0.0, 1.0)
        gains = self._gains
        unsupported = (1.0 - gains.support) / max(gains.gain, LEAST_GAIN)
        self.neutral_torque = [(unsupported - 1.0) * each for each in weight]
        if holding:
            self._torques, self._earlier_share = [0.0] * len(self.joints), 0.0
        else:
            self._follow_torques(muscle, weight, dt)
        for index, joint in enumerate(self.joints):
            wanted = 0.0 if holding else self._free_speed(joint, index, dt)
            self._move(self._angles, index, wanted, measured[index], dt)
        return Reference(np.array(self._angles), np.array(self._speeds), holding)

    def _by_joint(self, muscle: ArrayLike, weight: ArrayLike, angles: ArrayLike) -> tuple[list[float], ...]:
        try:
            muscle, weight = np.asarray(muscle, float), np.asarray(weight, float)
            angles = np.asarray(angles, float)
            if muscle.shape == weight.shape == angles.shape == (len(self.joints),):
                return muscle.tolist(), weight.tolist(), angles.tolist()
        except (TypeError, ValueError):
            pass
        raise MyoexoError(f"the admittance needs one torque and angle for each of {', '.join(self.joints)}")

    def _start_from(self, measured: list[float], active: bool) -> None:
        self._speeds, self._fade = [0.0] * len(self.joints), 0.0
        is_known = math.isfinite(sum(measured))
        self._was_active = active and is_known
        if is_known:
            self._angles = measured.copy()

    def _resume(self, measured: list[float], pause: float) -> None:
        """The arm ran on a little as it stopped, and is not to be fetched back.

        Not from the measured angles alone: a sagging arm would step downwards at every pause.
        """
        speeds, self._speeds = self._speeds, [0.0] * len(self.joints)
        if self._angles is None or not pause > 0:  # a clock that is set back or not finite
            self._fade = 0.0
            return
        self._fade = max(self._fade - pause / FORGETTING, 0.0)
        for index, (angle, arm, (low, high)) in enumerate(
            zip(self._angles, measured, self._limits, strict=True)
        ):
            furthest = clamp(angle + speeds[index] * self.settings.timeout, min(low, angle), max(high, angle))
            if math.isfinite(arm):
                self._angles[index] = clamp(arm, min(angle, furthest), max(angle, furthest))

    def _follow_torques(self, muscle: list[float], weight: list[float], dt: float) -> None:
        gain, unsupported = self._gains.gain, 1.0 - self._gains.support
        share = self._earlier_share = self._earlier_share * math.exp(-dt / GLIDE_TIME)
        self._torques = [
            share * earlier + (1.0 - share) * (gain * each - unsupported * load)
            for earlier, each, load in zip(self._earlier_torques, muscle, weight, strict=True)
        ]

    def _free_speed(self, joint: str, index: int, dt: float) -> float:
        """The exact solution over `dt`, which is stable for any step and any gains."""
        gains = self._gains
        scale = gains.shoulder_scale if joint == "shoulder" else 1.0
        torque = self._fade * self._torques[index]
        excess = torque - clamp(torque, -scale * gains.dead_band, scale * gains.dead_band)
        steady = clamp(excess / (scale * gains.damping), -gains.max_speed, gains.max_speed)
        inertia = gains.inertia * self.settings.inertia_factor(gains.gain)
        return steady + (self._speeds[index] - steady) * math.exp(-dt * gains.damping / inertia)

    def _move(self, reference: list[float], index: int, wanted: float, measured: float, dt: float) -> None:
        """Integrate one joint. A bound stops the reference and its speed, and never drags it."""
        angle, before = reference[index], self._speeds[index]
        low, high = self._limits[index]
        low, high = low if low < angle else angle, high if high > angle else angle
        if math.isfinite(measured):
            low = clamp(measured - self._gains.max_lead, low, angle)
            high = clamp(measured + self._gains.max_lead, angle, high)
        acceleration = self.settings.max_acceleration
        change = acceleration * dt
        speed = clamp(wanted, before - change, before + change)
        # The fastest speed from which the reference can still brake before the bound.
        room = high - angle if speed > 0.0 else angle - low
        fastest = math.sqrt(change * change + 2.0 * acceleration * room) - change
        speed = clamp(speed, -fastest, fastest)
        reference[index] = clamp(angle + 0.5 * (before + speed) * dt, low, high)
        self._speeds[index] = speed


def arm_admittance(limb_range: Sequence[tuple[float, float]], settings: AdmittanceSettings) -> Admittance:
    """For the gate's `limb_range`."""
    return Admittance(dict(zip(LIMB_JOINTS, with_width(limb_range), strict=True)), settings)


def with_width(limb_range: Sequence[tuple[float, float]]) -> list[tuple[float, float]]:
    """In the gate's `limb_range`, a range too narrow for its margins has shrunk to a point."""
    return [(low, max(high, low + 1e-9)) for low, high in limb_range]
