import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from myoexo.sim.wearer.anatomy import muscle_names
from myoexo.sim.wearer.musculature import Musculature

STILL = np.zeros(2)


def muscles_at(shoulder=0.4, elbow=1.4, seed=0, strength=1.0):
    muscles = Musculature(np.random.default_rng(seed), strength, 0.01)
    muscles.place(shoulder, elbow)
    return muscles


def settle(muscles, excitation, speeds=STILL):
    return np.array([muscles.contract(excitation, speeds) for _ in range(80)])


@given(st.integers(0, 99), st.floats(0, 1.2), st.floats(0.5, 2), st.floats(-10, 10), st.floats(-8, 8))
def test_shared_excitations_give_the_torque_asked_for(seed, shoulder, elbow, at_shoulder, at_elbow):
    muscles, wanted = muscles_at(shoulder, elbow, seed), np.array([at_shoulder, at_elbow])
    excitation = muscles.share(wanted, tone=0.01)
    assert excitation.min() >= 0.01
    assert settle(muscles, excitation)[-1] == pytest.approx(wanted, abs=0.02)


def test_synergists_share_the_load_and_antagonists_rest():
    excitation = dict(zip(muscle_names(), muscles_at().share(np.array([3.0, 8.0]), 0.0), strict=True))
    assert min(excitation[name] for name in ("BIClong", "BICshort", "BRA", "BRD")) > 0.03
    assert max(excitation[name] for name in ("TRIlong", "TRIlat", "TRImed")) < 1e-9


def test_a_third_of_the_strength_needs_three_times_the_excitation():
    normal, weak = (muscles_at(strength=s).share(np.array([6.0, 3.0]), 0.0) for s in (1.0, 1 / 3))
    assert weak == pytest.approx(3 * normal, abs=1e-3)


def test_force_lags_excitation_and_falls_with_shortening_speed():
    excitation = muscles_at().share(np.array([0.0, 20.0]), 0.0)
    rising = settle(muscles_at(), excitation)[:, 1]
    assert 4 <= np.argmax(rising > 10.0) <= 9  # periods of 10 ms
    shortening, lengthening = (settle(muscles_at(), excitation, np.array([0, v]))[-1, 1] for v in (2.0, -2.0))
    assert shortening < 0.85 * rising[-1] and lengthening > 1.1 * rising[-1]


@given(st.floats(-4, 4), st.floats(-4, 4), st.floats(-50, 50))
def test_torque_is_of_human_size_in_any_pose(shoulder, elbow, speed):
    muscles = muscles_at(shoulder, elbow)
    assert np.abs(muscles.passive_torque).max() < 12.0
    assert np.abs(settle(muscles, np.ones(23), np.full(2, speed))).max() < 300.0
