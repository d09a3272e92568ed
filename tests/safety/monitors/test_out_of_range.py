import pytest
from support.observations import DEFAULTS, observed
from support.robots import JOINTS, in_both_directions, on_every_joint, only, robot_of

from myoexo.safety.monitors.out_of_range import OutOfRangeMonitor


def found(joint, angle, error, **changes):
    """This joint's setpoint may go from -0.25 to 0.5 rad, and the others' further."""
    model = robot_of(joint)
    ranges = [(-0.25, 0.5) if slot == JOINTS[joint][1] else (-2, 2) for slot in range(len(model.driven))]
    seen = observed(model, angles=only(joint, angle), errors=only(joint, error), ranges=ranges, **changes)
    return OutOfRangeMonitor(model).check(seen)


@on_every_joint
@pytest.mark.parametrize(("end", "sign", "degrees"), [(0.5, 1, 33), (-0.25, -1, -18)])
def test_a_joint_may_be_forced_as_far_as_the_margin(joint, end, sign, degrees):
    assert found(joint, end + sign * 0.07, -sign * 0.1) is None
    fault = found(joint, end + sign * 0.071, -sign * 0.071)
    assert fault == ("range", f"{joint} left its range, at {degrees}°")


@in_both_directions
def test_an_arm_that_began_outside_may_stay_or_lag_inwards_but_not_be_forced_further(sign):
    assert found("axis_a", sign * 1.0, -sign * 0.07) is None
    assert found("axis_a", sign * 1.0, sign * 0.3) is None
    assert found("axis_a", sign * 1.0, -sign * 0.071).kind == "range"


def test_the_margin_is_the_setting():
    settings = DEFAULTS.changed(range_margin=0.2)
    assert found("axis_b", 0.69, -0.3, settings=settings) is None
    assert found("axis_b", 0.71, -0.21, settings=settings)
