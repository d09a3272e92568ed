"""Joint PD control with gravity feed-forward (Buongiorno et al. 2018, equation 1).

    τ = Kp (θ* − θ) + Kd (θ̇* − θ̇) + τG(θ) + B θ̇*

The last term is this project's addition. It pays for the drives' viscous friction B, which the wearer would
otherwise feel as drag. It uses the setpoint's speed, so friction still damps the loop, and without delay.
τG carries the robot and the declared payload.
"""

from collections.abc import Sequence

from myoexo.arrays import FloatArray, clamp
from myoexo.robot.model import RobotModel
from myoexo.safety.limits import ControllerSettings

GAIN_SLEW = 0.5  # per second; how fast the gains' scales glide to new values


class PdLaw:
    def __init__(self, model: RobotModel, settings: ControllerSettings) -> None:
        self._model = model
        self._joints = [
            (index, joint.stiffness, joint.damping, float(model.viscous_friction[index]))
            for joint, index in zip(model.description.joints, model.driven_indices, strict=True)
        ]
        self._scales = (settings.stiffness_scale, settings.damping_scale)

    def glide(self, settings: ControllerSettings, elapsed: float) -> None:
        """Move the gains towards the settings', so that a change makes no step in the torque."""
        wanted = (settings.stiffness_scale, settings.damping_scale)
        if wanted != self._scales:
            most = GAIN_SLEW * elapsed
            stiffness, damping = (
                clamp(goal, scale - most, scale + most)
                for goal, scale in zip(wanted, self._scales, strict=True)
            )
            self._scales = (stiffness, damping)

    def weights(self, q: FloatArray, payload_torques: Sequence[float]) -> list[float]:
        """τG of the driven joints."""
        gravity = self._model.gravity(q).tolist()
        return [
            gravity[joint[0]] + payload for joint, payload in zip(self._joints, payload_torques, strict=True)
        ]

    def spring_torques(self, errors: Sequence[float]) -> list[float]:
        """Kp (θ* − θ)."""
        stiffer = self._scales[0]
        return [stiffer * joint[1] * error for joint, error in zip(self._joints, errors, strict=True)]

    def drives(
        self, spring_torques: Sequence[float], goal_speeds: Sequence[float], speeds: Sequence[float]
    ) -> list[float]:
        """τ − τG, given θ̇* and θ̇."""
        damper = self._scales[1]
        return [
            spring + damper * damping * (goal - speed) + friction * goal
            for (_, _, damping, friction), spring, goal, speed in zip(
                self._joints, spring_torques, goal_speeds, speeds, strict=True
            )
        ]
