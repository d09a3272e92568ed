import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

from myoexo.muscles.activation import TwitchFilter


def test_it_is_the_papers_recursion():
    excitation = np.r_[0.0, np.random.default_rng(0).random(300)]
    first, second = -np.exp(-1 / (200 * 0.02)), -np.exp(-1 / (200 * 0.05))
    betas = [first + second, first * second]
    expected = lfilter([1 + sum(betas)], [1, *betas], excitation)
    np.testing.assert_allclose(TwitchFilter(0.02, 0.05, 200.0)(excitation[:, None])[:, 0], expected)


@pytest.mark.parametrize("rate", [200.0, 2048.0])
def test_a_twitch_peaks_at_its_time_constant_at_any_rate(rate):
    impulse = np.zeros((int(rate), 1))
    impulse[1] = 1.0
    twitch = TwitchFilter(0.06, 0.06, rate)(impulse)
    assert twitch.argmax() / rate == pytest.approx(0.06, abs=1 / rate)
    assert twitch.sum() == pytest.approx(1.0, abs=1e-4)


@given(st.lists(st.integers(0, 200), max_size=8))
def test_any_split_gives_the_same_for_a_population(cuts):
    excitation = np.random.default_rng(1).random((200, 2))
    constants = np.array([[0.01, 0.02], [0.03, 0.08], [0.05, 0.05]])
    streaming = TwitchFilter(constants, 0.02, 100.0)
    joined = np.concatenate([streaming(block) for block in np.split(excitation, sorted(cuts)) if len(block)])
    for candidate, own in enumerate(constants):
        np.testing.assert_allclose(joined[:, candidate], TwitchFilter(own, 0.02, 100.0)(excitation))
    np.testing.assert_allclose(joined[0], np.tile(excitation[0], (3, 1)))
