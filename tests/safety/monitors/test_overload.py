import pytest
from support.observations import DEFAULTS, observed
from support.robots import in_both_directions, on_every_joint, only, robot_of

from myoexo.safety.monitors.overload import OverloadMonitor

# From the URDFs: rad/s and N·m.
RATED = {
    "shoulder_abduction": (3.0, 100),
    "shoulder_flexion": (3.0, 120),
    "shoulder_rotation": (3.0, 40),
    "elbow_flexion": (3.0, 90),
    "axis_b": (2.5, 70),
    "axis_a": (2.5, 100),
}


def found(joint, field, value, **changes):
    model = robot_of(joint)
    return OverloadMonitor(model).check(observed(model, **{field: only(joint, value)}, **changes))


@on_every_joint
@in_both_directions
def test_a_joint_may_move_at_two_radians_a_second(joint, sign):
    assert found(joint, "speeds", sign * 2.0) is None
    assert found(joint, "speeds", sign * 2.01) == ("speed", f"{joint} moved too fast, at 115°/s")


@on_every_joint
@in_both_directions
@pytest.mark.parametrize("wider", [{"is_mvc": True}, {"settings": DEFAULTS.changed(fault_speed=6)}])
def test_nothing_widens_the_rated_speed(joint, sign, wider):
    rated = RATED[joint][0]
    assert found(joint, "speeds", sign * rated, **wider) is None
    assert found(joint, "speeds", sign * (rated + 0.01), **wider).kind == "speed"


@on_every_joint
@in_both_directions
def test_a_joint_must_stay_near_its_setpoint(joint, sign):
    assert found(joint, "errors", sign * 0.15) is None
    assert found(joint, "errors", sign * 0.151) == ("tracking", f"{joint} is 9° off its setpoint")
    assert found(joint, "errors", sign * 0.4, is_mvc=True) is None
    assert found(joint, "errors", sign * 0.401, is_mvc=True).kind == "tracking"


@on_every_joint
@in_both_directions
@pytest.mark.parametrize(("is_mvc", "share"), [(False, 0.6), (True, 1.0)])
def test_a_joint_may_need_a_share_of_its_own_rated_torque(joint, sign, is_mvc, share):
    most = share * RATED[joint][1]
    assert found(joint, "torques", sign * most, is_mvc=is_mvc) is None
    fault = found(joint, "torques", sign * (most + 0.1), is_mvc=is_mvc)
    assert fault == ("torque", f"{joint} needed too much torque, {most:.0f} N·m")


@pytest.mark.parametrize(
    ("setting", "field", "limit"),
    [
        ({"fault_speed": 1.2}, "speeds", 1.2),
        ({"max_tracking_error": 0.05}, "errors", 0.05),
        ({"max_torque_fraction": 0.1}, "torques", 7.0),
    ],
)
def test_the_limits_are_the_settings(setting, field, limit):
    settings = DEFAULTS.changed(**setting)
    assert found("axis_b", field, 0.99 * limit, settings=settings) is None
    assert found("axis_b", field, 1.01 * limit, settings=settings)


def test_a_robot_that_reports_no_torque_is_judged_on_the_rest():
    assert found("axis_a", "errors", 0.1, torques=()) is None
    assert found("axis_a", "errors", 0.2, torques=()).kind == "tracking"
