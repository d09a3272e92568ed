"""The admittance's settings, and how the gains in force follow them."""

import math

from myoexo.settings import Settings, setting

GLIDE_TIME = 0.15  # s; the time constant with which a gain follows its setting
_GLIDING = ("gain", "support", "damping", "inertia", "dead_band", "shoulder_scale", "max_speed", "max_lead")


class AdmittanceSettings(Settings):
    """How the robot answers the wearer's effort. Every value may change during a movement."""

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


class Gains:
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
