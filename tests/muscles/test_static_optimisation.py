import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import nnls

from myoexo.muscles import static_optimisation as sharing
from myoexo.muscles.group import MuscleGroup
from myoexo.muscles.limb import load_limb
from myoexo.muscles.static_optimisation import activations, multipliers, share


def test_synergists_share_in_proportion_to_their_capacity():
    shares = share(np.array([[[3.0, 4.0, -5.0]]] * 3), np.array([[10.0], [-1.0], [0.0]]))
    np.testing.assert_allclose(shares, [[1.2, 1.6, 0], [0, 0, 0.2], [0, 0, 0]], atol=1e-6)


def test_a_torque_that_no_muscle_can_give_is_left_out():
    shares = share(np.array([[[2.0, 0.0], [0.0, 0.0]], np.zeros((2, 2))]), np.array([[1.0, 5.0]] * 2))
    np.testing.assert_allclose(shares, [[0.5, 0], [0, 0]], atol=1e-6)


@pytest.mark.parametrize("newton_steps", [1, 8])
@given(seed=st.integers(0, 1000), joints=st.integers(1, 3), muscles=st.integers(1, 12))
def test_it_equals_non_negative_least_squares(newton_steps, seed, joints, muscles):
    rng = np.random.default_rng(seed)
    capacity = rng.normal(size=(10, joints, muscles)) * rng.lognormal(size=(10, 1, muscles))
    torque = rng.normal(size=(10, joints))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sharing, "_NEWTON_STEPS", newton_steps)
        shares = activations(capacity, multipliers(capacity, torque, np.full(10, 0.05)))
    for own, wanted, found in zip(capacity, torque, shares, strict=True):
        expected = nnls(np.vstack([own, 0.05 * np.eye(muscles)]), np.r_[wanted, np.zeros(muscles)])[0]
        np.testing.assert_allclose(found, expected, atol=1e-6)


def test_the_complete_arm_has_opensims_moment_arms(shared):
    table = pd.read_csv(shared / "anatomy/arm_sagittal.csv")
    rows = table.query("shoulder_flexion_deg == 45 and elbow_flexion_deg == 70")
    group = MuscleGroup(load_limb("arm-complete"), ["shoulder", "elbow"])
    keys = {
        "biceps": "biclong",
        "triceps": "trilong",
        "deltoid_anterior": "delt1",
        "deltoid_posterior": "delt3",
    }
    expected = rows.set_index(rows["muscle"].str.lower()).loc[[keys.get(name, name) for name in group.names]]
    found = group.at(np.radians([[45.0, 70.0]])).moment_arms[0].T
    assert len(found) == 23
    np.testing.assert_allclose(found, expected[["moment_arm_shoulder_m", "moment_arm_elbow_m"]], atol=0.002)
