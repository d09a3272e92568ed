import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.wrists import RATE, wrist_reaches

from myoexo.sim.wrist.subject import TORQUES, least_effort_activations


def test_one_muscle_falls_short_by_its_effort_and_its_antagonist_rests():
    activations = least_effort_activations(np.array([[1.0, 0.0], [-1.0, 0.0]]), np.array([0.5, 0.0]))
    assert activations == pytest.approx([0.5 / 1.02, 0.0])


@given(st.integers(0, 10**6))
def test_fagg_activations_meet_the_conditions_of_a_minimum(seed):
    rng = np.random.default_rng(seed)
    vectors, target = rng.normal(size=(5, 2)), rng.normal(size=2)
    activations = least_effort_activations(vectors, target)
    gradient = vectors @ (activations @ vectors - target) + 0.02 * activations
    assert activations.min() >= 0 and gradient.min() > -1e-9
    np.testing.assert_allclose(gradient * activations, 0, atol=1e-9)


def test_the_subject_rests_and_then_holds_each_of_sixteen_directions():
    torque = (wrist_reaches()[0].table(TORQUES) @ [1, 1j]).reshape(16, -1)
    held = torque[:, RATE : round(1.7 * RATE)].mean(axis=1)
    directions = np.sort((np.degrees(np.angle(held)) + 11.25) % 360) - 11.25
    np.testing.assert_allclose(directions, 22.5 * np.arange(16), atol=20)
    assert np.abs(torque[:, round(0.4 * RATE)]).max() < 0.05 * np.abs(held).min()
