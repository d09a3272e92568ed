"""Effort that means the same at every visit and with every input, since it needs no electrode:

    muscle torque = Jᵀ (handle force + payload · g · up) + the torque that holds the arm up

The arm's weight is the usual one for the wearer's size, and never a profile's, which differs from one
calibration to the next. The arm's inertia, and muscles that pull against each other, are not seen.
"""

from collections.abc import Sequence

from myoexo.arrays import FloatArray
from myoexo.calibration.protocol.sweep.push import LimpTorque
from myoexo.live.handle_torque import HandleSensor
from myoexo.muscles.body import Body
from myoexo.robot.model import RobotModel

LEAST_SHARE = 0.9  # of the wearer's torque on the handle; the cuffs take a straighter arm's unseen


class EffortGauge:
    def __init__(self, robot: RobotModel, body: Body) -> None:
        self._robot, self._limp = robot, LimpTorque.of_body(body)

    def muscle_torque(self, q: FloatArray, reading: Sequence[float], payload: float) -> dict[str, float]:
        """N·m by driven joint, flexion positive; empty where the handle cannot tell. `payload` is in kg."""
        felt = HandleSensor(self._robot, payload).read(0.0, q, reading)
        if felt.share < LEAST_SHARE:
            return {}
        shoulder, elbow = felt.angles
        torques = (felt.torque - self._limp.at((shoulder, elbow))).tolist()
        return {limb.name: torques[limb.place] for limb in self._robot.driven_limbs}
