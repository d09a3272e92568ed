"""Hazard: the loop runs on old angles, or has not run for a while."""

import math

from myoexo.safety.faults import Fault, FaultKind, FaultLevel
from myoexo.safety.gate import State
from myoexo.safety.inputs.stream import InputMonitor
from myoexo.safety.monitors.interface import Observation

MAX_FEEDBACK_AGE = 0.05  # s; feedback on older angles could shake the arm


class StaleFeedbackMonitor:
    """After each check, `is_fresh` says whether the angles may be fed back."""

    level = FaultLevel.BRAKE

    def __init__(self, joints: InputMonitor) -> None:
        self._joints = joints
        self._last_tick = self._last_fresh = math.nan
        self.is_fresh = self.has_stalled = False

    def check(self, seen: Observation) -> Fault | None:
        now, stale_after = seen.now, seen.settings.stale_after
        gap, self._last_tick = now - self._last_tick, now
        age = self._joints.age(now)
        self.has_stalled = gap > stale_after
        self.is_fresh = age <= min(MAX_FEEDBACK_AGE, stale_after) and not self.has_stalled
        if self.is_fresh or self.has_stalled:
            self._last_fresh = now
        if self.has_stalled:
            # The robot has braked by now, and newer joint states may be waiting: judge them next tick.
            cause = f"the position controller stalled for {1000 * gap:.0f} ms"
            return Fault(FaultKind.STALE, cause) if seen.state.may_move else None
        is_usable = age <= stale_after and now - self._last_fresh <= stale_after
        if is_usable or seen.state is State.STARTING or not self._joints.has_arrived:
            return None
        return self._joints.staleness(now)
