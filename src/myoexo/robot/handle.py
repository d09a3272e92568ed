"""What the handle's force sensor, or the joints' torque sensors, and a payload mean at the driven joints."""

import math
from collections.abc import Sequence

import numpy as np

from myoexo.arrays import FloatArray, clamp
from myoexo.muscles.body import GRAVITY
from myoexo.robot.model import RobotModel

SAME_POSE = 0.02  # rad; the Jacobian is dear, and changes little within this
PAYLOAD_SLEW = 2.0  # kg/s; a new payload makes no step in the torque
BENT_ELBOW = 0.5  # rad
LEAST_SHARE = 0.02


def handle_share(elbow: float) -> float:
    """A straight arm cannot put every pair of joint torques on the handle, so the cuffs take some.

    The handle is taken to get this share at least, which falls with the square of its lever.
    """
    return max((math.sin(min(abs(elbow), BENT_ELBOW)) / math.sin(BENT_ELBOW)) ** 2, LEAST_SHARE)


def reading_length(model: RobotModel) -> int:
    """A reading is a force in the sensor's axes, or with `torque_sensors` a torque for each driven joint."""
    return len(model.driven) if model.description.torque_sensors else 3


class Handle:
    """Plain floats: at this size they are several times faster than arrays.

    Attributes:
        payload: The kilograms in force, which follow the declared ones.
        payload_torques: What the motors need to carry them.
        share: The pose's `handle_share`; 1 where the sensors miss nothing.
    """

    def __init__(self, model: RobotModel, payload: float) -> None:
        self._model, self.payload = model, payload
        self._in_joints = bool(model.description.torque_sensors)
        self._q, self._angles = model.resting, [math.inf] * len(model.driven)
        self._undriven = 0.0
        self._levers: list[list[float]] = []
        self._reaches = [math.inf] * len(model.driven)
        self.payload_torques = [0.0] * len(model.driven)
        self.share = 1.0

    def follow(self, q: FloatArray, angles: list[float], payload: float, elapsed: float) -> None:
        """Take the pose, as all joints' `q` and as the driven ones' `angles`."""
        model, most, self._q = self._model, PAYLOAD_SLEW * elapsed, q
        undriven = 0.0 if model.undriven_index is None else float(q[model.undriven_index])
        moved = math.dist(angles, self._angles) + abs(undriven - self._undriven)
        if payload == self.payload and moved < SAME_POSE:
            return
        self._angles, self._undriven = angles, undriven
        self.payload = clamp(payload, self.payload - most, self.payload + most)
        levers = model.handle_jacobian(q).T[model.driven_indices]
        if self._in_joints:
            lengths = np.linalg.norm(levers, axis=1)
            # Where the hand is near a joint's axis, the cuffs pass that joint's torque.
            self._reaches = np.maximum(lengths, min(lengths.max(), model.handle_distance)).tolist()
        else:
            is_cuff = model.description.undriven == "elbow"
            at_sensor = model.contact_jacobian(q).T[model.driven_indices] if is_cuff else levers
            self._levers = at_sensor.dot(model.sensor_axes(q)).tolist()
        self.payload_torques = (self.payload * GRAVITY * levers[:, 2]).tolist()
        if model.description.misses_straight_arm:
            self.share = handle_share(float(model.limb_angles(q)[1]))

    def wearer_torques(self, reading: Sequence[float]) -> list[float]:
        """τ = Jᵀf of a force, or the joints' own measure of τ; less the payload's weight."""
        if self._in_joints:
            return (self._model.torque_from_sensors(self._q, reading) + self.payload_torques).tolist()
        x, y, z = reading
        return [
            a * x + b * y + c * z + carried
            for (a, b, c), carried in zip(self._levers, self.payload_torques, strict=True)
        ]

    def force_size(self, reading: Sequence[float]) -> float:
        """In newtons. Of joint torques, the force at the hand that the largest of them takes."""
        if not self._in_joints:
            return math.hypot(*reading)
        torques = self._model.torque_from_sensors(self._q, reading).tolist()
        return max(abs(torque) / reach for torque, reach in zip(torques, self._reaches, strict=True))
