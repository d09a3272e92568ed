"""The simulated wearer's arm: two rigid segments in the sagittal plane."""

import math

import numpy as np

from myoexo.muscles.body import Body
from myoexo.sim.wearer.anatomy import reference_anatomy

Pair = tuple[float, float]  # shoulder, elbow

GRAVITY = 9.81
# The adult whom the tabulated segments are taken to describe.
REFERENCE_BODY = Body(mass=75.0, upper_arm=0.29, forearm=0.45)
JOINT_DAMPING = 0.1  # N·m·s/rad


class Arm:
    """M(q)·q̈ + C(q, q̇) + weight(q) = torque, in plain floats because it runs at the physics rate.

    Args:
        body: Scales the reference segments.
        rng: Draws how this person's build departs from that scaling.
    """

    def __init__(self, body: Body, rng: np.random.Generator) -> None:
        def segment(name: str) -> tuple[float, float, float]:
            reference = reference_anatomy()["segments"][name]
            heavier = body.mass / REFERENCE_BODY.mass * float(rng.lognormal(0.0, 0.08))
            longer = getattr(body, name) / getattr(REFERENCE_BODY, name)
            inertia = reference["inertia"] * heavier * longer**2
            return reference["mass"] * heavier, reference["centre"] * longer, inertia

        # Each segment's mass (kg), centre from its joint (m) and inertia about that centre (kg·m²).
        self.segments = segment("upper_arm"), segment("forearm")
        (upper_mass, upper_centre, upper_inertia), (fore_mass, fore_centre, fore_inertia) = self.segments
        self._upper_inertia = upper_inertia + upper_mass * upper_centre**2 + fore_mass * body.upper_arm**2
        self._fore_inertia = fore_inertia + fore_mass * fore_centre**2
        self._cross_inertia = fore_mass * body.upper_arm * fore_centre
        self._upper_weight = GRAVITY * (upper_mass * upper_centre + fore_mass * body.upper_arm)
        self._fore_weight = GRAVITY * fore_mass * fore_centre
        self.angles: Pair = (0.0, 0.0)
        self.speeds: Pair = (0.0, 0.0)

    def weight(self, shoulder: float, elbow: float) -> Pair:
        """The torques (N·m) that hold the arm up in a pose."""
        at_elbow = self._fore_weight * math.sin(shoulder + elbow)
        return self._upper_weight * math.sin(shoulder) + at_elbow, at_elbow

    def accelerations(self, torques: Pair) -> Pair:
        """rad/s², under `torques` (N·m) and gravity."""
        shoulder_speed, elbow_speed = self.speeds
        shoulder_weight, elbow_weight = self.weight(*self.angles)
        cosine = self._cross_inertia * math.cos(self.angles[1])
        sine = self._cross_inertia * math.sin(self.angles[1])
        at_shoulder = torques[0] - shoulder_weight - JOINT_DAMPING * shoulder_speed
        at_shoulder += sine * elbow_speed * (2 * shoulder_speed + elbow_speed)
        at_elbow = torques[1] - elbow_weight - JOINT_DAMPING * elbow_speed - sine * shoulder_speed**2
        whole, shared = self._upper_inertia + self._fore_inertia + 2 * cosine, self._fore_inertia + cosine
        determinant = whole * self._fore_inertia - shared**2
        return (
            (self._fore_inertia * at_shoulder - shared * at_elbow) / determinant,
            (whole * at_elbow - shared * at_shoulder) / determinant,
        )

    def step(self, torques: Pair, dt: float) -> None:
        """Semi-implicit Euler, as in PyBullet."""
        shoulder, elbow = self.accelerations(torques)
        self.speeds = (self.speeds[0] + shoulder * dt, self.speeds[1] + elbow * dt)
        self.angles = (self.angles[0] + self.speeds[0] * dt, self.angles[1] + self.speeds[1] * dt)
