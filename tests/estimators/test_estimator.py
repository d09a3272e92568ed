import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.arm_data import simulated, simulated_fit

from myoexo.errors import MyoexoError

POSE = [0.3, 1.2]


@pytest.fixture(scope="module")
def emg():
    return simulated()[1].validation[0].signals("emg", simulated_fit().channels)


@given(sizes=st.lists(st.integers(0, 200), min_size=1, max_size=15))
def test_blocks_of_any_size_equal_predict(sizes):
    profile, recording = simulated_fit(), simulated()[1].validation[1].rows(slice(sum(sizes) + 2))
    emg, angles = recording.signals("emg", profile.channels), recording.signals("angle", profile.joints)
    estimator, expected, start = profile.estimator(recording.rate), profile.predict(recording), 0
    for end in 1 + np.cumsum(sizes):
        np.testing.assert_allclose(
            estimator.step(emg[start:end], angles[end - 1]), expected[end - 1], atol=1e-8
        )
        start = end


def test_no_emg_is_not_a_relaxed_arm(emg):
    estimator = simulated_fit().estimator(1200.0)
    assert np.isnan(estimator.step([], POSE)).all()
    assert np.isfinite(estimator.step(emg[:6], POSE)).all()


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_a_non_finite_sample_shows_at_once_and_poisons_nothing(emg, bad):
    estimator, fresh = (simulated_fit().estimator(1200.0) for _ in range(2))
    estimator.step(emg[:600], POSE)
    assert np.isnan(estimator.step([[0, 0, bad, 0]], POSE)).all()
    assert estimator.step(emg[600:900], POSE) == pytest.approx(fresh.step(emg[600:900], POSE))
    assert np.isnan(estimator.step(emg[900:906], [np.nan, 1.0])).all()


def test_anticipation_gives_the_same_torque_sooner(emg):
    late, early = (simulated_fit().estimator(1200.0, seconds).run(emg, POSE) for seconds in (0.0, 0.05))
    np.testing.assert_allclose(early[2000:-60], late[2060:], atol=1e-6)


def test_a_relaxed_arm_has_weight_and_no_muscle_torque():
    estimator = simulated_fit().estimator(1200.0)
    torque = estimator.step(np.zeros((600, 4)), np.radians([100, 20]))
    assert estimator.muscle_torque.tolist() == [0, 0]
    assert torque[0] < -4


@pytest.mark.parametrize(
    ("block", "angles", "words"),
    [(np.zeros((4, 6)), POSE, "biceps, triceps"), (np.zeros((6, 4)), [1.0], "shoulder, elbow")],
)
def test_a_wrong_shape_is_named(block, angles, words):
    with pytest.raises(MyoexoError, match=words):
        simulated_fit().estimator(1200.0).step(block, angles)
