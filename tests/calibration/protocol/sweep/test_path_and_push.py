"""The sweep's path and cue, against closed forms and finite differences."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.protocol import robot

from myoexo.calibration.protocol.sweep.path import LIMP, PARTS, USUAL_RANGE, Beat, SweepPath
from myoexo.calibration.protocol.sweep.push import LimpTorque, push_at
from myoexo.control.setpoint import SetpointGenerator
from myoexo.muscles.body import Body
from myoexo.recordings.recording import Recording
from myoexo.safety.limits import ControllerSettings

STEP = 0.02
WEIGHT = LimpTorque.of_body(Body())


def spans(low, high):
    return st.tuples(st.floats(low, high), st.floats(low, high)).map(sorted)


RANGES = st.fixed_dictionaries({"shoulder": spans(-0.4, 2.15), "elbow": spans(0.5, 2.24)})


def played(names, ranges=USUAL_RANGE):
    paths = [SweepPath(PARTS[name], ranges) for name in names]
    moments = [(path, time) for path in paths for time in np.arange(0, path.duration, STEP)]
    yield np.array([path.pose(time) for path, time in moments])
    yield np.array([path.beat(time).wave for path, time in moments])


def torque_of(force, pose):
    """r × f about the shoulder and the elbow."""
    forearm = robot().handle_distance * np.array([math.sin(sum(pose)), -math.cos(sum(pose))])
    arm = forearm + robot().upper_arm * np.array([math.sin(pose[0]), -math.cos(pose[0])])
    return np.array([lever[0] * force[1] - lever[1] * force[0] for lever in (arm, forearm)])


@settings(max_examples=8)
@given(RANGES)
def test_the_path_keeps_to_its_range_and_to_the_speed_and_acceleration_of_a_move(ranges):
    poses, waves = played(PARTS, ranges)
    low, high = np.transpose([ranges["shoulder"], ranges["elbow"]])
    assert poses.min(axis=0) == pytest.approx(low) and poses.max(axis=0) == pytest.approx(high)
    assert np.abs(np.diff(poses, axis=0)).max() / STEP < ControllerSettings().move_speed
    assert np.abs(np.diff(poses, 2, axis=0)).max() / STEP**2 < ControllerSettings().move_acceleration
    assert np.abs(np.diff(waves, axis=0)).max() < 0.06


@settings(max_examples=4)
@given(RANGES, st.integers(0, 1000))
def test_the_gate_follows_goals_that_come_unevenly_and_never_passes_the_range(ranges, seed):
    controller, random = ControllerSettings(), np.random.default_rng(seed)
    generator, path = SetpointGenerator(robot(), controller), SweepPath(PARTS["effort2"], ranges)
    generator.setpoint.place(robot().configuration(path.pose(0.0))[robot().driven_indices].tolist())
    low, high = np.transpose([ranges["shoulder"], ranges["elbow"]])
    for time in np.arange(0, path.duration, 0.01):
        if random.random() < 0.3:
            assert generator.start_move(path.pose(time), controller) == ""
        generator.play_move(0.01, controller)
        assert np.all((low - 0.005 <= generator.limb_angles) & (generator.limb_angles <= high + 0.005))
        assert np.abs(np.subtract(generator.limb_angles, path.pose(time))).max() < 0.3


def test_the_limp_arm_visits_every_corner_and_the_whole_lasts_under_95_seconds():
    poses, waves = played([LIMP])
    assert not waves.any()
    for corner in itertools.product(*USUAL_RANGE.values()):
        assert np.linalg.norm(poses - corner, axis=1).min() < 1e-3
    assert sum(SweepPath(part, USUAL_RANGE).duration for part in PARTS.values()) < 95


def test_each_ninth_of_the_range_sees_every_pairing_and_each_quarter_every_push_while_lifting_and_lowering():
    poses, waves = played([name for name, part in PARTS.items() if part.role == "training" and name != LIMP])
    shares = (poses - poses.min(axis=0)) / (np.ptp(poses, axis=0) + 1e-9)
    both = (np.abs(waves) > 0.2).all(axis=1)
    assert len(np.unique(np.hstack([shares * 3 // 1, np.sign(waves)])[both], axis=0)) == 9 * 4
    for wave, speed in zip(waves.T, np.gradient(poses, STEP, axis=0).T, strict=True):
        rows = np.column_stack([shares * 2 // 1, np.sign(wave), np.sign(speed)])
        assert len(np.unique(rows[(abs(wave) > 0.4) & (abs(speed) > 0.05)], axis=0)) == 4 * 4


def test_the_cue_circles_the_carried_arm_and_a_dip_passes_its_weight():
    pose = (0.9, 1.2)
    forearm = 9.81 * 75 * 0.022 * 0.45 / 2 * math.sin(2.1)
    weight = np.array([9.81 * 75 * (0.028 / 2 + 0.022) * 0.31 * math.sin(0.9) + forearm, forearm])
    up, down, dip = (
        push_at(robot(), pose, WEIGHT, Beat(np.full(2, wave), np.full(2, dip), 1.0), 15.0)
        for wave, dip in ((1.0, 0.0), (-1.0, 0.0), (-1.0, 1.0))
    )
    assert torque_of(push_at(robot(), pose, WEIGHT, Beat(), 15.0).target, pose) == pytest.approx(-weight)
    assert up.neutral == pytest.approx((0.0, 0.0))
    assert torque_of(up.target, pose) == pytest.approx((6.0, 4.05)) == -torque_of(down.target, pose)
    assert torque_of(dip.target, pose) == pytest.approx(-weight - (6.0, 4.05))


@given(
    pose=st.tuples(st.floats(-0.4, 2.15), st.floats(0.45, 2.24)),
    wave=st.tuples(st.floats(-1, 1), st.floats(-1, 1)),
    dips=st.booleans(),
    carrying=st.floats(0, 1),
    force=st.floats(2, 30),
    limits=st.lists(st.floats(0.8, 30), min_size=4, max_size=4),
)
def test_no_cue_passes_the_wearers_limits_or_the_largest_force(pose, wave, dips, carrying, force, limits):
    limits = np.reshape(limits, (2, 2))
    beat = Beat(np.array(wave), dips * np.maximum(np.negative(wave), 0) ** 4, carrying)
    target, limp = (push_at(robot(), pose, WEIGHT, each, force, limits).target for each in (beat, Beat()))
    effort = torque_of(np.subtract(target, limp), pose)
    assert np.all((-limits[:, 1] - 1e-6 <= effort) & (effort <= limits[:, 0] + 1e-6))
    assert math.hypot(*target) <= max(45.0, math.hypot(*limp)) + 1e-6


def test_the_limp_torque_is_learnt_from_the_limp_part():
    def torques(shoulder, elbow):
        return -8 * np.sin(shoulder) - 3 * np.sin(shoulder + elbow), -3 * np.sin(
            shoulder + elbow
        ) - 0.5 * elbow

    angles = next(played([LIMP])).T
    names = ("angle_shoulder", "angle_elbow", "torque_shoulder", "torque_elbow")
    columns = dict(zip(names, (*angles, *torques(*angles)), strict=True))
    limp = LimpTorque.fit(Recording("limp", np.arange(angles.shape[1]) * STEP, columns))
    assert limp.at((0.5, 1.0)) == pytest.approx(torques(0.5, 1.0), abs=0.02)
