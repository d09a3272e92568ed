import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from myoexo.emg.lost_samples import LostSamples


def hum_and_drift(rate, mains, count):
    time = np.arange(count)[:, None] / rate
    return np.sin(2 * np.pi * mains * time + [0.0, 1.0]) + 40.0 + 3.0 * time


def fed(signal, rate, block=6):
    stream = LostSamples(rate)
    for start in range(0, len(signal), block):
        assert len(stream.bridged(0, signal[start : start + block])) == len(signal[start : start + block])
    return stream


@given(st.sampled_from([250, 600, 2000]), st.sampled_from([50, 60]), st.floats(0.02, 0.5), st.integers(1, 40))
def test_hum_and_a_drifting_baseline_are_carried_across_a_gap(rate, mains, gap, block):
    lost = round(gap * rate)
    signal = hum_and_drift(rate, mains, rate + lost + 6)
    bridged = fed(signal[:rate], rate, block).bridged(lost, signal[rate + lost :])
    np.testing.assert_allclose(bridged, signal[rate:], atol=1e-6)


def test_a_loss_that_is_reported_after_the_samples_have_joined_up_is_not_bridged():
    signal = hum_and_drift(600, 50, 606)
    assert fed(signal[:600], 600).bridged(66, signal[600:]).tolist() == signal[600:].tolist()


@pytest.mark.parametrize("row", [-1, -61])
def test_nothing_is_made_of_samples_that_are_not_finite_or_too_few(row):
    signal = hum_and_drift(600, 50, 600)
    assert len(fed(signal[:60], 600).bridged(66, signal[:6])) == 6
    signal[row] = np.nan
    assert len(fed(signal, 600).bridged(66, signal[:6])) == 6


@pytest.mark.parametrize(("lost", "is_problem"), [(6, False), (54, True)])
def test_a_link_that_loses_most_samples_in_short_gaps_is_a_problem_until_it_recovers(lost, is_problem):
    stream, block = LostSamples(600), np.zeros((6, 2))
    stream.bridged(300, block)
    assert not stream.problem
    for _ in range(30):
        stream.bridged(lost, block)
    assert bool(stream.problem) == is_problem
    stream.bridged(0, np.zeros((360, 2)))
    assert not stream.problem
