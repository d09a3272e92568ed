"""What the wearer does at the shoulder and the elbow, by the handle's or the joints' sensors."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.robot.handle import Handle, reading_length
from myoexo.robot.model import RobotModel


class HandleTorque(NamedTuple):
    """For the shoulder and the elbow, as of the reading at `stamp`.

    Attributes:
        torque: Jᵀf, N·m; NaN if the reading or an angle is unusable, and 0 at a joint without a motor.
        share: How much of the wearer's torque the handle gets. The cuffs take the rest.
    """

    stamp: float
    angles: FloatArray
    torque: FloatArray
    share: float


class HandleSensor:
    """The gate's own arithmetic, in the limb's angles. The weight of `payload`, in kg, is left out."""

    def __init__(self, model: RobotModel, payload: float = 0.0) -> None:
        self._model, self._payload, self._handle = model, payload, Handle(model, payload)
        self._length = reading_length(model)

    def read(self, stamp: float, q: FloatArray, reading: Sequence[float]) -> HandleTorque:
        """`q` follows `model.joints`, and `reading` is as `reading_length` says."""
        model, handle = self._model, self._handle
        angles = model.limb_angles(q)
        if len(reading) != self._length or not math.isfinite(sum(q.tolist(), sum(reading))):
            return HandleTorque(stamp, angles, np.full(len(angles), math.nan), 1.0)
        handle.follow(q, q[model.driven_indices].tolist(), self._payload, 0.0)
        torques = handle.wearer_torques(reading)
        torque = np.zeros(len(angles))
        for _, place, slot, sign, _ in model.driven_limbs:
            torque[place] = sign * torques[slot]
        return HandleTorque(stamp, angles, torque, handle.share)
