"""The state machine and the last check before the motors.

    starting → holding ⇄ active | calibrating        any state → fault → (reset) → holding
    holding | fault ⇄ lowering                       active → lowering → holding

A fault holds the arm, or brakes it. Its level can rise, but only a reset or the end of a passing cause
lowers it.
"""

import math
from collections.abc import Sequence
from enum import StrEnum

from myoexo.safety.faults import Fault, FaultKind, FaultLevel

# The brakes open again by themselves when joint states are back, or the emergency stop is released.
PASSING = (FaultKind.STALE, FaultKind.EMERGENCY_STOP)


class State(StrEnum):
    STARTING = "starting"
    HOLDING = "holding"
    CALIBRATING = "calibrating"
    ACTIVE = "active"
    FAULT = "fault"
    LOWERING = "lowering"

    @property
    def may_move(self) -> bool:
        return self in _MOVING


_MOVING = (State.ACTIVE, State.CALIBRATING, State.LOWERING)


class SafetyGate:
    """`lower` and `upper` bound each element of a command.

    Attributes:
        fault: The first cause, since later ones tend to follow from it.
        brake: Why the arm is braked and not held, if it is.
    """

    def __init__(self, lower: Sequence[float], upper: Sequence[float]) -> None:
        self._bounds = tuple(zip(lower, upper, strict=True))
        self.state = State.STARTING
        self.fault: Fault | None = None
        self.brake: Fault | None = None
        self._fault_after_lowering: Fault | None = None

    @property
    def level(self) -> FaultLevel | None:
        return FaultLevel.BRAKE if self.brake else FaultLevel.HOLD if self.fault else None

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

    def lowering_refusal(self) -> str:
        if self.brake:
            return f"the arm is braked: {self.brake.cause}"
        return "" if self.state in (State.FAULT, State.ACTIVE) else self.refusal()

    def lower(self) -> None:
        """A fault is set aside meanwhile, and not cleared."""
        if not self.lowering_refusal():
            self.state, self.fault, self._fault_after_lowering = State.LOWERING, None, self.fault

    def hold(self) -> None:
        """End a movement."""
        if self.state.may_move:
            self.fault, self._fault_after_lowering = self._fault_after_lowering, None
            self.state = State.FAULT if self.fault else State.HOLDING

    def trip(self, fault: Fault, level: FaultLevel = FaultLevel.HOLD) -> None:
        self.fault = self.fault or self._fault_after_lowering or fault
        self.state, self._fault_after_lowering = State.FAULT, None
        if level is FaultLevel.BRAKE and (self.brake is None or self.brake.kind in PASSING):
            self.brake = fault

    def end_passing_cause(self, kind: FaultKind) -> None:
        """Hold again, if that was why the arm is braked. The fault stays."""
        if self.brake and self.brake.kind is kind and kind in PASSING:
            self.brake = None

    def reset(self) -> None:
        if self.state is State.FAULT:
            self.state, self.fault, self.brake = State.HOLDING, None, None

    def limit(self, command: Sequence[float]) -> list[float] | None:
        """The command within its bounds, or None, and a fault, if it is not finite."""
        # Finiteness comes first, because NaN passes every comparison with a bound.
        if not all(map(math.isfinite, command)):
            self.trip(Fault(FaultKind.NON_FINITE, "the computed command is not finite"), FaultLevel.BRAKE)
            return None
        return [
            low if value < low else high if value > high else value
            for value, (low, high) in zip(command, self._bounds, strict=True)
        ]
