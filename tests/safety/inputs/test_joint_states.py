import copy
import math

import pytest
from support.robots import in_both_directions, on_every_joint, only, robot, robot_of

from myoexo.safety.inputs.joint_states import JointStateMonitor

# From the URDFs, in rad.
END_STOPS = {
    "shoulder_abduction": (-0.2, 1.4),
    "shoulder_flexion": (-0.52, 2.27),
    "shoulder_rotation": (-0.8, 0.8),
    "elbow_flexion": (-0.09, 2.36),
    "axis_b": (-1.6, 0.7),
    "axis_a": (-0.6, 2.0),
}
BOTH = ("axis_b", "axis_a")  # as the robot's commands go, which is not as its URDF does


@pytest.fixture
def joints():
    """The two-joint robot's, after one reading at 10 s, stamped 50 s."""
    joints = JointStateMonitor(robot("two_joint"))
    joints.read(10.0, 50.0, BOTH, (0.25, 0.5), (0.0, 0.0))
    return joints


def after(joint, *readings):
    """Each reading is a time, a stamp and this joint's angle."""
    joints = JointStateMonitor(robot_of(joint))
    for now, stamp, angle in readings:
        joints.read(now, stamp, robot_of(joint).driven, only(joint, angle), ())
    return joints


def test_nothing_is_known_at_first():
    joints = JointStateMonitor(robot("two_joint"))
    assert joints.staleness(0.0).cause == "no joint state has arrived" and joints.flaw is None
    assert (joints.angles, joints.speeds, joints.efforts, list(joints.q)) == ([], [0, 0], [], [0, 0])


def test_joints_are_found_by_name_in_each_message(joints):
    joints.read(11.0, 51.0, ["axis_a", "wheel", "axis_b"], [0.6, math.nan, 0.3], [1, math.nan, 2], [3, 9, 4])
    assert (joints.angles, joints.speeds, joints.efforts) == ([0.3, 0.6], [2, 1], [4, 3])
    assert list(joints.q) == [0.6, 0.3] and joints.flaw is None and joints.age(11.0) == 0
    joints.read(12.0, 52.0, BOTH, (0.1, 0.2), (0.0, 0.0))
    assert joints.angles == [0.1, 0.2] and joints.efforts == []


def test_a_passive_joint_keeps_its_last_finite_angle():
    joints, names = JointStateMonitor(robot()), robot().joints
    joints.read(0.0, 0.0, names, (0.0, 0.1, 0.2, 0.3, 0.4), ())
    joints.read(0.1, 0.1, names, (0.0, 0.1, 0.2, 0.3, math.nan), ())
    joints.read(0.2, 0.2, names[:4], (0.0, 0.1, 0.2, 0.35), ())
    assert list(joints.q) == [0.0, 0.1, 0.2, 0.35, 0.4] and joints.flaw is None


@pytest.mark.parametrize(
    ("names", "angles"), [(["wheel"], [0.0]), (["axis_a"], [0.0]), (BOTH, [0.0]), (BOTH, [0.0] * 3), ([], [])]
)
def test_a_message_that_lacks_a_joint_is_as_none(joints, names, angles):
    joints.read(11.0, 51.0, names, angles, ())
    assert joints.angles == [0.25, 0.5] and joints.flaw is None and joints.age(11.0) == 1.0


def test_an_empty_first_message_is_as_none():
    joints = JointStateMonitor(robot())
    joints.read(0.0, 0.0, [], [], [])
    assert not joints.has_arrived and joints.flaw is None


@pytest.mark.parametrize("efforts", [(), (0, 0), (1, math.nan), (math.inf, 1), (1,), (1, 2, 3)])
def test_efforts_that_are_not_measured_are_unknown(joints, efforts):
    joints.read(11.0, 51.0, BOTH, (0.25, 0.5), (), (0.0, -2.0))
    assert joints.efforts == [0, -2]
    joints.read(12.0, 52.0, BOTH, (0.25, 0.5), (), efforts)
    assert joints.efforts == []


@on_every_joint
@in_both_directions
def test_an_angle_half_a_radian_past_an_end_stop_is_refused(joint, sign):
    end = END_STOPS[joint][sign > 0]
    assert after(joint, (0, 0, end + sign * 0.5)).flaw is None
    joints = after(joint, (0, 0, angle := end + sign * 0.51))
    cause = f"{joint} reads {angle:.3g} rad, far outside its range; check the unit and the zero"
    assert joints.flaw == ("range", cause) and not joints.has_arrived and joints.angles == []


