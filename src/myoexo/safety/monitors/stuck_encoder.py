"""Hazard: one encoder sticks, and the loop drives the arm on in search of an angle that never comes.

A joint that reads as still must be in balance. Whatever torque has been added since it came to rest, beyond
friction and beyond what an obstacle would take while giving as little as the reading has, is taken to move
the joint unseen:  M v̇ + B v = excess.  Reported speeds are not believed for this.
"""

import math

from myoexo.arrays import clamp
from myoexo.robot.model import RobotModel
from myoexo.safety.faults import Fault, FaultKind, FaultLevel
from myoexo.safety.monitors.interface import Observation

STILL = 0.002  # rad; a reading that stays this near is at rest
UNSEEN_TRAVEL = 0.02  # rad
LONGEST_STEP = 0.02  # s that one reading can speak for
HARDEST_OBSTACLE = 20_000.0  # N·m/rad, with the robot's own structure
USUAL_OBSTACLE = 2_000.0  # N·m/rad; such a one may take one more count's worth before the reading shows it
USUAL_TIME = 0.5  # s; the mean torque over this long counts as a balance too
DRIFT_TIME = 5.0  # s; so slow a change at rest is a sensor's drift
# A robot that takes positions is judged as if its servo were this spring, with this much play.
SERVO_STIFFNESS, SERVO_PLAY = 250.0, 0.02  # N·m/rad, rad


class _Joint:
    def __init__(self, inertia: float, viscosity: float, friction: float) -> None:
        self._inertia, self._viscosity, self._friction = inertia, viscosity, friction
        self._angle = self._resting_angle = self._usual = math.nan
        self._resolution = STILL  # until a finer step has been seen
        self._balance = self._speed = self._travel = 0.0

    def forget(self) -> None:
        self._resting_angle = self._usual = math.nan

    def unseen_travel(
        self, angle: float, speed: float, torque: float, margin: float, elapsed: float
    ) -> float:
        if 0 < (step := abs(angle - self._angle)) < self._resolution:
            self._resolution = step
        self._angle = angle
        given = abs(angle - self._resting_angle)
        if not given <= STILL:
            # The joint may have been braking, so the torque of this moment is not the only likely balance.
            self._resting_angle, self._balance = angle, torque - self._viscosity * speed
            share = elapsed / USUAL_TIME
            self._usual += share * (self._balance - self._usual)
            if math.isnan(self._usual):
                self._usual = self._balance
            self._speed = self._travel = 0.0
            return 0.0
        added = torque - clamp(torque, *sorted((self._balance, self._usual)))
        slack = 2 * self._friction + margin + USUAL_OBSTACLE * self._resolution + HARDEST_OBSTACLE * given
        excess = added - clamp(added, -slack, slack)
        if excess:
            self._speed = (self._inertia * self._speed + excess * elapsed) / (
                self._inertia + self._viscosity * elapsed
            )
            self._travel += abs(self._speed) * elapsed
        else:
            share = elapsed / DRIFT_TIME
            self._balance += share * (torque - self._balance)
            self._usual += share * (torque - self._usual)
            self._speed, self._travel = 0.0, (1 - share) * self._travel
        return self._travel


class StuckEncoderMonitor:
    """A dead drive, closed brakes, a rigid jam and a force that is not there all look the same."""

    level = FaultLevel.BRAKE

    def __init__(self, model: RobotModel) -> None:
        self._names = model.driven
        self._measured_at = -math.inf
        self._takes_effort = model.description.command == "effort"
        masses = model.mass_matrix(model.configuration(model.description.home)).diagonal()
        play = SERVO_STIFFNESS * SERVO_PLAY / 2
        self._joints = [
            _Joint(
                float(masses[index]),
                float(model.viscous_friction[index]),
                float(model.dry_friction[index]) if self._takes_effort else play,
            )
            for index in model.driven_indices
        ]

    def forget(self) -> None:
        """The joints have been held by something other than the motors."""
        for joint in self._joints:
            joint.forget()

    def check(self, seen: Observation) -> Fault | None:
        # Only time between readings counts: one that is merely not renewed yet is not stuck.
        elapsed, self._measured_at = (
            clamp(seen.measured_at - self._measured_at, 0.0, LONGEST_STEP),
            seen.measured_at,
        )
        if not elapsed:
            return None
        margin, handle = seen.settings.stiction_margin, seen.handle
        for slot, joint in enumerate(self._joints):
            if self._takes_effort:
                torque = seen.drives[slot] + (handle[slot] if handle else 0.0)
            else:
                torque = SERVO_STIFFNESS * seen.errors[slot]
            travel = joint.unseen_travel(seen.angles[slot], seen.speeds[slot], torque, margin, elapsed)
            if travel > UNSEEN_TRAVEL:
                cause = f"{self._names[slot]} reads as still under a torque that must move it"
                return Fault(FaultKind.ENCODER, cause)
        return None
