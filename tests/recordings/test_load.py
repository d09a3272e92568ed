from dataclasses import replace

import numpy as np
import pinocchio as pin
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.arm_data import read_each

from myoexo import MyoexoError, with_load
from myoexo.muscles.body import GRAVITY, Body, carrying_torques
from myoexo.muscles.limb import load_limb
from myoexo.recordings.recording import Recording

BODY = Body(mass=70, upper_arm=0.3, forearm=0.45)
SEGMENTS = load_limb("arm").segments
TORQUES = ["torque_shoulder", "torque_elbow"]


def pinocchio_arm(body, load):
    """Two hanging rods, and a point at 0.8 of the second."""
    model, parent, above = pin.Model(), 0, 0.0
    for segment in SEGMENTS:
        length, mass = getattr(body, segment.name), segment.mass_fraction * body.mass
        placement = pin.SE3(np.eye(3), np.array([0, 0, -above]))
        parent, above = model.addJoint(parent, pin.JointModelRY(), placement, segment.joint), length
        rod = pin.Inertia(mass, np.array([0, 0, -length / 2]), np.diag([1, 1, 0]) * mass * length**2 / 12)
        model.appendBodyToJoint(parent, rod, pin.SE3.Identity())
    point = pin.Inertia(load, np.array([0, 0, -0.8 * body.forearm]), np.zeros((3, 3)))
    model.appendBodyToJoint(parent, point, pin.SE3.Identity())
    return model


@settings(max_examples=30)
@given(st.integers(0, 999), st.floats(0, 20), st.floats(20, 150), st.floats(0.2, 0.4), st.floats(0.3, 0.6))
def test_torques_are_pinocchios_without_the_arms_weight(seed, load, mass, upper_arm, forearm):
    body = Body(mass=mass, upper_arm=upper_arm, forearm=forearm)
    motion = np.random.default_rng(seed).uniform(-3, 3, (3, 1, 2))
    loaded, bare = pinocchio_arm(body, load), pinocchio_arm(body, 0.0)
    whole = pin.rnea(loaded, loaded.createData(), *motion[:, 0])
    weight = pin.computeGeneralizedGravity(bare, bare.createData(), motion[0, 0])
    ours = carrying_torques(SEGMENTS, body, load, 0.8 * forearm, *motion)
    np.testing.assert_allclose(ours[0], whole - weight, atol=1e-9)


def swinging(time):
    """A recording of both joints at about 0.5 Hz, and its exact torques with 2 kg."""
    pace = np.array([2.6, 3.4])
    phase = time[:, None] * pace
    motion = 1 + 0.7 * np.sin(phase), 0.7 * pace * np.cos(phase), -0.7 * pace**2 * np.sin(phase)
    columns = dict(zip(("angle_shoulder", "angle_elbow"), motion[0].T, strict=True))
    return Recording("swing", time, columns), carrying_torques(SEGMENTS, BODY, 2.0, 0.36, *motion)


def errors_after(spoil, time):
    recording, exact = swinging(time)
    spoilt = replace(recording, columns={name: spoil(angle) for name, angle in recording.columns.items()})
    return with_load(spoilt, 2.0, BODY).table(TORQUES) - exact


def glitching(angle):
    return np.where(np.arange(len(angle)) % 1000 > 975, 0.0, angle)


@pytest.mark.parametrize(
    ("rate", "spoil", "most"),
    [
        (1000, lambda angle: angle, 0.03),
        (1000, lambda angle: np.repeat(angle[10::20], 20), 0.05),
        (1000, lambda angle: np.radians(np.degrees(angle).round()), 0.25),
        (1000, glitching, 0.05),
        (100, lambda angle: angle + np.random.default_rng(0).normal(0, np.radians(0.5), len(angle)), 0.8),
    ],
    ids=["clean", "held at 50 Hz", "whole degrees", "dropouts to zero", "noise"],
)
def test_poor_angles_give_no_wild_torque(rate, spoil, most):
    """The exact torque spans 20 N·m at the shoulder."""
    errors = errors_after(spoil, np.arange(9 * rate + rate // 2) / rate)
    within = errors[rate // 2 : -rate // 2]
    assert np.sqrt(np.mean(within**2, axis=0)).max() < most and np.abs(errors).max() < 3


def test_gaps_and_uneven_stamps_give_no_spike():
    time = np.sort(np.random.default_rng(0).uniform(0, 8, 4000).round(3))
    time = np.append(time[(np.abs(time - 2) > 0.05) & (np.abs(time - 5) > 0.5)], 9.0)
    errors = errors_after(lambda angle: angle, time)
    within = (time > 0.5) & (np.abs(time - 5) > 1) & (time < 7.5)
    assert np.abs(errors[within]).max() < 0.2 and np.abs(errors).max() < 10


def test_a_slow_curl_is_the_loads_weight_and_replaces_other_torque():
    time = np.arange(0, 60, 0.01)
    curl = Recording("curl", time, {"angle_elbow": time / 30, "torque_elbow": 0 * time})
    loaded = with_load(curl, 3.0, BODY, "elbow")
    assert loaded.names("torque") == ("elbow",) and "torque_elbow is not used" in loaded.warnings[0]
    np.testing.assert_allclose(
        loaded.columns["torque_elbow"], 3 * GRAVITY * 0.36 * np.sin(time / 30), atol=1e-6
    )


def test_an_angle_that_jumps_is_named():
    time = np.arange(0, 4, 0.01)
    jumping = Recording("wrapped", time, {"angle_elbow": time / 4 + (time > 2)})
    assert "an angle jumps" in with_load(jumping, 1.0, BODY, "elbow").warnings[0]
    assert not with_load(swinging(time)[0], 1.0, BODY).warnings


@pytest.mark.parametrize(
    ("load", "angle", "model", "message"),
    [
        (-1, np.sin, "elbow", "0 to 50 kg, not -1"),
        (2000, np.sin, "elbow", "not 2000"),
        (np.nan, np.sin, "elbow", "not nan"),
        (1, np.sin, "ankle", "ankle model has no segments"),
        (1, np.sin, "generic", "generic model has no segments"),
        (1, np.sin, "arm", "no column angle_shoulder"),
        (1, lambda time: 1 + 0.02 * np.sin(time), "elbow", "no joint moves"),
        (1, lambda time: np.nan * time, "elbow", "not finite"),
    ],
)
def test_what_cannot_give_a_torque_is_refused(load, angle, model, message):
    time = np.arange(0, 4, 0.01)
    with pytest.raises(MyoexoError, match=message):
        with_load(Recording("curl", time, {"angle_elbow": angle(time)}), load, BODY, model)


@pytest.mark.parametrize(
    ("folder", "name", "load", "body", "model", "joint"),
    [
        ("arm-flexion", "load2kg_rep1*", 2, Body(mass=65, upper_arm=0.25, forearm=0.43), "arm", "shoulder"),
        ("elbow-curls", "heavy_rep1*", 2.5, Body(mass=75, forearm=0.35 / 0.8), "elbow", "elbow"),
    ],
)
def test_it_agrees_with_torque_that_others_computed(shared, folder, name, load, body, model, joint):
    (recording,) = read_each(shared / "data" / folder, name)
    theirs, ours = (
        each.columns[f"torque_{joint}"] for each in (recording, with_load(recording, load, body, model))
    )
    assert np.sqrt(np.mean((ours - theirs) ** 2)) < 0.03 * np.ptp(theirs)
