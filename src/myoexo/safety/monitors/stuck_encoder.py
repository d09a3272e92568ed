"""Hazard: one encoder sticks, and the loop drives the arm on in search of an angle that never comes.

A joint that reads as still must be in balance. Each new angle explains the torque of its moment, since even a
hard obstacle gives a little. Torque that is added after that, beyond friction, is taken to move the joint
unseen:  M v̇ + B v = added torque − friction.
"""

import math

from myoexo.arrays import clamp
from myoexo.robot.model import RobotModel
from myoexo.safety.faults import Fault, FaultKind, FaultLevel
from myoexo.safety.monitors.encoder_flicker import EncoderFlicker
from myoexo.safety.monitors.interface import Observation

UNSEEN_TRAVEL = 0.02  # rad
LONGEST_ANSWER = 0.045  # s from a command to the reading that shows its effect
LONGEST_STEP = 0.02  # s that one reading can speak for
HARDEST_OBSTACLE = 20_000.0  # N·m/rad, with the robot's own structure
USUAL_OBSTACLE = 1_000.0  # N·m/rad; it can take a count's worth before the reading shows anything
PRESSING = 5.0  # N·m; a balance beyond this may be an obstacle's
COUPLING = 1.5  # times what an obstacle adds to the other joints, it may add to this one
ORDINARY_SWAY = 4.0  # N·m of the other joints' balance that is no obstacle's
END_STOP = 0.02  # rad from a limit of the URDF
USUAL_TIME = 0.5  # s
DRIFT_TIME = 5.0  # s; so slow a change at rest is the force sensor's drift
# A robot that takes positions is judged as if its servo were this spring, with this much play.
SERVO_STIFFNESS, SERVO_PLAY = 250.0, 0.02  # N·m/rad, rad


class _Joint:
    """`balance` is the torque at the last new angle, which `has_moved` announces."""

    def __init__(self, model: RobotModel, index: int, inertia: float) -> None:
        self._inertia, self._viscosity = inertia, float(model.viscous_friction[index])
        takes_effort = model.description.command == "effort"
        self._stiction = (
            2 * float(model.dry_friction[index]) if takes_effort else SERVO_STIFFNESS * SERVO_PLAY
        )
        self._stops = (float(model.lower[index]) + END_STOP, float(model.upper[index]) - END_STOP)
        self._flicker = EncoderFlicker()
        self.is_known = self.has_moved = self._has_pressed = False
        self.balance = self._usual = self._idle_torque = self._balanced_angle = 0.0
        self._speed = self._travel = self._overdue = 0.0

    def is_stuck(self, angle: float, speed: float, torque: float, margin: float, elapsed: float) -> bool:
        # A reading answers to earlier torque. That of this tick may already be the loop's search.
        cause, self._idle_torque = self._idle_torque, torque - self._viscosity * speed
        self.has_moved = self._rebalance(angle, cause, elapsed) if self.is_known else self._start(angle)
        if self.has_moved:
            self._speed = self._travel = self._overdue = 0.0
            self._has_pressed = False
            return False
        added = torque - clamp(torque, *self._likely_balances())
        unseen_give = self._flicker.count + 2 * abs(angle - self._balanced_angle)
        if abs(added) <= self._stiction + margin + USUAL_OBSTACLE * unseen_give:
            self._drift(torque, elapsed)
            return False
        if angle < self._stops[0] if added < 0 else angle > self._stops[1]:
            return False
        driving = abs(added) - self._stiction - self._viscosity * self._speed
        self._speed += driving * elapsed / (self._inertia + self._viscosity * elapsed)
        self._travel += self._speed * elapsed
        self._overdue += elapsed
        return self._travel > UNSEEN_TRAVEL and self._overdue > LONGEST_ANSWER

    def _start(self, angle: float) -> bool:
        self._flicker.start_at(angle)
        self.balance = self._usual = self._idle_torque
        self._balanced_angle, self.is_known = angle, True
        return True

    def _rebalance(self, angle: float, torque: float, elapsed: float) -> bool:
        """Whether the reading is a new angle that explains all of the torque."""
        explained = HARDEST_OBSTACLE * self._flicker.advance(angle, elapsed)
        if self._flicker.has_grown:  # what the readings have explained until now was noise
            self.balance = self._usual
        if not explained:
            return False
        self._balanced_angle = angle
        self.balance = clamp(torque, self.balance - explained, self.balance + explained)
        if self.balance == torque:
            self._usual += (torque - self._usual) * elapsed / USUAL_TIME
        return self.balance == torque

    def _likely_balances(self) -> tuple[float, float]:
        """It may have been braking as it came to rest, or it may press on something and be let off."""
        least, most = sorted((self.balance, self._usual))
        self._has_pressed |= max(-least, most) > PRESSING  # or the drift would end a rest after pressing
        return (min(least, 0.0), max(most, 0.0)) if self._has_pressed else (least, most)

    def _drift(self, torque: float, elapsed: float) -> None:
        share = elapsed / DRIFT_TIME
        self.balance += share * (torque - self.balance)
        self._usual += share * (torque - self._usual)
        self._travel, self._overdue = (1 - share) * self._travel, (1 - share) * self._overdue


class StuckEncoderMonitor:
    """A dead drive, closed brakes, a rigid jam and a force that is not there all look the same.

    Attributes:
        has_moved: Which joints gave a new angle at the last check.
    """

    level = FaultLevel.BRAKE

    def __init__(self, model: RobotModel) -> None:
        self._names = model.driven
        self._takes_effort = model.description.command == "effort"
        masses = model.mass_matrix(model.configuration(model.home)).diagonal()
        self._joints = [_Joint(model, index, float(masses[index])) for index in model.driven_indices]
        self._measured_at = -math.inf
        self._balances = [[0.0] * len(model.driven)] * len(model.driven)  # of all, when each last moved
        self.has_moved = [False] * len(model.driven)

    def forget(self) -> None:
        """The joints have been held by something other than the motors."""
        for joint in self._joints:
            joint.is_known = False

    def check(self, seen: Observation) -> Fault | None:
        # Only time between readings counts: one that is merely not renewed yet is not stuck.
        elapsed = clamp(seen.measured_at - self._measured_at, 0.0, LONGEST_STEP)
        self._measured_at, self.has_moved = seen.measured_at, [False] * len(self._joints)
        if not elapsed:
            return None
        balances = [joint.balance for joint in self._joints]
        for slot, joint in enumerate(self._joints):
            before = self._balances[slot].copy()
            before[slot] = joint.balance  # only the other joints' changes count
            shift = math.dist(balances, before)
            margin = seen.settings.stiction_margin + COUPLING * max(shift - ORDINARY_SWAY, 0.0)
            if joint.is_stuck(
                seen.angles[slot], seen.speeds[slot], self._torque(seen, slot), margin, elapsed
            ):
                cause = f"{self._names[slot]} reads as still under a torque that must move it"
                return Fault(FaultKind.ENCODER, cause)
            if joint.has_moved:
                self.has_moved[slot], self._balances[slot] = True, balances
                balances[slot] = joint.balance
        return None

    def _torque(self, seen: Observation, slot: int) -> float:
        if not self._takes_effort:
            return SERVO_STIFFNESS * seen.errors[slot]
        return seen.drives[slot] + (seen.handle[slot] if seen.handle else 0.0)
