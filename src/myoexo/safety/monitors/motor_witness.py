"""Hazard: a force sensor that is wrong but plausible moves the arm. The motors' torque is its witness.

The robot's mass error is learnt by least squares, ever more slowly, so that a later fault is not learnt.
But an arm that lies on the cuffs looks just like a heavier robot, and support would lift it without end.
So what is learnt spares the wearer a trip, and never vouches for movement that only the support causes.
A lighter robot hides part of such an arm, so nothing vouches for a wearer who has let go of the handle.
"""

from typing import NamedTuple

from myoexo.arrays import clamp
from myoexo.robot.model import DrivenLimb, RobotModel
from myoexo.safety.faults import Fault, FaultKind, FaultLevel
from myoexo.safety.gate import State
from myoexo.safety.monitors.interface import Observation
from myoexo.safety.monitors.restraint import GAP_SMOOTHING, UNLIMITED, Restraint, is_supported
from myoexo.safety.monitors.wearer_torque import MOST_MASS_ERROR, MotorBalance, sensor_name

DOUBT = {"shoulder": 1.0, "elbow": 0.5}  # N·m by which the motors may miss the wearer's torque
DOUBT_ENDS = 1.0  # while the benefit lasts, a supported arm creeps
LIMIT = {"shoulder": 4.0, "elbow": 2.0}  # N·m, on top of the `stiction_margin`
FIRST_EVIDENCE = 1.0  # N²·m²·s; so that a joint which carries next to nothing learns nothing
MEMORY = 60.0  # s for which evidence of the mass error counts
LEAST_SHARE = 0.5  # dividing the handle's torque by less would only magnify its noise
LETTING_GO = 0.5  # s; a brisk lift empties the handle too, and would chatter if stopped at once


class _Torques(NamedTuple):
    """The wearer's at one joint, flexion positive.

    Attributes:
        claimed, felt: By the handle, and by the motors.
        vouched: `felt`, without the part of the learnt mass that may be the arm on the cuffs.
    """

    claimed: float
    felt: float
    vouched: float
    neutral: float


class _Joint:
    def __init__(self, model: RobotModel, limb: DrivenLimb) -> None:
        self.limb, self.place, self.slot, self.sign, _ = limb
        self.doubt = DOUBT[self.limb]
        self._balance = MotorBalance(model, self.slot)
        self.restraint = Restraint(self.limb, self.doubt, DOUBT_ENDS, self._balance.friction)
        self.gap = 0.0
        self._mass_error, self._evidence = 0.0, FIRST_EVIDENCE

    def torques(self, seen: Observation, neutral: float) -> _Torques:
        balance, share = self._balance, max(seen.handle_share, LEAST_SHARE)
        balance.follow(seen)
        learnt = self.sign * self._mass_error * balance.weight
        claimed, neutral = self.sign * balance.handle / share, neutral / share
        felt = self.sign * (balance.handle + balance.unexplained) + learnt
        if not self.restraint.is_riding:  # or an offset would be learnt, and then vouch for itself
            self._learn(self.sign * (claimed - felt), balance.weight, seen.elapsed)
        support = -neutral if (claimed - neutral) * neutral < 0 else 0.0  # only while it moves the joint
        return _Torques(claimed, felt, felt - clamp(learnt, min(support, 0.0), max(support, 0.0)), neutral)

    def _learn(self, gap: float, weight: float, elapsed: float) -> None:
        self._evidence += (weight * weight - (self._evidence - FIRST_EVIDENCE) / MEMORY) * elapsed
        correction = clamp(gap, -self.doubt, self.doubt) * weight * elapsed / self._evidence
        self._mass_error = clamp(self._mass_error + correction, -MOST_MASS_ERROR, MOST_MASS_ERROR)


class MotorWitnessMonitor:
    """`allowed_speeds` are the shoulder's and the elbow's for the next tick."""

    level = FaultLevel.HOLD

    def __init__(self, model: RobotModel) -> None:
        self._joints = [_Joint(model, limb) for limb in model.driven_limbs]
        self._sensor = sensor_name(model)
        self._let_go_for = 0.0
        self.allowed_speeds = [UNLIMITED, UNLIMITED]

    def check(self, seen: Observation) -> Fault | None:
        self.allowed_speeds = [UNLIMITED, UNLIMITED]
        if seen.input == "emg" or not (seen.handle and seen.drives and seen.settings.force_witness):
            return None
        torques = [joint.torques(seen, seen.neutral[joint.place]) for joint in self._joints]
        supported = is_supported(seen.neutral)
        has_let_go = self._has_let_go(torques, seen.elapsed) and supported
        for joint, (claimed, felt, vouched, neutral) in zip(self._joints, torques, strict=True):
            if seen.state is not State.ACTIVE:
                joint.restraint.restart()
                joint.gap = 0.0
                continue
            joint.gap += (claimed - felt - joint.gap) * seen.elapsed / (GAP_SMOOTHING + seen.elapsed)
            speed = joint.sign * seen.setpoint_speeds[joint.slot]
            # The learnt mass alone makes no ride, or every slow lift on a heavy robot would stop and go.
            may_ride = has_let_go or (supported and abs(joint.gap) > joint.doubt)
            self.allowed_speeds[joint.place] = joint.restraint.allowed_speeds(
                neutral if has_let_go else vouched, claimed, neutral, speed, seen.elapsed, may_ride
            )
            if abs(joint.gap) > LIMIT[joint.limb] + seen.settings.stiction_margin:
                cause = f"says {claimed:.1f} N·m at the {joint.limb}, the motors {felt:.1f} N·m"
                return Fault(FaultKind.FORCE_SENSOR, f"{self._sensor} {cause}")
        return None

    def _has_let_go(self, torques: list[_Torques], elapsed: float) -> bool:
        """The handle stays empty, though the motors have felt a load."""
        pairs = [(each, joint.doubt) for each, joint in zip(torques, self._joints, strict=True)]
        if any(abs(each.claimed) > doubt for each, doubt in pairs):
            self._let_go_for = 0.0
        elif self._let_go_for or any(abs(each.claimed - each.vouched) > doubt for each, doubt in pairs):
            self._let_go_for += elapsed
        return self._let_go_for > LETTING_GO
