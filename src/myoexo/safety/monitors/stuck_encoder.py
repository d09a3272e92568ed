"""Hazard: one encoder sticks, and the loop drives the arm on in search of an angle that never comes.

A joint that reads as still must be in balance. Each new angle explains the torque of its moment, since even a
hard obstacle gives a little. Torque that is added after that, beyond friction, is taken to move the joint
unseen:  M v̇ + B v = added torque − friction.
"""

import math

from myoexo.arrays import clamp
from myoexo.robot.model import RobotModel
from myoexo.safety.faults import Fault, FaultKind, FaultLevel
from myoexo.safety.monitors.interface import Observation

UNSEEN_TRAVEL = 0.02  # rad
LONGEST_ANSWER = 0.045  # s from a command to the reading that shows its effect
LONGEST_STEP = 0.02  # s that one reading can speak for
WORST_NOISE, NOISE_MEMORY = 0.01, 10.0  # rad, s
# An obstacle that loads one joint loads the others too: by this many times what is beyond its ordinary sway.
COUPLING, ORDINARY_SWAY = 1.5, 4.0  # -, N·m
FINEST_COUNT, COARSEST_COUNT = 0.0004, 0.002  # rad; a reading may flicker by one count without moving
HARDEST_OBSTACLE = 20_000.0  # N·m/rad, with the robot's own structure
USUAL_OBSTACLE = 1_000.0  # N·m/rad; it can take a count's worth before the reading shows anything
PRESSING = 5.0  # N·m
USUAL_TIME = 0.5  # s
DRIFT_TIME = 5.0  # s; so slow a change at rest is the force sensor's drift
# A robot that takes positions is judged as if its servo were this spring, with this much play.
SERVO_STIFFNESS, SERVO_PLAY = 250.0, 0.02  # N·m/rad, rad


class _Joint:
    def __init__(self, inertia: float, viscosity: float, friction: float) -> None:
        self._inertia, self._viscosity, self._friction = inertia, viscosity, friction
        self._count = COARSEST_COUNT  # until a finer step has been seen
        self._angle = math.nan
        self._lowest = self._highest = self._balanced_angle = 0.0  # the flicker, and where it was entered
        self._balance = self._usual = 0.0  # the torque at the last new angle, and the recent mean of those
        self._idle_torque = 0.0  # of the reading before, less what its speed took
        self._speed = self._travel = self._overdue = 0.0
        self._steps = (0.0, 0.0)  # the two before this reading's
        self._noise = 0.0
        self.has_moved = False

    @property
    def balance(self) -> float:
        return self._balance

    def forget(self) -> None:
        self._angle = math.nan

    def is_stuck(self, angle: float, speed: float, torque: float, margin: float, elapsed: float) -> bool:
        step, self._angle, self.has_moved = angle - self._angle, angle, False
        # A reading answers to earlier torque. That of this tick may already be the loop's search.
        cause, self._idle_torque = self._idle_torque, torque - self._viscosity * speed
        if math.isnan(step):
            self._lowest = self._highest = self._balanced_angle = angle
            self._balance = self._usual = self._idle_torque
            self.has_moved = True
            self._speed = self._travel = self._overdue = 0.0
            return False
        self._learn_encoder(step, elapsed)
        if not self._lowest <= angle <= self._highest and self._rebalance(angle, cause, elapsed):
            self.has_moved = True
            return False
        added = torque - clamp(torque, *self._likely_balances())
        unseen_give = self._count + 2 * abs(angle - self._balanced_angle)
        if abs(added) <= 2 * self._friction + margin + USUAL_OBSTACLE * unseen_give:
            self._drift(torque, elapsed)
            return False
        driving = abs(added) - 2 * self._friction - self._viscosity * self._speed
        self._speed += driving * elapsed / (self._inertia + self._viscosity * elapsed)
        self._travel += self._speed * elapsed
        self._overdue += elapsed
        return self._travel > UNSEEN_TRAVEL and self._overdue > LONGEST_ANSWER

    def _likely_balances(self) -> tuple[float, float]:
        """It may have been braking as it came to rest, or it may press on something and be let off."""
        least, most = sorted((self._balance, self._usual))
        return (min(least, 0.0), max(most, 0.0)) if max(-least, most) > PRESSING else (least, most)

    def _learn_encoder(self, step: float, elapsed: float) -> None:
        """Its count, and its noise: no joint turns back twice within three readings."""
        (first, second), self._steps = self._steps, (self._steps[1], step)
        self._noise -= self._noise * elapsed / NOISE_MEMORY
        if 0 < abs(step) < self._count:
            self._count = max(abs(step), FINEST_COUNT)
        if step * second < 0 and second * first < 0:
            noise = min(max(abs(step), abs(second), abs(first)), WORST_NOISE)
            if noise > 1.5 * max(self._noise, self._count):  # what it has explained until now was noise
                self._balance = self._usual
            self._noise = max(self._noise, noise)

    def _rebalance(self, angle: float, torque: float, elapsed: float) -> bool:
        """Take a new angle. True if it explains all of the torque."""
        explained = HARDEST_OBSTACLE * max(angle - self._highest, self._lowest - angle)
        flicker = 1.5 * max(self._count, self._noise)
        self._lowest, self._highest = (
            clamp(end, angle - flicker, angle + flicker)
            for end in (min(self._lowest, angle), max(self._highest, angle))
        )
        self._balanced_angle = angle
        self._balance = clamp(torque, self._balance - explained, self._balance + explained)
        if self._balance != torque:
            return False
        self._usual += (torque - self._usual) * elapsed / USUAL_TIME
        self._speed = self._travel = self._overdue = 0.0
        return True

    def _drift(self, torque: float, elapsed: float) -> None:
        share = elapsed / DRIFT_TIME
        self._balance += share * (torque - self._balance)
        self._usual += share * (torque - self._usual)
        self._travel, self._overdue = (1 - share) * self._travel, (1 - share) * self._overdue


class StuckEncoderMonitor:
    """A dead drive, closed brakes, a rigid jam and a force that is not there all look the same."""

    level = FaultLevel.BRAKE

    def __init__(self, model: RobotModel) -> None:
        self._names = model.driven
        self._measured_at = -math.inf
        self._balances = [[0.0] * len(model.driven)] * len(model.driven)  # of all, when each last moved
        self.has_moved = [False] * len(model.driven)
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
        self.has_moved = [False] * len(self._joints)
        if not elapsed:
            return None
        margin, handle = seen.settings.stiction_margin, seen.handle
        balances = [joint.balance for joint in self._joints]
        for slot, joint in enumerate(self._joints):
            shift = math.dist(balances, self._balances[slot])  # its own has hardly changed since
            coupled = COUPLING * (shift - ORDINARY_SWAY) if shift > ORDINARY_SWAY else 0.0
            if self._takes_effort:
                torque = seen.drives[slot] + (handle[slot] if handle else 0.0)
            else:
                torque = SERVO_STIFFNESS * seen.errors[slot]
            if joint.is_stuck(seen.angles[slot], seen.speeds[slot], torque, margin + coupled, elapsed):
                cause = f"{self._names[slot]} reads as still under a torque that must move it"
                return Fault(FaultKind.ENCODER, cause)
            if joint.has_moved:
                balances = balances.copy()
                balances[slot] = joint.balance
                self.has_moved[slot], self._balances[slot] = True, balances
        return None
