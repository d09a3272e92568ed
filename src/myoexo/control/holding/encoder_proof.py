"""A held joint whose encoder has stuck floats, under a torque too small for any monitor to be sure of.

So a joint that reads as still when it might be moving is nudged. A sound one answers within a count or two,
and the nudge is taken back. On one that does not, the torque grows until the stuck-encoder monitor brakes.
"""

import math

from myoexo.arrays import clamp

PATIENCE = 0.15  # s without a new angle
NUDGE_SPEED, NUDGE_GROWTH = 0.04, 20.0  # rad/s at first, and 1/s; a stuck joint runs until it is braked
LONGEST_NUDGE = 0.06  # rad
NOISE = 0.3  # N·m of change, beyond the joint's friction, that gives no doubt
TORQUE_SMOOTHING = 0.1  # s


class EncoderProof:
    """One joint's. Set `is_due` to ask for a nudge whatever the torque is."""

    def __init__(self, friction: float) -> None:
        self._tolerance = friction + NOISE
        self.is_due = False
        self._torque = self._proven_torque = self._still_for = 0.0
        self._direction = self._nudge = self._speed = 0.0

    def cancel(self) -> None:
        self._direction = self._nudge = self._speed = self._still_for = 0.0

    def speed(
        self, has_moved: bool, torque: float, way_out: float, elapsed: float, acceleration: float = math.inf
    ) -> float:
        """The setpoint's. A nudge goes the way of the sign of `way_out`."""
        if not elapsed:
            return self._speed
        self._torque += (torque - self._torque) * elapsed / (TORQUE_SMOOTHING + elapsed)
        self._still_for = 0.0 if has_moved or self._nudge else self._still_for + elapsed
        if has_moved or abs(self._nudge) > LONGEST_NUDGE:
            self._direction = 0.0
        if self._still_for < PATIENCE:
            self._proven_torque = self._torque
        elif self.is_due or abs(self._torque - self._proven_torque) > self._tolerance:
            self._direction, self.is_due = math.copysign(1.0, way_out), False
        change = acceleration * elapsed
        most = (NUDGE_SPEED + NUDGE_GROWTH * abs(self._nudge)) * elapsed
        step = self._direction * most or -clamp(self._nudge, -most, most)
        # The setpoint cannot turn at once. What it ran on by must be taken back too.
        step = clamp(step, (self._speed - change) * elapsed, (self._speed + change) * elapsed)
        self._nudge += step
        self._speed = step / elapsed
        return self._speed
