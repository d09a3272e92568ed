"""The angle of the wearer's joint that a one-joint robot does not drive, from a sensor of the lab's own."""

import math

from myoexo.robot.description import UNDRIVEN_RANGE
from myoexo.safety.faults import Fault, FaultKind
from myoexo.safety.inputs.joint_states import JUMP
from myoexo.safety.inputs.stream import InputMonitor

TOP_SPEED = 6.0  # rad/s; no arm that wears a robot is faster


class UndrivenAngleMonitor(InputMonitor):
    """`angle` is the last one that could be true, or None."""

    def __init__(self, limb: str) -> None:
        super().__init__(f"{limb} angle")
        self._limb = limb
        self.angle: float | None = None
        self._previous = (math.nan, math.nan)

    def read(self, now: float, stamp: float, angle: float) -> None:
        if not self.accept(now, stamp, (angle,)):
            return
        (before, then), self._previous = self._previous, (angle, self.sent_at)
        low, high = UNDRIVEN_RANGE[self._limb]
        if not low <= angle <= high:
            cause = f"the {self.name} reads {angle:.3g} rad, where no arm goes; check the unit and the zero"
            self.flaw = Fault(FaultKind.INPUT, cause)
        elif (jump := abs(angle - before)) > JUMP + TOP_SPEED * max(self.sent_at - then, 0.0):
            self.flaw = Fault(FaultKind.INPUT, f"the {self.name} jumped by {math.degrees(jump):.0f}°")
        else:
            self.angle = angle
