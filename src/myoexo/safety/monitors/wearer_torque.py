"""The wearer's torque as the robot feels it, for the two witnesses.

The handle gets all of it while the elbow is bent. Nearer straight the cuffs take over, and their part is
what the motors' torque leaves unexplained:

    cuffs = M θ̈ + B θ̇ + friction + k τG − drives − handle

k is the share by which the robot outweighs its URDF. It is learnt while the elbow is bent.
"""

from myoexo.arrays import clamp
from myoexo.robot.model import RobotModel
from myoexo.safety.monitors.interface import Observation

SMOOTHING = 0.1  # s; with less, the arm's own inertia would make a restrained joint chatter
SLIDING = 0.05  # rad/s, from which dry friction counts in full
LEARNING_TIME = 3.0  # s
LIGHT_WEIGHT = 2.0  # N·m; so little says little about the mass
MOST_MASS_ERROR = 0.3
CUFF_WEIGHTING = 3.0  # the cuffs count in full once the handle may be missing a third


def sensor_name(model: RobotModel) -> str:
    return "the sensor" if model.description.torque_sensors else "the handle"


class MotorBalance:
    """At one joint, in the robot's own angles.

    Attributes:
        handle, unexplained: The handle's torque, and what the motors feel beyond it. Both are smoothed.
        weight: What the motors give to carry the robot as its URDF has it, and the payload.
        friction: The joint's dry friction.
    """

    def __init__(self, model: RobotModel, slot: int) -> None:
        index, straight = model.driven_indices[slot], model.configuration((0.0, 0.0))
        self._slot = slot
        # A sensor in the joint has the links' inertia in its reading already.
        unfelt = not model.description.torque_sensors
        self._inertias = (unfelt * model.mass_matrix(straight)[index, model.driven_indices]).tolist()
        self._viscosity = float(model.viscous_friction[index])
        self.friction = float(model.dry_friction[index])
        self.handle = self.unexplained = self.weight = self._momentum = 0.0

    def follow(self, seen: Observation) -> None:
        """Call it at every tick with a handle force. Without the motors' torque only `handle` follows."""
        slot, elapsed = self._slot, seen.elapsed
        handle, speed = seen.handle[slot], seen.speeds[slot]
        self.handle += (handle - self.handle) * elapsed / (SMOOTHING + elapsed)
        if seen.drives:
            before, self._momentum = self._momentum, sum(map(float.__mul__, self._inertias, seen.speeds))
            friction = self._viscosity * speed + self.friction * clamp(speed / SLIDING, -1.0, 1.0)
            impulse = self._momentum - before + (friction - seen.drives[slot] - handle) * elapsed
            self.unexplained = (SMOOTHING * self.unexplained + impulse) / (SMOOTHING + elapsed)
            self.weight = seen.torques[slot] - seen.drives[slot]


class WearerTorque:
    """At one joint, in the robot's own angles."""

    def __init__(self, model: RobotModel, slot: int) -> None:
        self._balance, self._mass_error = MotorBalance(model, slot), 0.0

    def felt(self, seen: Observation) -> float | None:
        """Call it at every tick with a handle force. None where neither handle nor motors can tell."""
        balance = self._balance
        balance.follow(seen)
        cuff_weight = min(CUFF_WEIGHTING * (1 - seen.handle_share), 1.0)
        if not seen.drives:
            return balance.handle if cuff_weight < 1 else None
        weight = balance.weight
        cuffs = balance.unexplained + self._mass_error * weight
        if not cuff_weight:
            correction = cuffs * weight / (weight * weight + LIGHT_WEIGHT**2) * seen.elapsed / LEARNING_TIME
            self._mass_error = clamp(self._mass_error - correction, -MOST_MASS_ERROR, MOST_MASS_ERROR)
        return balance.handle + cuff_weight * cuffs
