"""No sequence of events and values takes a command past its limits."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.bench import robot

from myoexo.control.position_controller import PositionController
from myoexo.control.setpoint import Setpoint
from myoexo.safety.gate import SafetyGate
from myoexo.safety.limits import ControllerSettings

ANY = st.one_of(st.floats(), st.floats(-3, 3), st.sampled_from([math.nan, math.inf, -1e308, 1e308]))
EVENTS = {
    "joints": lambda c, now, a, b: c.receive_joints(
        now, now, c.model.driven, [a, 0.1, 0, a][: len(c.model.driven)], [b] * len(c.model.driven)
    ),
    "stamp": lambda c, now, a, b: c.receive_joints(now, a, c.model.driven, [b] * len(c.model.driven)),
    "force": lambda c, now, a, b: c.receive_force(now, now, (a, b, 0.0)),
    "signal": lambda c, now, a, b: c.receive_signal(now, a, "flat" if b > 0 else "", b),
    "torque": lambda c, now, a, b: c.receive_torque(now, now, (a, b)),
    "reference": lambda c, now, a, b: c.receive_reference(now, now, (a, b), (b, a)),
    "speed": lambda c, now, a, b: c.receive_reference(now, now, c.setpoint_angles, (a, b)),
    "range": lambda c, now, a, b: c.set_profile("", {"elbow": (a, b)}),
    "profile": lambda c, now, a, b: c.set_profile(),
    "gains": lambda c, now, a, b: c.configure(c.settings.changed(stiffness_scale=1.25 if a > 0 else 0.5)),
    "emergency": lambda c, now, a, b: c.set_emergency_stop(a > 0),
    "heartbeat": lambda c, now, a, b: c.heartbeat(a, "someone"),
    "move": lambda c, now, a, b: c.move_to(now, (a, b)),
    "maximal": lambda c, now, a, b: c.allow_maximal_force(now),
    "calibrate": lambda c, now, a, b: c.begin_calibration(now),
    "enable": lambda c, now, a, b: c.enable(now),
    "disable": lambda c, now, a, b: c.disable(),
    "stop": lambda c, now, a, b: c.stop(),
    "reset": lambda c, now, a, b: c.reset(now),
    "clock": lambda c, now, a, b: c.step(a),
}


def feed_sound_inputs(controller, now):
    """A robot that is wherever it is told to be."""
    pose = controller.setpoint_angles if controller.state != "starting" else (0.4, 1.2)
    controller.receive_joints(now, now, controller.model.joints, controller.model.configuration(pose))
    controller.receive_force(now, now, (0.0, 0.0, 0.0))
    controller.receive_signal(now, now)
    controller.receive_torque(now, now, (0.0, 0.0))
    controller.receive_reference(now, now, pose, (0.5, 0.5))


@settings(max_examples=120)
@given(
    st.sampled_from(["exoskeleton", "two_joint"]),
    st.sampled_from(["effort", "position"]),
    st.sampled_from(["enable", "calibrate", "disable"]),
    st.lists(
        st.tuples(
            st.sampled_from(sorted(EVENTS)), ANY, ANY, st.sampled_from([0.0, 0.005, 0.04, 0.2]), st.booleans()
        ),
        min_size=3,
        max_size=20,
    ),
)
def test_no_sequence_passes_a_limit_or_leaves_a_fault_but_by_reset(name, command, opening, events):
    model = robot(name, command)
    controller = PositionController(model, ControllerSettings(fade_in=0.1))
    controller.set_profile()
    low, high = -np.array(model.max_torque), model.max_torque
    if command == "position":
        low, high = model.lower[model.driven_indices], model.upper[model.driven_indices]
    now = 0.0
    feed_sound_inputs(controller, now)
    controller.step(now)
    assert EVENTS[opening](controller, now, 0, 0) == ""
    for event, a, b, wait, fed in events:
        now, before, fault = now + wait, controller.state, controller.fault
        if fed:
            feed_sound_inputs(controller, now)
        EVENTS[event](controller, now, a, b)
        if (values := controller.step(now)) is not None:
            assert np.all((low <= np.array(values)) & (np.array(values) <= high))
        assert np.isfinite(controller.setpoint_angles).all()
        assert (controller.state == "fault") == (controller.fault is not None)
        if fault and event != "reset":
            assert controller.fault == fault
        if controller.state != before and controller.state in ("active", "calibrating"):
            assert before == "holding" and event in ("enable", "calibrate")


@given(st.lists(ANY, min_size=2, max_size=2))
def test_the_gate_clips_what_is_finite_and_faults_on_the_rest(command):
    gate = SafetyGate([-1.0, 0.0], [1.0, 2.0])
    if np.isfinite(command).all():
        assert gate.limit(command) == np.clip(command, [-1, 0], [1, 2]).tolist() and gate.fault is None
    else:
        assert gate.limit(command) is None and gate.state == "fault"


@given(st.lists(st.tuples(st.none() | st.floats(-9, 9), st.floats(-9, 9), st.floats(0, 0.05)), max_size=20))
def test_the_setpoint_keeps_to_speed_acceleration_and_range(requests):
    limits, setpoint = ControllerSettings(), Setpoint(1)
    setpoint.ranges = [(-0.2, 0.2)]
    for goal, goal_speed, elapsed in requests:
        for _ in range(8):
            angle, speed = setpoint.angles[0], setpoint.speeds[0]
            setpoint.advance([goal], [goal_speed], limits.max_speed, elapsed, limits)
            assert abs(setpoint.angles[0] - angle) <= limits.max_speed * elapsed + 1e-12
            assert abs(setpoint.speeds[0] - speed) <= limits.max_acceleration * elapsed + 1e-12
            assert abs(setpoint.angles[0]) <= 0.2 + limits.range_margin / 2


def test_settings_that_would_trip_in_ordinary_use_are_refused():
    with pytest.raises(ValueError, match="fault_speed must be above"):
        ControllerSettings.parse({"max_speed": 2.5})
