"""Bringing a stranded arm down slowly, by the encoders alone."""

from myoexo.arrays import clamp
from myoexo.control.holding.hold import torque_scales
from myoexo.control.setpoint import SetpointGenerator
from myoexo.robot.model import RobotModel
from myoexo.safety.monitors.interface import Observation

LOWERED = (0.0, 0.5)  # rad: the upper arm hangs, and the elbow is bent no more than this
RESISTANCE = 0.5  # of `give_way_torque`; more ends the lowering


class Lowering:
    def __init__(self, model: RobotModel, generator: SetpointGenerator) -> None:
        self._generator, self._scales = generator, torque_scales(model)
        self._is_planned = False

    def begin(self) -> None:
        self._is_planned = False

    def advance(self, seen: Observation) -> bool:
        """One tick. False once the arm is down, or rests on something, or the wearer resists."""
        generator, settings = self._generator, seen.settings
        if not (self._is_planned or generator.moving):  # a gentle move would overshoot a moving arm
            shoulder, elbow = LOWERED[0], min(LOWERED[1], generator.limb_angles[1])
            goal = [
                clamp(a, *bounds) for a, bounds in zip((shoulder, elbow), generator.limb_range, strict=True)
            ]
            generator.start_move(goal, settings.changed(move_speed=settings.lower_speed))
            self._is_planned = True
        generator.play_move(seen.elapsed, settings)
        return not self._is_planned or (generator.moving and not self._is_resisted(seen))

    def _is_resisted(self, seen: Observation) -> bool:
        loads = seen.drives or [-torque for torque in seen.handle]
        most = RESISTANCE * seen.settings.give_way_torque
        return any(
            load * speed > 0 and abs(load) > scale * most
            for load, speed, scale in zip(loads, seen.setpoint_speeds, self._scales, strict=False)
        )
