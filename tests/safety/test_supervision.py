"""Every hazard reaches the gate, at its level."""

import math

import pytest
from support.observations import observed
from support.robots import in_both_directions, robot

from myoexo.safety.gate import State
from myoexo.safety.inputs.latest import LatestInputs
from myoexo.safety.supervision import Supervision


def supervision_and_inputs():
    inputs = LatestInputs(robot("two_joint"))
    return Supervision(robot("two_joint"), inputs), inputs


def seen(**changes):
    return observed(robot("two_joint"), **changes)


def told(findings):
    return [(fault.kind, level) for fault, level in findings]


def first_findings(ask, changes_at):
    """Over one second, in which `changes_at` gives each tick's changes."""
    ticks = (seen(now=n / 50, measured_at=n / 50, elapsed=0.02, **changes_at(n)) for n in range(50))
    return next(filter(None, map(ask, ticks)), [])


HAZARDS = {
    "encoder": (lambda n: {"drives": [0.0, 20.0 * (n > 0)]}, "brake"),
    "oscillation": (lambda n: {"speeds": [0.0, (-1.0) ** n], "angles": [0.0, n % 2 / 50]}, "brake"),
    "range": (lambda n: {"angles": [0.0, 1.1], "errors": [0.0, -0.1]}, "brake"),
    "torque": (lambda n: {"torques": [0.0, 61.0]}, "hold"),
    "force-sensor": (lambda n: {"input": "force", "handle": [0.0, 8.0], "angles": [0.0, n / 99]}, "hold"),
    "disagreement": (lambda n: {"handle": [0.0, 0.0], "predicted": [0.0, 20.0]}, "hold"),
}


@pytest.mark.parametrize("kind", HAZARDS)
def test_a_hazard_of_motion_holds_or_brakes(kind):
    changes_at, level = HAZARDS[kind]
    assert told(first_findings(supervision_and_inputs()[0].before_commanding, changes_at)) == [(kind, level)]


@in_both_directions
def test_a_joint_may_go_only_as_fast_as_both_witnesses_allow(sign):
    supervision, _ = supervision_and_inputs()
    torques = {"handle": [sign * 1.0, 0.0], "predicted": [-sign * 9.0, 0.0], "input": "both"}
    for elapsed in (1e9, 0.0):
        torques["predicted"][0] *= -1
        supervision.before_commanding(seen(elapsed=elapsed, **torques))
    shoulder, elbow = supervision.allowed_speeds
    assert sorted(sign * end for end in shoulder) == pytest.approx([-0.6 - 0.2 * 1.0, math.inf])
    assert sorted(sign * end for end in elbow) == pytest.approx([-math.inf, 0.6])


def test_a_limit_that_the_hold_breaks_brakes():
    supervision, _ = supervision_and_inputs()
    assert supervision.before_commanding(seen(state=State.FAULT)) == []
    findings = supervision.before_commanding(seen(state=State.FAULT, errors=[0.3, 0.0]))
    assert told(findings) == [("tracking", "hold"), ("tracking", "brake")]


def test_lost_feedback_brakes_and_comes_before_the_other_inputs_which_hold():
    supervision, inputs = supervision_and_inputs()
    for stream in (inputs.joints, inputs.emg, inputs.reference, inputs.force):
        stream.accept(0.0, 0.0, ())
    assert supervision.before_moving(seen(now=0.0)) == supervision.before_moving(seen(now=0.08)) == []
    supervision.silence.beat(-1.0, "the operator")
    assert [(fault.cause, level) for fault, level in supervision.before_moving(seen(now=0.16))] == [
        ("stale joint state: 160 ms old", "brake"),
        ("stale handle force: 160 ms old", "hold"),
        ("the operator went silent", "hold"),
    ]


@in_both_directions
@pytest.mark.parametrize(("when_pressed", "most"), [(0.0, 0.04), (0.03, 0.04), (0.1, 0.11)])
def test_an_arm_that_is_moved_under_the_emergency_stop_is_braked(when_pressed, most, sign):
    ask = supervision_and_inputs()[0].under_emergency_stop
    assert ask(seen(errors=[0.01, sign * most]), when_pressed) == []
    assert told(ask(seen(errors=[0.01, sign * (most + 0.001)]), when_pressed)) == [
        ("emergency-stop", "brake")
    ]


@pytest.mark.parametrize("kind", HAZARDS)
def test_under_the_emergency_stop_what_would_brake_is_put_down_to_it(kind):
    supervision, _ = supervision_and_inputs()
    changes_at, level = HAZARDS[kind]
    findings = first_findings(lambda tick: supervision.under_emergency_stop(tick, 0.1), changes_at)
    assert told(findings) == ([("emergency-stop", "brake")] if level == "brake" else [])
