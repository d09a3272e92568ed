import math

import pytest
from support.robots import robot

from myoexo.safety.gate import State
from myoexo.safety.inputs.joint_states import JointStateMonitor
from myoexo.safety.inputs.latest import LatestInputs
from myoexo.safety.inputs.undriven_angle import UndrivenAngleMonitor


@pytest.fixture
def shoulder():
    monitor = UndrivenAngleMonitor("shoulder")
    assert monitor.angle is None
    monitor.read(10.0, 3.0, 0.5)
    assert (monitor.angle, monitor.flaw) == (0.5, None)
    return monitor


@pytest.mark.parametrize("angle", [-1.1, 3.15])
def test_the_whole_range_of_a_shoulder_is_taken(shoulder, angle):
    shoulder.read(11.0, 4.0, angle)
    assert (shoulder.angle, shoulder.flaw) == (angle, None)


@pytest.mark.parametrize(
    ("angle", "kind", "cause"),
    [
        (30.0, "input", "the shoulder angle reads 30 rad, where no arm goes; check the unit and the zero"),
        (-1.2, "input", "the shoulder angle reads -1.2 rad, where no arm goes; check the unit and the zero"),
        (math.nan, "non-finite", "the shoulder angle is not finite"),
    ],
)
def test_an_impossible_angle_is_named_and_not_used(shoulder, angle, kind, cause):
    shoulder.read(11.0, 4.0, angle)
    assert (shoulder.angle, shoulder.flaw) == (0.5, (kind, cause))


@pytest.mark.parametrize("sign", [1, -1])
def test_a_step_beyond_any_speed_is_a_jump(shoulder, sign):
    shoulder.read(10.05, 3.05, 0.5 + sign * 0.39)
    assert shoulder.flaw is None
    shoulder.read(10.1, 3.1, 0.5 + sign * 0.8)
    assert (
        shoulder.flaw == ("input", "the shoulder angle jumped by 23°") and shoulder.angle == 0.5 + sign * 0.39
    )
    shoulder.read(10.15, 3.15, 0.5 + sign * 0.8)
    assert (shoulder.angle, shoulder.flaw) == (0.5 + sign * 0.8, None)


@pytest.mark.parametrize("is_measured", [True, False])
def test_a_measured_angle_is_needed_to_assist_and_to_calibrate_but_not_to_lower(is_measured):
    inputs = LatestInputs(robot("elbow"), is_measured)
    needing = [
        state for state in State if "shoulder angle" in [each.name for each in inputs.needed_by(state)]
    ]
    assert set(needing) == ({State.ACTIVE, State.CALIBRATING} if is_measured else set())


def test_joint_states_cannot_set_it():
    model = robot("elbow")
    joints = JointStateMonitor(model)
    joints.read(0.0, 0.0, model.joints, [0.7, 0.7], ())
    assert model.limb_angles(joints.q).tolist() == [0.0, 0.7]


@pytest.mark.parametrize(("step", "is_jump"), [(0.09, False), (0.11, True)])
def test_a_clock_that_is_set_back_allows_no_movement(shoulder, step, is_jump):
    shoulder.read(9.0, 3.01, 0.5 + step)
    assert bool(shoulder.flaw) == is_jump