@pytest.mark.parametrize("bad", [math.nan, math.inf, -math.inf])
def test_an_angle_that_is_not_finite_is_named_and_not_used(joints, bad):
    joints.read(11.0, 51.0, BOTH, (0.3, bad), ())
    assert joints.flaw == ("non-finite", "the joint state is not finite") and joints.angles == [0.25, 0.5]


@on_every_joint
@in_both_directions
def test_an_angle_may_change_by_a_tenth_more_than_the_rated_speed_explains(joint, sign):
    most = 0.1 + 0.02 * (2.5 if joint in BOTH else 3.0)
    assert after(joint, (1, 5, 0.2), (1.02, 5.02, 0.2 + sign * (most - 0.001))).flaw is None
    joints = after(joint, (1, 5, 0.2), (1.02, 5.02, 0.2 + sign * (most + 0.001)))
    assert joints.flaw == ("speed", f"the angle of {joint} jumped by 9°")
    assert not any(joints.speeds)


@pytest.mark.parametrize(
    ("waited", "stamped", "most"),
    [(0.1, 0, 0.35), (0, 0.1, 0.35), (0.1, -9, 0.35), (0, 0, 0.1), (-1, -1, 0.1)],
)
def test_the_time_for_a_jump_is_the_longer_by_arrival_or_by_stamp(waited, stamped, most):
    assert after("axis_a", (3, 20, 0.0), (3 + waited, 20 + stamped, most - 0.001)).flaw is None
    assert after("axis_a", (3, 20, 0.0), (3 + waited, 20 + stamped, most + 0.001)).flaw.kind == "speed"


@in_both_directions
@pytest.mark.parametrize(("speed", "is_heard"), [(0.1, True), (0.11, False)])
def test_a_moving_joint_that_repeats_its_reading_is_not_heard(joints, speed, is_heard, sign):
    for second in (1, 2):
        joints.read(10.0 + second, 50.0 + second, BOTH, (0.25, 0.5), (0.0, sign * speed))
    assert joints.age(12.0) == (0.0 if is_heard else 1.0)
    joints.read(13.0, 53.0, BOTH, (0.25, 0.6), (0.0, sign * speed))
    assert joints.age(13.0) == 0.0


@pytest.mark.parametrize("given", [(), (1.0,), (1.0, 1.0, 1.0), (1.0, math.nan)])
def test_missing_speeds_are_derived_from_the_stamps_and_smoothed_over_10_ms(joints, given):
    speeds = []
    for tick in range(1, 401):
        time = tick / 4000
        joints.read(10.0, 50.0 + time, BOTH, (0.25 + 0.8 * time, 0.5 - 0.4 * time), given)
        speeds.append(joints.speeds)
    assert speeds[39] == pytest.approx([0.8 * (1 - 1 / math.e), -0.4 * (1 - 1 / math.e)], rel=0.01)
    assert speeds[-1] == pytest.approx([0.8, -0.4], rel=1e-3)


@pytest.mark.parametrize("stamp", [50.0, 49.99, 3.0])
def test_a_stamp_that_does_not_advance_makes_no_wild_speed(joints, stamp):
    joints.read(10.005, stamp, BOTH, (0.251, 0.5), ())
    assert joints.speeds == pytest.approx([0.1, 0.0])


def test_a_first_reading_without_usable_speeds_is_at_rest():
    joints = JointStateMonitor(robot("two_joint"))
    joints.read(0.0, 0.0, BOTH, (0.25, 0.5), (math.nan, 1.0))
    assert joints.speeds == [0, 0] and joints.angles == [0.25, 0.5]


@in_both_directions
def test_a_wild_speed_is_cut_to_just_above_the_rated_one(joints, sign):
    joints.read(11.0, 51.0, BOTH, (0.25, 0.5), (sign * 1e6, 2.0))
    assert joints.speeds == pytest.approx([sign * 2.525, 2.0])


def test_of_two_joints_that_jump_the_first_is_named(joints):
    joints.read(10.0, 50.0, BOTH, (0.5, 1.0), ())
    assert joints.flaw.cause == "the angle of axis_b jumped by 14°"


def test_a_slow_joint_does_not_limit_a_fast_one():
    model = copy.copy(robot("two_joint"))
    model.max_speed = [1.0, 4.0]
    joints = JointStateMonitor(model)
    joints.read(0.0, 0.0, BOTH, (0.0, 0.0), (0.0, 3.9))
    assert joints.speeds == [0.0, 3.9]
    joints.read(0.1, 0.1, BOTH, (0.0, 0.49), ())
    assert joints.flaw is None
    joints.read(0.2, 0.2, BOTH, (0.21, 0.49), ())
    assert joints.flaw.kind == "speed"
