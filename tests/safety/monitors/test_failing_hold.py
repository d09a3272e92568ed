import pytest
from support.observations import DEFAULTS, observed
from support.robots import JOINTS, in_both_directions, on_every_joint, only, robot_of

from myoexo.safety.gate import State
from myoexo.safety.monitors.failing_hold import FailingHoldMonitor


def found(joint, monitor=None, state=State.FAULT, speed=0.0, error=0.0, **changes):
    model = robot_of(joint)
    seen = observed(model, state=state, speeds=only(joint, speed), errors=only(joint, error), **changes)
    return (monitor or FailingHoldMonitor(model)).check(seen)


@on_every_joint
@in_both_directions
def test_the_hold_has_150_ms_to_slow_a_fast_joint(joint, sign):
    monitor = FailingHoldMonitor(robot_of(joint))
    for _ in range(2):
        assert not any(found(joint, monitor, speed=sign * 2.01, elapsed=0.075) for _ in range(2))
        fault = found(joint, monitor, speed=sign * 2.01, elapsed=0.001)
        assert fault == ("speed", f"the hold let {joint} move at 115°/s")
        assert found(joint, monitor, speed=sign * 2.0) is None
        assert found(joint, monitor, State.HOLDING) is None


@in_both_directions
@pytest.mark.parametrize(("joint", "rated"), [("shoulder_rotation", 3.0), ("axis_a", 2.5)])
def test_the_rated_speed_allows_no_such_time(joint, rated, sign):
    assert found(joint, speed=sign * rated) is None
    assert found(joint, speed=sign * (rated + 0.01)).kind == "speed"


@on_every_joint
@in_both_directions
def test_the_hold_may_lose_a_third_more_than_the_tracking_limit(joint, sign):
    assert found(joint, error=sign * 0.199) is None
    assert found(joint, error=sign * 0.201) == ("tracking", f"the hold lost {joint} by 12°")


@on_every_joint
def test_a_maximal_contraction_or_giving_way_widens_that(joint):
    slot = JOINTS[joint][1]
    for wider in ({"is_mvc": True}, {"giving_way": [slot]}):
        assert found(joint, error=0.4, **wider) is None
        assert found(joint, error=0.401, **wider).kind == "tracking"
    assert found(joint, error=0.201, giving_way=[other for other in range(4) if other != slot])


def test_a_maximal_contraction_never_narrows_it():
    settings = DEFAULTS.changed(max_tracking_error=0.45, mvc_tracking_error=0.1)
    assert found("axis_a", error=0.59, settings=settings, is_mvc=True) is None
    assert found("axis_a", error=0.61, settings=settings, is_mvc=True)


@pytest.mark.parametrize("state", [state for state in State if state != "fault"])
def test_only_the_hold_after_a_fault_is_judged(state):
    assert found("axis_a", state=state, speed=9.0, error=1.0, elapsed=1.0) is None
