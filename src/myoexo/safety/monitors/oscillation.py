"""Hazard: late commands or wrong gains make the loop shake the arm."""

import math

from myoexo.robot.model import RobotModel
from myoexo.safety.faults import Fault, FaultKind, FaultLevel
from myoexo.safety.monitors.interface import Observation

SWING = 0.35  # rad/s about the setpoint's speed
LONGEST_SWING = 0.25  # s; slower than 2 Hz is the wearer's doing
SWINGS = 7  # in a row; the ringing after a knock has died away by then


class OscillationMonitor:
    """A hold runs on the same loop, so only the brakes can end it."""

    level = FaultLevel.BRAKE

    def __init__(self, model: RobotModel) -> None:
        self._names = model.driven
        self._latest = [(0.0, -math.inf, 0)] * len(model.driven)  # a swing's speed, time and number

    def check(self, seen: Observation) -> Fault | None:
        for slot, speed in enumerate(seen.speeds):
            swing = speed - seen.setpoint_speeds[slot]
            if abs(swing) > SWING:
                before, began, count = self._latest[slot]
                if abs(seen.now - began) > LONGEST_SWING:
                    self._latest[slot] = (swing, seen.now, 1)
                elif swing * before < 0:
                    self._latest[slot] = (swing, seen.now, count + 1)
                    if count + 1 >= SWINGS:
                        return Fault(FaultKind.OSCILLATION, f"{self._names[slot]} oscillates")
        return None
