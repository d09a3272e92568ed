"""The state machine and the last check before the motors.

    starting → holding ⇄ active | calibrating        any state → fault → (reset) → holding

The arm may move only in `active` and `calibrating`, which only `holding` leads to.
"""

import math
from collections.abc import Sequence
from enum import StrEnum

from myoexo.safety.faults import Fault, FaultKind


class State(StrEnum):
    STARTING = "starting"
    HOLDING = "holding"
    CALIBRATING = "calibrating"
    ACTIVE = "active"
    FAULT = "fault"


class SafetyGate:
    """`lower` and `upper` bound each element of a command."""

    def __init__(self, lower: Sequence[float], upper: Sequence[float]) -> None:
        self._bounds = tuple(zip(lower, upper, strict=True))
        self.state = State.STARTING
        self.fault: Fault | None = None

    @property
    def may_move(self) -> bool:
        return self.state is State.ACTIVE or self.state is State.CALIBRATING

    def ready(self) -> None:
        """The robot's pose is known."""
        if self.state is State.STARTING:
            self.state = State.HOLDING

    def refusal(self) -> str:
        """Why the arm may not start to move; empty if it may."""
        if self.fault:
            return f"reset the fault first: {self.fault.cause}"
        if self.state is State.STARTING:
            return "no usable joint state has come from the robot yet"
        return "" if self.state is State.HOLDING else f"the arm is already {self.state}"

    def release(self, state: State) -> None:
        """Leave `holding` for `active` or `calibrating`."""
        if self.state is State.HOLDING:
            self.state = state

    def hold(self) -> None:
        if self.may_move:
            self.state = State.HOLDING

    def trip(self, fault: Fault) -> None:
        """Latch a fault. The first cause is kept, since later ones tend to follow from it."""
        self.state = State.FAULT
        self.fault = self.fault or fault

    def reset(self) -> None:
        if self.state is State.FAULT:
            self.state, self.fault = State.HOLDING, None

    def limit(self, command: Sequence[float]) -> list[float] | None:
        """The command within its bounds, or None, and a fault, if it is not finite."""
        # Finiteness comes first, because NaN passes every comparison with a bound.
        if not all(map(math.isfinite, command)):
            self.trip(Fault(FaultKind.NON_FINITE, "the computed command is not finite"))
            return None
        return [
            low if value < low else high if value > high else value
            for value, (low, high) in zip(command, self._bounds, strict=True)
        ]
