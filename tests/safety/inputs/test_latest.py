import math

import pytest
from support.robots import robot, sensing_torque

from myoexo.robot.model import RobotModel
from myoexo.safety.gate import State
from myoexo.safety.inputs.latest import LatestInputs
from myoexo.safety.inputs.stream import first_problem


@pytest.fixture
def inputs():
    return LatestInputs(robot())


def reference_of(inputs):
    return inputs.reference_angles, inputs.reference_speeds, inputs.neutral_torque


def test_nothing_is_known_at_first(inputs):
    assert inputs.force_reading == inputs.predicted_torque == ()
    assert reference_of(inputs) == ([0, 0], [0, 0], [0, 0])


def test_assistance_needs_its_inputs_from_the_source_onwards_and_lowering_none(inputs):
    needs = {state: [stream.name for stream in inputs.needed_by(state)] for state in State}
    assert needs.pop("active") == ["EMG", "torque estimate", "reference", "handle force"]
    assert needs.pop("calibrating") == ["handle force"]
    assert not any(needs.values())


@pytest.mark.parametrize("has_sensor", [True, False])
def test_the_torque_may_never_come_nor_the_force_without_a_sensor(has_sensor):
    model = robot()
    if not has_sensor:
        model = RobotModel(model.description.changed(sensor_frame=""), model.urdf)
    awaited = [
        each.name for each in LatestInputs(model).needed_by(State.ACTIVE) if first_problem([each], 0, 1)
    ]
    assert awaited == ["EMG", "reference", *["handle force"] * has_sensor]


@pytest.mark.parametrize("force", [(48, 0, -64), (0, -80, 0), (-64, 48, 0)])
def test_the_force_is_limited_by_its_size(inputs, force):
    assert inputs.take_force(0.0, 0.0, force, 80.0) is None and inputs.force_reading == list(force)
    larger = [1.01 * part for part in force]
    assert inputs.take_force(0.1, 0.1, larger, 80.0) == ("force", "81 N on the handle; the limit is 80 N")
    assert inputs.force_reading == larger
    assert inputs.take_force(0.2, 0.2, larger, 350.0) is None


@pytest.mark.parametrize("bad", [math.nan, math.inf, -math.inf])
def test_a_value_that_is_not_finite_is_named_and_not_used(inputs, bad):
    inputs.take_force(0.0, 0.0, (1, 2, 3), 80.0)
    assert inputs.take_force(1.0, 1.0, (1, bad, 3), 80.0) == ("non-finite", "the handle force is not finite")
    assert inputs.take_torque(0.0, 0.0, (1, 2), 0.0) is None and inputs.predicted_torque == [1, 2]
    assert inputs.take_torque(1.0, 1.0, (1, bad), 0.0) == ("non-finite", "the torque estimate is not finite")
    assert inputs.force_reading == inputs.predicted_torque == ()
    assert inputs.take_signal(0.0, bad, "flat", 0.0) == ("non-finite", "the EMG is not finite")
    assert inputs.take_reference(0.0, 0.0, (1, 2), (3, 4), (5, 6), 0.0) is None
    for parts in [((bad, 0), (0, 0), ()), ((0, 0), (0, bad), ()), ((0, 0), (0, 0), (bad, 0))]:
        assert inputs.take_reference(1.0, 1.0, *parts, 0.0) == ("non-finite", "the reference is not finite")
        assert reference_of(inputs) == ([1, 2], [3, 4], [5, 6])


@pytest.mark.parametrize("extra", [-1, 1])
def test_a_force_or_torque_of_the_wrong_length_is_not_used(inputs, extra):
    inputs.take_force(0.0, 0.0, [1.0] * (3 + extra), 80.0)
    inputs.take_torque(0.0, 0.0, [1.0] * (2 + extra), 0.0)
    assert inputs.force_reading == inputs.predicted_torque == ()


@pytest.mark.parametrize("parts", [((1,), (0, 0)), ((1, 1), ()), ((1, 1, 1), (0, 0)), ((1, 1), (0, 0, 0))])
def test_a_reference_needs_both_angles_and_both_speeds(inputs, parts):
    fault = inputs.take_reference(0.0, 0.0, *parts, (), 0.0)
    assert fault == ("reference", "the reference lacks a shoulder or elbow angle or speed")
    assert inputs.reference_angles == [0, 0] and not inputs.reference.has_arrived


@pytest.mark.parametrize("neutral", [(), (5,), (5, 6, 7)])
def test_a_reference_without_both_neutral_torques_rests_at_zero(inputs, neutral):
    assert inputs.take_reference(0.0, 0.0, (1, 2), (3, 4), neutral, 0.0) is None
    assert reference_of(inputs) == ([1, 2], [3, 4], [0, 0])


def test_a_signals_problem_lasts_until_a_sound_block(inputs):
    assert inputs.take_signal(0.0, 0.0, "biceps is flat", 0.0) == ("signal", "biceps is flat")
    assert inputs.take_signal(0.1, 0.1, "", 0.0) is None


def test_a_measured_age_is_kept(inputs):
    inputs.take_signal(5.0, 1.0, "", 0.25)
    inputs.take_torque(5.0, 1.0, (0, 0), 0.5)
    inputs.take_reference(5.0, 1.0, (0, 0), (0, 0), (), 0.75)
    inputs.take_force(5.0, 1.0, (0, 0, 0), 80.0)
    assert [stream.age(5.0) for stream in inputs.needed_by(State.ACTIVE)] == [0.25, 0.5, 0.75, 0.0]


@pytest.mark.parametrize(
    ("source", "needed"),
    [
        ("force", ["handle force", "reference"]),
        ("both", ["EMG", "torque estimate", "handle force", "reference"]),
    ],
)
def test_each_input_needs_what_its_reference_is_made_from(inputs, source, needed):
    inputs.use(source)
    assert [stream.name for stream in inputs.needed_by(State.ACTIVE)] == needed
    assert inputs.needed_by(State.CALIBRATING) == (inputs.force,)


@pytest.mark.parametrize("other_clock", [-500.0, 0.0, 500.0])
def test_after_a_change_of_input_the_reference_may_come_on_another_clock(inputs, other_clock):
    for now, stamp in ((10.0, 10.0), (10.5, 10.01)):
        inputs.reference.accept(now, stamp, ())
    inputs.use("force")
    assert inputs.reference.age(10.5) == pytest.approx(0.49, abs=0.001)
    inputs.reference.accept(10.6, other_clock + 10.01, ())
    assert inputs.reference.age(10.6) == 0


def test_joint_torques_are_limited_by_the_force_that_they_take():
    inputs = LatestInputs(sensing_torque("two_joint"))
    assert inputs.take_force(0.0, 0.0, (30, 50), 80.0, sum) is None and inputs.force_reading == [30, 50]
    too_much = ("force", "81 N at the hand, by the joints' torque; the limit is 80 N")
    assert inputs.take_force(0.1, 0.1, (30, 51), 80.0, sum) == too_much
    assert inputs.take_force(0.2, 0.2, (1, 2, 3), 80.0) == (
        "non-finite",
        "the joint torque has 3 values, not 2",
    )
    assert inputs.force.required
