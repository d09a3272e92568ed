from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.muscle_bench import hill_profile

from myoexo.errors import MyoexoError
from myoexo.estimators.profile import Profile

KINDS = pytest.mark.parametrize("kind", ["dynamic-hill", "cross-bridge"])
POSE, EFFORT = np.array([0.5, 1.2]), np.array([0.4, 0.2, 0.3, 0.1])


@pytest.fixture(scope="module")
def profiles():
    return {kind: hill_profile(kind) for kind in ("muscles", "dynamic-hill", "cross-bridge")}


def movement(rate, seconds):
    time = np.arange(round(rate * seconds))[:, None] / rate
    return EFFORT * (1 + 0.8 * np.sin(5 * time + np.arange(4))), POSE + 0.3 * np.sin([3, 4] * time)


@KINDS
def test_held_still_with_a_rigid_tendon_it_is_the_static_model(kind, profiles):
    emg = np.tile(EFFORT, (100, 1))
    dynamic = hill_profile(kind, tendon_strain=0.0).estimator(200.0).run(emg, POSE)
    np.testing.assert_allclose(dynamic, profiles["muscles"].estimator(200.0).run(emg, POSE), rtol=1e-6)


@KINDS
@settings(max_examples=10)
@given(cuts=st.lists(st.integers(0, 400), max_size=30), rate=st.sampled_from([178.0, 1200.0, 1925.926]))
def test_any_split_gives_the_same_torque(kind, profiles, cuts, rate):
    emg, angles = movement(rate, 400 / rate)
    whole, live = profiles[kind].estimator(rate).run(emg, angles), profiles[kind].estimator(rate)
    edges = [0, 1, *sorted(max(1, cut) for cut in cuts), 400]
    for start, end in pairwise(edges):
        np.testing.assert_allclose(live.step(emg[start:end], angles[start:end]), whole[end - 1], atol=1e-9)


@KINDS
@pytest.mark.parametrize("rate", [50, 100, 250, 1000])
def test_the_sampling_rate_hardly_matters(kind, profiles, rate):
    fine = profiles[kind].estimator(4000.0).run(*movement(4000, 1.2))[:: 4000 // rate]
    coarse = profiles[kind].estimator(rate).run(*movement(rate, 1.2))
    assert np.abs(coarse - fine)[rate // 2 :].max() < 0.04 * np.ptp(fine)


def test_joint_stiffness_is_what_a_quick_small_turn_meets():
    # Slow bridges, so that none lets go during the step that turns the joint.
    stiff, limp = (hill_profile("cross-bridge", contraction_rate=0.1, bridge_stiffness=k) for k in (10, 0))

    def after_turning(profile, turn):
        live = profile.estimator(200.0)
        live.run(np.tile(EFFORT, (30, 1)), np.vstack([np.tile(POSE, (29, 1)), POSE + turn]))
        return live

    def resistance(profile, turn):
        return (
            after_turning(profile, -turn).muscle_torque - after_turning(profile, turn).muscle_torque
        ) / 2e-4

    for joint, turn in enumerate(1e-4 * np.eye(2)):
        # What limp bridges show is the change of the moment arms, which is not the muscles' stiffness.
        expected = (resistance(stiff, turn) - resistance(limp, turn))[joint]
        assert after_turning(stiff, 0.0).stiffness[joint] == pytest.approx(expected, rel=0.01)


def test_stiffness_is_unknown_without_emg_and_absent_from_other_models(profiles):
    live = profiles["cross-bridge"].estimator(200.0)
    assert np.isnan(live.stiffness).all()
    live.step(np.tile(EFFORT, (50, 1)), POSE)
    assert (live.stiffness > 1).all()
    live.step(np.zeros((200, 4)), POSE)
    assert (live.stiffness < 0.01).all()
    assert np.isnan(live.step(np.full((1, 4), np.nan), POSE)).all() and np.isnan(live.stiffness).all()
    assert all(profiles[kind].estimator(200.0).stiffness is None for kind in ("muscles", "dynamic-hill"))


@KINDS
def test_a_profile_with_missing_dynamics_is_refused(kind, profiles):
    values = profiles[kind].model_dump(mode="json")
    del values["model"]["dynamics"]["torque_elbow"]
    with pytest.raises(MyoexoError, match=r"dynamics must each hold exactly .*torque_elbow"):
        Profile.parse(values)
