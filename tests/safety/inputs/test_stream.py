import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from myoexo.safety.inputs.stream import InputMonitor, first_problem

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


def test_a_delay_that_grows_faster_than_clocks_drift_is_age():
    assert ages([100, 110], [0, 9.97])[-1] == pytest.approx(0.03 - 0.01)
    # The allowance for drift is the same where the receiver's clock goes back.
    assert ages([100, 110, 108], [0, 1, 2])[-1] == pytest.approx(6 - 0.012)


def test_a_backlog_is_remembered_when_the_senders_clock_is_set_back():
    seen = ages([5.0, 5.3, 5.31, 5.32], [100.0, 100.1, 7.0, 7.01])
    assert seen == pytest.approx([0.0, 0.2, 0.21, 0.2], abs=0.001)


def test_the_larger_of_a_measured_age_and_a_backlog_counts():
    monitor = InputMonitor("EMG")
    monitor.accept(5.0, 1.0, ())
    monitor.accept(5.3, 1.1, (), age=0.1)
    assert monitor.age(5.3) == pytest.approx(0.2, abs=0.001)


def test_a_receivers_clock_that_is_set_back_makes_nothing_young():
    monitor = heard("EMG", at=5.0)
    assert monitor.age(3.0) == 2.0
    assert first_problem([monitor], 3.0, 0.1) == ("stale", "stale EMG: 2000 ms old")
    monitor.accept(3.0, 1.01, ())
    assert monitor.age(3.0) == 0.0


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
@pytest.mark.parametrize("part", ["now", "stamp", "values", "age"])
def test_a_message_that_is_not_finite_is_a_flaw_until_a_sound_one(part, bad):
    monitor, message = heard("EMG", at=5.0), {"now": 6.0, "stamp": 2.0, "values": (1.0, 2.0), "age": 0.0}
    assert monitor.accept(**message | {part: (1.0, bad) if part == "values" else bad}) is False
    assert first_problem([monitor], 5.0, 0.1) == ("non-finite", "the EMG is not finite")
    assert monitor.age(6.0) == 1.0
    for stamp in (1.0, 2.0):
        assert monitor.accept(6.0, stamp, (1.0, 2.0)) is True and monitor.flaw is None


def heard(name, at, required=True):
    monitor = InputMonitor(name, required)
    monitor.accept(at, 1.0, ())
    return monitor


@pytest.mark.parametrize("required", [True, False])
def test_any_input_that_has_come_must_go_on(required):
    inputs = [heard("EMG", at=0.1), heard("torque", at=0.0, required=required)]
    assert first_problem(inputs, 0.1, 0.1) is None
    assert first_problem(inputs, 0.101, 0.1) == ("stale", "stale torque: 101 ms old")


def test_only_a_required_input_is_missed_before_it_has_come():
    inputs = [InputMonitor("torque", required=False), InputMonitor("reference")]
    assert first_problem(inputs[:1], 0.0, 0.1) is None
    assert first_problem(inputs, 0.0, 0.1) == ("stale", "no reference has arrived")


@pytest.mark.parametrize(("emg_age", "blamed"), [(0.4, "reference: 510"), (0.41, "EMG: 410")])
def test_an_earlier_stage_that_is_nearly_stale_takes_the_blame(emg_age, blamed):
    inputs = [heard("EMG", at=-emg_age), heard("reference", at=-0.51)]
    assert first_problem(inputs, 0.0, 0.5).cause == f"stale {blamed} ms old"
