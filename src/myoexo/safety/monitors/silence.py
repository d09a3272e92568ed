"""Hazard: the arm moves while whoever should watch it is gone."""

from myoexo.safety.faults import Fault, FaultKind, FaultLevel
from myoexo.safety.monitors.interface import Observation


class SilenceMonitor:
    """Each supervisor is watched from its first beat, until it signs off or has been missed once."""

    level = FaultLevel.HOLD

    def __init__(self) -> None:
        self._latest: dict[str, float] = {}

    def beat(self, now: float, who: str) -> None:
        self._latest[who] = now

    def sign_off(self, who: str) -> None:
        self._latest.pop(who, None)

    def check(self, seen: Observation) -> Fault | None:
        for who, beat in self._latest.items():
            if not abs(seen.now - beat) <= seen.settings.heartbeat_timeout:
                del self._latest[who]
                return Fault(FaultKind.SILENCE, f"{who} went silent") if seen.state.may_move else None
        return None
