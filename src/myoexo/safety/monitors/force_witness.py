"""Hazard: EMG that is wrong but plausible moves the arm. The handle force is a second witness.

With the input `both` only the EMG's quick changes move the arm, so only they are restrained.
"""

from collections.abc import Mapping

from myoexo.robot.description import LIMB_JOINTS
from myoexo.robot.model import RobotModel
from myoexo.safety.faults import Fault, FaultKind, FaultLevel
from myoexo.safety.gate import State
from myoexo.safety.monitors.interface import Observation
from myoexo.safety.monitors.restraint import GAP_SMOOTHING, UNLIMITED, Restraint, is_supported
from myoexo.safety.monitors.wearer_torque import WearerTorque, sensor_name

USUAL_ERROR = {"shoulder": 1.2, "elbow": 1.0}  # N·m, for a profile that does not know its own
DOUBT = {"shoulder": 1.0, "elbow": 0.5}  # N·m by which the handle may miss the wearer's torque
DOUBT_ENDS = 3.0  # a sound estimate is often off by so many times that
CUFF_ALLOWANCE = 0.5  # of the limit, added where the motors must stand in for the handle
LEAST_LIMIT = {"shoulder": 7.0, "elbow": 5.0}  # N·m; the estimate errs more in motion than in calibration
LIMIT_PER_ERROR = 3.0  # times the calibration's RMS error, on top of that
# Times the limit, with `both`, if the motors witness the handle: a lasting gap then moves nothing.
VOUCHED_FOR = 2.5


class _Joint:
    def __init__(self, limb: str, calibration_error: float | None) -> None:
        self.limb = limb
        error = USUAL_ERROR[limb] if calibration_error is None else calibration_error
        self.limit = LEAST_LIMIT[limb] + LIMIT_PER_ERROR * error
        self.restraint = Restraint(limb, DOUBT[limb], DOUBT_ENDS)
        self.gap = 0.0


class ForceWitnessMonitor:
    """`allowed_speeds` are the shoulder's and the elbow's for the next tick."""

    level = FaultLevel.HOLD

    def __init__(self, model: RobotModel) -> None:
        self._limbs = [(limb, WearerTorque(model, limb.slot)) for limb in model.driven_limbs]
        self._sensor = sensor_name(model)
        self.allowed_speeds = [UNLIMITED, UNLIMITED]
        self.expect(None)

    def expect(self, calibration_errors: Mapping[str, float | None] | None) -> None:
        """The RMS error (N·m) of each joint to watch, or None where it is unknown. By default both."""
        errors = dict.fromkeys(LIMB_JOINTS) if calibration_errors is None else calibration_errors
        self._joints = [
            (limb, torque, _Joint(limb.name, errors[limb.name]))
            for limb, torque in self._limbs
            if limb.name in errors
        ]

    def check(self, seen: Observation) -> Fault | None:
        self.allowed_speeds = [UNLIMITED, UNLIMITED]
        if not (seen.handle and seen.settings.force_witness):
            return None
        for (_, index, slot, sign, _), torque, joint in self._joints:
            felt = torque.felt(seen)
            if felt is None or not seen.predicted or seen.state is not State.ACTIVE or seen.input == "force":
                joint.restraint.restart()
                joint.gap = 0.0
                continue
            felt, predicted, speed = sign * felt, seen.predicted[index], sign * seen.setpoint_speeds[slot]
            joint.gap += (predicted - felt - joint.gap) * seen.elapsed / (GAP_SMOOTHING + seen.elapsed)
            claimed, limit = predicted, joint.limit * (1 + CUFF_ALLOWANCE * (1 - seen.handle_share))
            if seen.input == "both":
                claimed, limit = predicted - joint.gap, limit * (VOUCHED_FOR if seen.drives else 1.0)
            self.allowed_speeds[index] = joint.restraint.allowed_speeds(
                felt, claimed, seen.neutral[index], speed, seen.elapsed, is_supported(seen.neutral)
            )
            if abs(joint.gap) > limit:
                cause = f"the EMG says {predicted:.1f} N·m at the {joint.limb}, {self._sensor} {felt:.1f} N·m"
                return Fault(FaultKind.DISAGREEMENT, cause)
        return None
