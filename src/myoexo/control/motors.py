"""From the setpoint and the measured joints to the motors' command, and to what that command presses with."""

import math
from collections.abc import Sequence

from myoexo.arrays import clamp
from myoexo.control.pd import PdLaw
from myoexo.control.setpoint import Setpoint
from myoexo.robot.handle import Handle
from myoexo.robot.model import RobotModel
from myoexo.safety.inputs.joint_states import JointStateMonitor
from myoexo.safety.limits import ControllerSettings
from myoexo.safety.monitors.interface import Observation

ARM_SAG = 0.03  # rad; the error that carries a heavy arm
SAG_TIME = 1.0  # s; long, so that a fault's last moments do not count as the arm's weight
LOAD_SMOOTHING = 0.03  # s, for a servo's reported effort, which includes its accelerations


class EffortMotors:
    """Torques by the PD law. `bounds` are those of each element of a command."""

    def __init__(
        self, model: RobotModel, settings: ControllerSettings, joints: JointStateMonitor, setpoint: Setpoint
    ) -> None:
        self._joints, self._setpoint = joints, setpoint
        self._pd = PdLaw(model, settings)
        self._sag = [0.0] * len(model.driven)
        self._weights = self._sag
        self.bounds = ([-torque for torque in model.max_torque], model.max_torque)

    def command(self, seen: Observation, handle: Handle) -> Sequence[float]:
        """Also fills in the observation's torques, drives and loads."""
        self._pd.glide(seen.settings, seen.elapsed)
        self._weights = self._pd.weights(self._joints.q, handle.payload_torques)
        seen.loads = self._pd.spring_torques(seen.errors)
        seen.drives = self._pd.drives(seen.loads, seen.setpoint_speeds, seen.speeds)
        seen.torques = [drive + weight for drive, weight in zip(seen.drives, self._weights, strict=True)]
        share = seen.elapsed / SAG_TIME
        self._sag = [sag + share * (error - sag) for sag, error in zip(self._sag, seen.errors, strict=True)]
        return seen.torques

    def blind_command(self, errors: Sequence[float]) -> Sequence[float]:
        """Without feedback: it carries the load of the last errors, and pays for the setpoint's speed."""
        speeds = self._setpoint.speeds
        drives = self._pd.drives(self._pd.spring_torques(errors), speeds, speeds)
        return [drive + weight for drive, weight in zip(drives, self._weights, strict=True)]

    def parting_command(self) -> Sequence[float]:
        """It carries robot and arm, and drives nothing."""
        carried = self._pd.spring_torques([clamp(sag, -ARM_SAG, ARM_SAG) for sag in self._sag])
        return [load + weight for load, weight in zip(carried, self._weights, strict=True)]

    def carrying_errors(self, handle_torques: Sequence[float]) -> list[float]:
        """The errors at which the motors take over an arm that rests on the handle, without a sag."""
        stiffnesses = self._pd.spring_torques([1.0] * len(self._sag))
        torques = handle_torques or [0.0] * len(stiffnesses)
        self._sag = [clamp(-t / k, -ARM_SAG, ARM_SAG) for t, k in zip(torques, stiffnesses, strict=True)]
        return self._sag


class PositionMotors:
    """The setpoint itself, for the robot's own servo. Its loads are known only if it reports efforts."""

    def __init__(self, model: RobotModel, joints: JointStateMonitor, setpoint: Setpoint) -> None:
        self._model, self._joints, self._setpoint = model, joints, setpoint
        self._viscosities = model.viscous_friction[model.driven_indices].tolist()
        self._loads = [0.0] * len(model.driven)
        self.bounds = (model.lower[model.driven_indices].tolist(), model.upper[model.driven_indices].tolist())

    def command(self, seen: Observation, handle: Handle) -> Sequence[float]:
        """Also fills in the observation's torques, drives and loads."""
        seen.torques = seen.drives = seen.loads = self._joints.efforts
        if seen.torques:
            gravity = self._model.gravity(self._joints.q)[self._model.driven_indices].tolist()
            carried = zip(seen.torques, gravity, handle.payload_torques, strict=True)
            seen.drives = [torque - own - payload for torque, own, payload in carried]
            share = -math.expm1(-seen.elapsed / LOAD_SMOOTHING)
            for slot, viscosity in enumerate(self._viscosities):
                self._loads[slot] += share * (
                    seen.drives[slot] - viscosity * seen.speeds[slot] - self._loads[slot]
                )
            seen.loads = self._loads
        return self._setpoint.angles

    def blind_command(self, errors: Sequence[float]) -> Sequence[float]:
        return self._setpoint.angles

    def parting_command(self) -> Sequence[float]:
        return self._setpoint.angles

    def carrying_errors(self, handle_torques: Sequence[float]) -> list[float]:
        self._loads = [0.0] * len(self._loads)
        return self._loads.copy()
