import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.arm_data import simulated_sweep_fit, swept

from myoexo import MyoexoError, load_profile
from myoexo.estimators.model import Layout
from myoexo.methods.motion.model import MotionModel
from myoexo.muscles.body import Body
from myoexo.muscles.limb import load_limb

RATE = 200.0
# By the channels biceps, triceps, deltoid_anterior and deltoid_posterior: at the shoulder, at the elbow.
FLEXION = np.array([(1, 1), (-1, -1), (1, 0), (-1, 0)])
poses = st.tuples(st.floats(-1.0, 3.2), st.floats(-0.5, 2.8))
speeds = st.tuples(*[st.floats(-10, 10)] * 2)
excitations = st.tuples(*[st.floats(0, 3)] * 4)


def torques(model, layout, excitation, pose, speed=(0.0, 0.0)):
    """Muscle and weight torque, on reaching `pose` at a steady speed."""
    angles = pose + np.arange(-199, 1)[:, None] / RATE * speed
    return model.function(layout, RATE).newest(np.array(excitation, float), angles)


def with_random_gains(model, seed):
    rng = np.random.default_rng(seed)
    values = model.model_dump()
    for output in values["outputs"].values():
        for group in output["groups"].values():
            group["pose"] = rng.normal(0, 10 ** rng.uniform(-1, 3), len(group["pose"])).tolist()
    return MotionModel.parse(values)


@given(poses, speeds, excitations, st.integers(0, 3), st.floats(0, 3), st.none() | st.integers(0, 99))
def test_more_flexor_emg_never_gives_less_flexion(pose, speed, excitation, channel, more, seed):
    profile = simulated_sweep_fit()
    model = profile.model if seed is None else with_random_gains(profile.model, seed)
    before, after = (
        np.subtract(*torques(model, profile.wiring.layout, each, pose, speed))
        for each in (excitation, excitation + more * np.eye(4)[channel])
    )
    assert np.isfinite(after).all() and ((after - before) * FLEXION[channel] >= 0).all()
    assert (after == before)[FLEXION[channel] == 0].all()


def test_each_electrode_counts_in_every_pose_that_the_robot_allows():
    profile = simulated_sweep_fit()
    for pose in np.stack(np.meshgrid(np.linspace(-0.52, 2.27, 6), np.linspace(-0.09, 2.36, 6)), -1).reshape(
        -1, 2
    ):
        muscle = np.array(
            [torques(profile.model, profile.wiring.layout, each, pose)[0] for each in np.eye(4)]
        )
        np.testing.assert_array_equal(np.sign(muscle), FLEXION)
        assert (np.abs(muscle).max(axis=1) > 0.3).all()


def test_the_equation_by_hand():
    group = {"sign": -1, "strength": 20, "pose": [0.5, 0, 0], "power": 0.5, "toe": 0.1, "rest": 0.05}
    output = {"speed_factor": 0.4, "mass_scale": 1.1, "passive": [-2, 1, 0], "offset": 0.25}
    output["groups"] = {"triceps": group | {"shortening": {"elbow": -0.25}}}
    axis = {"joint": "elbow", "low": 0, "high": 2, "bumps": 2}
    model = MotionModel.parse({"axes": [axis], "outputs": {"torque_elbow": output}})
    layout = Layout(
        load_limb("elbow"), Body(mass=80, forearm=0.4), ("triceps",), ("torque_elbow",), ("elbow",)
    )
    muscle, weight = torques(model, layout, [0.85], (0.0, 1.6), (0.0, -2.0))
    activation = 0.1 * (math.sqrt(1 + 0.8 / 0.1) - 1) / 0.5
    gain, force_velocity = math.exp(1.5 * math.tanh(0.5 * 0.6 / 1.5)), math.exp(-0.4 * 0.5 / 1.5)
    assert muscle == pytest.approx([-20 * gain * activation * force_velocity])
    passive = -2 * 0.6 + math.exp(-0.5 * (1.6 / 2) ** 2) + 0.25
    assert weight == pytest.approx([1.1 * 9.81 * 80 * 0.022 * 0.2 * math.sin(1.6) - passive])


def test_the_same_emg_gives_less_torque_lifting_than_lowering():
    profile = simulated_sweep_fit()
    lowering, still, lifting = (
        torques(profile.model, profile.wiring.layout, [0, 0, 0.5, 0], (0.8, 1.2), (speed, 0.0))[0][0]
        for speed in (-0.5, 0.0, 0.5)
    )
    assert lowering > 1.04 * still > 1.08 * lifting > 0


@pytest.mark.parametrize("each_sample", [True, False])
def test_any_blocks_give_what_a_whole_run_gives(each_sample):
    profile, recording = simulated_sweep_fit(), swept()[1].validation[0]
    emg, angles = recording.signals("emg", profile.channels), recording.signals("angle", profile.joints)
    ends = np.cumsum([1, *np.random.default_rng(0).choice([0, 1, 6, 70], 150)])
    if not each_sample:
        angles = np.repeat(angles[ends - 1], np.diff(ends, prepend=0), axis=0)
    expected = profile.estimator(recording.rate).run(emg[: ends[-1]], angles[: ends[-1]])
    estimator = profile.estimator(recording.rate)
    for start, end in zip([0, *ends], ends, strict=False):
        torque = estimator.step(emg[start:end], angles[start:end] if each_sample else angles[end - 1])
        np.testing.assert_allclose(torque, expected[end - 1], atol=1e-8)


def test_a_lost_angle_gives_no_torque_and_leaves_no_trace():
    profile, recording = simulated_sweep_fit(), swept()[1].validation[0]
    emg = recording.signals("emg", profile.channels)[:600]
    estimator = profile.estimator(recording.rate)
    estimator.step(emg, [0.2, 0.4])
    assert np.isnan(estimator.step(emg[:6], [np.nan, 1.0])).all()
    np.testing.assert_allclose(
        estimator.step(emg, [1, 1]), profile.estimator(recording.rate).step(emg, [1, 1])
    )


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        (("outputs", "torque_elbow", "groups", "biceps", "strength"), -1, "strength"),
        (("outputs", "torque_elbow", "groups", "biceps", "sign"), 0, "sign"),
        (("outputs", "torque_elbow", "groups", "biceps", "pose"), [1.0], "pose must hold"),
        (("outputs", "torque_elbow", "groups", "biceps", "shortening"), {"knee": 1}, "knee"),
        (("outputs", "torque_elbow", "groups"), {}, "needs a group"),
        (("outputs", "torque_elbow", "passive"), [], "passive must hold"),
        (("outputs",), {}, "exactly the outputs"),
        (("axes", 0, "joint"), "elbow", "each joint once"),
        (("axes", 0, "high"), -1, "low under high"),
    ],
)
def test_a_damaged_profile_is_refused(tmp_path, path, value, words):
    document = json.loads(simulated_sweep_fit().model_dump_json())
    place = document["model"]
    for key in path[:-1]:
        place = place[key]
    place[path[-1]] = value
    (tmp_path / "p.json").write_text(json.dumps(document))
    with pytest.raises(MyoexoError, match=words):
        load_profile(tmp_path / "p.json")


def test_sorted_keys_change_nothing(tmp_path):
    profile, recording = simulated_sweep_fit(), swept()[1].validation[0]
    (tmp_path / "p.json").write_text(json.dumps(json.loads(profile.model_dump_json()), sort_keys=True))
    np.testing.assert_array_equal(
        load_profile(tmp_path / "p.json").predict(recording), profile.predict(recording)
    )
