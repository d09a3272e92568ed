"""Hazard: a joint is forced past the wearer's range of motion."""

import math

from myoexo.robot.model import RobotModel
from myoexo.safety.faults import Fault, FaultKind, FaultLevel
from myoexo.safety.monitors.interface import Observation


class OutOfRangeMonitor:
    """The motors have already failed to keep the arm in, so the brakes must."""

    level = FaultLevel.BRAKE

    def __init__(self, model: RobotModel) -> None:
        self._names = model.driven

    def check(self, seen: Observation) -> Fault | None:
        margin = seen.settings.range_margin
        for slot, error in enumerate(seen.errors):
            if abs(error) > margin:  # a nearer arm is in range, or was outside it from the start
                angle, (low, high) = seen.angles[slot], seen.ranges[slot]
                if angle < low - margin if error > 0 else angle > high + margin:
                    cause = f"{self._names[slot]} left its range, at {math.degrees(angle):.0f}°"
                    return Fault(FaultKind.RANGE, cause)
        return None
