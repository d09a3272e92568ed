import math

import pytest

from myoexo.safety.faults import Fault, FaultKind, FaultLevel
from myoexo.safety.gate import SafetyGate, State

FLAT = Fault(FaultKind.SIGNAL, "biceps is flat")
STOP = Fault(FaultKind.STOP, "stop was requested")
STUCK = Fault(FaultKind.ENCODER, "axis_a is stuck")
STALE = Fault(FaultKind.STALE, "stale joint state")
PRESSED = Fault(FaultKind.EMERGENCY_STOP, "the drives are off")
EVENTS = {
    "ready": SafetyGate.ready,
    "enable": lambda gate: gate.release(State.ACTIVE),
    "calibrate": lambda gate: gate.release(State.CALIBRATING),
    "lower": SafetyGate.lower,
    "hold": SafetyGate.hold,
    "trip": lambda gate: gate.trip(FLAT),
    "brake": lambda gate: gate.trip(STUCK, FaultLevel.BRAKE),
    "reset": SafetyGate.reset,
}
# The events that lead to each situation, and what the gate then shows: state, fault, brake and level.
SITUATIONS = {
    "starting": ("", ("starting", None, None, None)),
    "holding": ("ready", ("holding", None, None, None)),
    "active": ("ready enable", ("active", None, None, None)),
    "calibrating": ("ready calibrate", ("calibrating", None, None, None)),
    "lowering": ("ready lower", ("lowering", None, None, None)),
    "rescuing": ("ready trip lower", ("lowering", None, None, None)),
    "held": ("ready trip", ("fault", FLAT, None, "hold")),
    "braked": ("ready brake", ("fault", STUCK, STUCK, "brake")),
    "held, braked": ("ready trip brake", ("fault", FLAT, STUCK, "brake")),
}
# Any other event changes nothing.
TRIPS = {"trip": "held", "brake": "braked"}
TRANSITIONS = {
    "starting": {"ready": "holding", **TRIPS},
    "holding": {"enable": "active", "calibrate": "calibrating", "lower": "lowering", **TRIPS},
    "active": {"hold": "holding", "lower": "lowering", **TRIPS},
    "calibrating": {"hold": "holding", **TRIPS},
    "lowering": {"hold": "holding", **TRIPS},
    "rescuing": {"hold": "held", "trip": "held", "brake": "held, braked"},
    "held": {"reset": "holding", "lower": "rescuing", "brake": "held, braked"},
    "braked": {"reset": "holding"},
    "held, braked": {"reset": "holding"},
}


def gate_in(situation, then=""):
    gate = SafetyGate([-1.0, 0.5], [1.0, 2.0])
    for event in f"{SITUATIONS[situation][0]} {then}".split():
        EVENTS[event](gate)
    return gate


def shown(gate):
    return gate.state, gate.fault, gate.brake, gate.level


@pytest.mark.parametrize("situation", SITUATIONS)
def test_every_event_in_every_situation(situation):
    assert shown(gate_in(situation)) == SITUATIONS[situation][1]
    for event in EVENTS:
        expected = TRANSITIONS[situation].get(event, situation)
        assert shown(gate_in(situation, event)) == SITUATIONS[expected][1], event


def test_only_three_states_move_the_arm():
    assert {state for state in State if state.may_move} == {"active", "calibrating", "lowering"}


@pytest.mark.parametrize(
    ("situation", "to_move", "to_lower"),
    [
        ("starting", *["no usable joint state has come from the robot yet"] * 2),
        ("holding", "", ""),
        ("active", "the arm is already active", ""),
        ("calibrating", *["the arm is already calibrating"] * 2),
        ("rescuing", *["the arm is already lowering"] * 2),
        ("held", "reset the fault first: biceps is flat", ""),
        ("held, braked", "reset the fault first: biceps is flat", "the arm is braked: axis_a is stuck"),
    ],
)
def test_a_refusal_gives_its_reason(situation, to_move, to_lower):
    gate = gate_in(situation)
    assert (gate.refusal(), gate.lowering_refusal()) == (to_move, to_lower)


@pytest.mark.parametrize("situation", ["held", "rescuing"])
def test_the_first_cause_stays(situation):
    gate = gate_in(situation)
    gate.trip(STOP)
    assert gate.fault == FLAT


@pytest.mark.parametrize("end", ["hold", "trip"])
def test_a_fault_that_was_set_aside_does_not_come_back_after_its_reset(end):
    assert shown(gate_in("rescuing", f"{end} reset enable hold")) == ("holding", None, None, None)


@pytest.mark.parametrize("cause", [STALE, PRESSED])
def test_a_passing_cause_opens_its_own_brakes_only_and_leaves_the_fault(cause):
    gate = gate_in("active")
    gate.trip(cause, FaultLevel.BRAKE)
    for kind in set(FaultKind) - {cause.kind}:
        gate.end_passing_cause(kind)
    assert gate.brake == cause
    for _ in range(2):
        gate.end_passing_cause(cause.kind)
        assert shown(gate) == ("fault", cause, None, "hold")


@pytest.mark.parametrize("causes", [(STALE, STUCK), (STUCK, STALE), (PRESSED, STUCK), (STUCK, PRESSED)])
def test_a_lasting_cause_keeps_the_brakes_closed_whatever_passes(causes):
    gate = gate_in("active")
    for cause in causes:
        gate.trip(cause, FaultLevel.BRAKE)
    for kind in FaultKind:
        gate.end_passing_cause(kind)
    assert shown(gate) == ("fault", causes[0], STUCK, "brake")


@pytest.mark.parametrize(
    ("command", "limited"),
    [([0.25, 1.5], [0.25, 1.5]), ([-1.01, 2.01], [-1, 2]), ([1e308, 0.49], [1, 0.5]), ([1, 0.5], [1, 0.5])],
)
def test_each_element_of_a_command_is_clipped_to_its_own_bounds(command, limited):
    gate = gate_in("active")
    assert gate.limit(command) == limited and gate.state == "active"


@pytest.mark.parametrize("command", [[math.nan, 1.0], [0.0, math.inf], [-math.inf, math.nan]])
def test_a_command_that_is_not_finite_is_withheld_and_brakes(command):
    gate = gate_in("active")
    assert gate.limit(command) is None
    assert gate.brake == ("non-finite", "the computed command is not finite")


def test_no_element_goes_unbounded():
    with pytest.raises(ValueError):
        SafetyGate([0.0, 0.0], [1.0])
    with pytest.raises(ValueError):
        gate_in("active").limit([0.0, 1.0, 2.0])
