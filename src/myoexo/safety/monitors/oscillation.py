"""Hazard: late commands or wrong gains make the loop shake the arm."""

import math

from myoexo.robot.model import RobotModel
from myoexo.safety.faults import Fault, FaultKind, FaultLevel
from myoexo.safety.monitors.interface import Observation

SWING = 0.35  # rad/s about the setpoint's speed
LONGEST_SWING = 0.25  # s; slower than 2 Hz is the wearer's doing
SWINGS = 7  # in a row; the ringing after a knock has died away by then
GROWTH = 1.2  # over a full period; ringing only shrinks


class OscillationMonitor:
    """A hold runs on the same loop, so only the brakes can end it."""

    level = FaultLevel.BRAKE

    def __init__(self, model: RobotModel) -> None:
        self._names = model.driven
        self._peaks: list[list[float]] = [[] for _ in model.driven]  # of the swings in a row
        self._began = [-math.inf] * len(model.driven)  # the latest of them

    def check(self, seen: Observation) -> Fault | None:
        for slot, speed in enumerate(seen.speeds):
            swing = speed - seen.setpoint_speeds[slot]
            if abs(swing) > SWING and self._oscillates(slot, swing, seen.now):
                return Fault(FaultKind.OSCILLATION, f"{self._names[slot]} oscillates")
        return None

    def _oscillates(self, slot: int, swing: float, now: float) -> bool:
        peaks = self._peaks[slot]
        if abs(now - self._began[slot]) > LONGEST_SWING:
            peaks.clear()
        if not peaks or swing * peaks[-1] < 0:
            peaks.append(swing)
            self._began[slot] = now
        peaks[-1] = max(peaks[-1], swing, key=abs)
        is_growing = len(peaks) >= 4 and peaks[-1] / peaks[-3] > GROWTH and peaks[-2] / peaks[-4] > GROWTH
        return is_growing or len(peaks) >= SWINGS
