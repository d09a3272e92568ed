import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.muscle_bench import hill_profile, shared_load_profile

from myoexo.errors import MyoexoError
from myoexo.methods.shared_load.model import MOST_INFERRED_ACTIVATION, MOST_INFERRED_TORQUE
from myoexo.muscles.group import MuscleGroup
from myoexo.muscles.static_optimisation import share


@pytest.fixture(scope="module")
def arm():
    profile = shared_load_profile("nmsk", "arm-complete")
    return profile, MuscleGroup(profile.wiring.limb, profile.joints)


def test_five_wrist_muscles_reveal_an_optimal_wearers_other_ten():
    profile = shared_load_profile("nmsk")
    group = MuscleGroup(profile.wiring.limb, profile.joints)
    directions = np.linspace(0, 2 * np.pi, 16, endpoint=False)
    torque, angles = np.column_stack([np.cos(directions), np.sin(directions)]), np.tile([0.2, 0.1], (16, 1))
    pose = group.at(angles)
    activation = share(pose.capacity, torque)
    function = profile.model.function(profile.wiring.layout, 200.0)
    excitation = activation[:, np.isin(group.names, profile.channels)]
    predicted = function(excitation, angles)[0]
    # In pure flexion, the first row, the five give under a tenth of the torque, so the bound acts.
    assert 0.9 < predicted[0, 0] < 0.98
    np.testing.assert_allclose(predicted[1:], torque[1:], atol=0.02)
    np.testing.assert_allclose(
        function.forces(excitation, angles)[1:], (activation * pose.active + pose.passive)[1:], atol=0.7
    )


def test_msk_is_the_static_model_without_passive_force():
    emg, pose = np.full((50, 4), 1.0), [0.5, 1.2]
    msk, static = shared_load_profile("msk", "arm").estimator(200.0), hill_profile("muscles").estimator(200.0)
    msk.step(emg, pose)
    static.step(emg, pose)
    np.testing.assert_allclose(msk.muscle_torque, static.muscle_torque)
    assert msk.muscles == msk.channels


@settings(max_examples=15)
@given(st.integers(0, 1000))
def test_in_any_pose_inferred_forces_are_bounded_and_add_up_to_the_torque(arm, seed):
    (profile, group), rng = arm, np.random.default_rng(seed)
    function = profile.model.function(profile.wiring.layout, 200.0)
    angles = rng.uniform(-1, 3, (200, 2))
    excitation = rng.random((200, 4)) * (rng.random((200, 4)) < 0.4)
    pose, forces = group.at(angles), function.forces(excitation, angles)
    active = forces - pose.passive
    assert (active >= 0).all()
    assert (
        active <= MOST_INFERRED_ACTIVATION * excitation.max(axis=1, keepdims=True) * pose.active + 1e-9
    ).all()
    measured = np.isin(group.names, profile.channels)
    seen, added = (np.linalg.norm(pose.torque(active * each), axis=1) for each in (measured, ~measured))
    assert (added <= MOST_INFERRED_TORQUE * seen + 1e-6).all()
    np.testing.assert_allclose(pose.torque(active), function(excitation, angles)[0], atol=1e-9)


def test_torque_has_no_jump_where_a_measured_moment_arm_changes_sign(arm):
    profile, _ = arm
    function = profile.model.function(profile.wiring.layout, 200.0)
    angles = np.column_stack([np.linspace(1.5, 2.1, 3000), np.full(3000, 1.0)])
    for excitation in 0.1 * np.eye(4):
        torque = function(np.tile(excitation, (3000, 1)), angles)[0]
        assert np.abs(np.diff(torque, axis=0)).max() < 0.03  # 150 N·m/rad


def test_a_model_without_single_forces_names_the_methods_that_have_them():
    with pytest.raises(MyoexoError, match="msk or nmsk"):
        hill_profile("muscles").estimator(200.0).run(np.zeros((5, 4)), [0.0, 0.0], forces=True)
