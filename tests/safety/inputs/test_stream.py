import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from myoexo.safety.inputs.stream import InputMonitor

OFFSETS = st.floats(-2e9, 2e9)
SENT = np.arange(400) * 0.005


def ages(arrivals, stamps):
    monitor, seen = InputMonitor("EMG"), []
    for now, stamp in zip(arrivals, stamps, strict=True):
        monitor.accept(now, stamp, ())
        seen.append(monitor.age(now))
    return np.array(seen)


@given(OFFSETS, st.floats(-86400, 86400), st.integers(0, 999))
def test_an_offset_or_a_step_of_the_senders_clock_is_not_age(offset, step, seed):
    arrivals = np.maximum.accumulate(SENT + np.random.default_rng(seed).uniform(0, 0.03, len(SENT)))
    assert ages(arrivals, SENT + offset + step * (SENT > 1)).max() < 0.07


@pytest.mark.parametrize("drift", [-9e-4, 9e-4])
def test_an_hour_of_drift_is_not_age(drift):
    sent = np.arange(0, 3600, 0.5)
    assert ages(sent, sent * (1 + drift)).max() < 1e-6


@given(OFFSETS)
def test_a_backlog_is_age_whatever_the_offset(offset):
    delay = np.clip(SENT - 1, 0, 0.3)
    assert ages(SENT + delay, SENT + offset) == pytest.approx(delay, abs=0.002)


@given(OFFSETS, st.sampled_from([0.0, -1.0]))
def test_stamps_that_do_not_advance_are_age(offset, clock_rate):
    assert ages(SENT, offset + clock_rate * SENT) == pytest.approx(SENT, abs=1e-6)


def test_a_measured_age_counts_from_the_first_message():
    monitor = InputMonitor("EMG")
    assert monitor.age(0.0) == np.inf
    monitor.accept(5.0, 1000.0, (), age=0.3)
    assert monitor.age(5.1) == pytest.approx(0.4)
