"""Artefacts on EMG whose MVC is 1. benchmarks/estimation/signal_quality.py draws many more."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal
from support.arm_data import read_each

from myoexo.emg.envelope import EnvelopeSettings, Rectifier
from myoexo.emg.levels import peak_level, resting_level, window_levels
from myoexo.emg.quality import SignalMonitor, assess

ONSET = 1.2  # s
COMB, NOTCH = EnvelopeSettings(mains=50), EnvelopeSettings(notch=50)
rates, seeds = st.sampled_from([1000, 1200, 1925.926]), st.integers(0, 10**6)
few = settings(max_examples=12)


def noise(rate, seconds, seed, band=(30, 180), order=2):
    """With a mean absolute value of 1."""
    white = np.random.default_rng(seed).normal(size=round(seconds * rate))
    sections = signal.butter(order, [band[0], min(band[1], 0.45 * rate)], "bandpass", fs=rate, output="sos")
    shaped = signal.sosfilt(sections, white)
    return shaped / np.abs(shaped).mean()


def since_onset(rate, seconds=2.2):
    time = np.arange(round(seconds * rate)) / rate - ONSET
    return time, time >= 0


def first_problem(emg, rate, filters=None, rest=0.01):
    """Seconds after ONSET, and the verdict."""
    monitor = SignalMonitor(["m"], rate, mvc=[1.0], rest=rest and [rest], filters=filters)
    hop = round(0.02 * rate)
    for end in range(hop, len(emg), hop):
        monitor.update(emg[end - hop : end, None])
        if monitor.problem.startswith("m is"):
            return end / rate - ONSET, monitor.verdicts[0]
    return np.inf, None


@few
@given(
    st.sampled_from([200, 1000, 1925.926]),
    st.sampled_from([50, 60]),
    st.floats(-0.3, 0.3),
    st.floats(0.12, 0.3),
    st.sampled_from([0.01, None]),
    seeds,
)
def test_hum_that_passes_the_filters_is_found(rate, mains, deviation, size, rest, seed):
    time, on = since_onset(rate)
    emg = 0.01 * noise(rate, 2.2, seed) + size * on * np.sin(2 * np.pi * (mains + deviation) * time)
    delay, verdict = first_problem(emg, rate, COMB if mains == 60 else None, rest)
    assert 0 < delay < 0.25 and verdict in ("drowned in hum", "detached")


def test_hum_is_found_while_it_grows_and_beside_an_effort():
    time, on = since_onset(1200, 3.2)
    hum, muscle = on * np.sin(2 * np.pi * 50.1 * time), noise(1200, 3.2, 0)
    delay, verdict = first_problem(0.01 * muscle + 0.1 * time * hum, 1200)
    assert 0 < 0.1 * delay * 2 / np.pi < 0.04 and verdict == "drowned in hum"
    assert 0 < first_problem(0.1 * muscle + 0.25 * hum, 1200)[0] < 0.6


def test_hum_that_calibration_saw_is_no_fault():
    time, _ = since_onset(1200)
    emg = 0.01 * noise(1200, 2.2, 0) + 0.12 * np.sin(2 * np.pi * 50 * time)
    assert first_problem(emg, 1200, rest=0.07)[1] is None
    assert first_problem(emg, 1200, rest=0.01)[1] == "drowned in hum"


@few
@given(st.sampled_from([200, 1200, 1925.926]), st.floats(-0.2, 0.2), st.sampled_from([0.01, 0.1]), seeds)
def test_hum_that_the_filters_remove_is_no_fault(rate, deviation, effort, seed):
    time, on = since_onset(rate)
    phase = 2 * np.pi * (50 + deviation) * time
    emg = effort * noise(rate, 2.2, seed) + 0.6 * on * (np.sin(phase) + 0.2 * np.sin(3 * phase))
    assert first_problem(emg, rate, COMB)[1] is None


def test_a_notch_excuses_only_what_it_removes():
    time, on = since_onset(1200)
    for frequency, verdict in [(50, None), (50.4, "drowned in hum"), (150, "drowned in hum")]:
        emg = 0.01 * noise(1200, 2.2, 0) + 0.4 * on * np.sin(2 * np.pi * frequency * time)
        assert first_problem(emg, 1200, NOTCH)[1] == verdict


@pytest.mark.parametrize(("size", "effort", "within"), [(4, 0.01, 0.1), (0.5, 0.1, 0.5)])
def test_removed_hum_is_a_loose_lead_if_very_loud_or_if_the_muscle_goes(size, effort, within):
    time, on = since_onset(1200)
    hum = size * (np.sin(2 * np.pi * 50 * time) + 0.5 * np.sin(2 * np.pi * 150 * time))
    delay, verdict = first_problem(np.where(on, hum, effort * noise(1200, 2.2, 0)), 1200, COMB)
    assert 0 < delay < within and verdict == "detached"


@few
@given(rates, st.floats(0.1, 2), st.sampled_from([None, COMB]), seeds)
def test_white_noise_is_found(rate, size, filters, seed):
    time, on = since_onset(rate)
    emg = np.where(on, np.random.default_rng(seed).normal(0, size, len(time)), 0.02 * noise(rate, 2.2, 1))
    delay, verdict = first_problem(emg, rate, filters)
    assert 0 < delay < 0.35 and verdict == "noisy"


def test_noise_in_an_amplifiers_band_is_found_only_where_the_muscle_is_narrower():
    flat, narrow = (noise(2000, 5, 0, band, 4) for band in [(20, 450), (30, 180)])
    assert first_problem(np.r_[0.05 * narrow, 0.3 * flat[:800]], 2000)[1] == "noisy"
    assert first_problem(np.r_[0.05 * flat, 0.3 * flat], 2000)[1] is None


@few
@given(rates, st.floats(2, 8), st.floats(0.02, 0.3), st.sampled_from([None, COMB]), seeds)
def test_a_pop_is_found(rate, size, decay, filters, seed):
    time, on = since_onset(rate)
    emg = 0.02 * noise(rate, 2.2, seed) + (-1) ** seed * size * on * np.exp(-np.abs(time) / decay)
    delay, verdict = first_problem(emg, rate, filters)
    assert 0 < delay < 0.2 and verdict == "disturbed by movement"


def test_small_pops_add_up():
    time, _ = since_onset(1200, 3.2)
    pops = [0.7 * (time >= at) * np.exp(-np.abs(time - at) / 0.05) for at in np.arange(0, 2, 0.3)]
    muscle = 0.01 * noise(1200, 3.2, 0)
    assert first_problem(muscle + pops[0], 1200)[1] is None
    assert first_problem(muscle + sum(pops), 1200)[1] == "disturbed by movement"


@pytest.mark.parametrize(("rate", "frequency"), [(1200, 2), (1200, 6), (1200, 13), (200, 4)])
def test_sway_is_a_fault_only_if_it_passes_the_high_pass(rate, frequency):
    time, on = since_onset(rate)
    # A second-order Butterworth high-pass at 20 Hz lets an amplitude of 1 through.
    sway = (
        np.hypot(1, (20 / frequency) ** 2)
        * on
        * np.clip(time / 0.2, 0, 1)
        * np.sin(2 * np.pi * frequency * time)
    )
    muscle = 0.01 * noise(rate, 2.2, 0)
    delay, verdict = first_problem(muscle + 0.08 * sway, rate)
    assert 0 < delay < 0.4 and verdict == "disturbed by movement"
    assert first_problem(muscle + 0.01 * sway, rate)[1] is None


@pytest.mark.parametrize(("rate", "filters"), [(200, None), (200, COMB), (1200, COMB), (1925.926, None)])
def test_abrupt_efforts_from_rest_to_maximal_are_sound(rate, filters):
    rng = np.random.default_rng(0)
    levels = np.repeat(
        rng.choice([0.0, 0.02, 0.2, 1.0], 150), (rng.uniform(0.03, 0.6, 150) * rate).astype(int)
    )
    emg = levels[: round(30 * rate)] * noise(rate, 30, 1, (30, 300))
    assert first_problem(emg + rng.normal(3, 0.005, len(emg)), rate, filters)[1] is None


@few
@given(st.lists(st.integers(0, 1900), max_size=30), st.integers(1500, 1900), seeds)
def test_any_split_into_blocks_gives_the_same_verdicts(cuts, end, seed):
    time, on = since_onset(1200)
    artefacts = [
        0.2 * np.sin(2 * np.pi * 60 * time),
        noise(1200, 2.2, 1, (30, 600)),
        3 * np.exp(-np.abs(time) / 0.1),
    ]
    emg = (0.01 * noise(1200, 2.2, seed) + on * np.array(artefacts)).T[:end]
    whole, split = (SignalMonitor("abc", 1200, mvc=[1, 1, 1], filters=COMB) for _ in range(2))
    whole.update(emg)
    for block in np.split(emg, sorted(cuts)):
        split.update(block)
    assert (split.verdicts, split.problem) == (whole.verdicts, whole.problem)


@pytest.mark.parametrize("lost", [np.nan, np.inf])
def test_artefacts_are_still_found_after_a_sample_that_is_not_finite(lost):
    emg, monitor = 0.01 * noise(1200, 2, 0), SignalMonitor(["m"], 1200, mvc=[1], rest=[0.01])
    emg[500] = lost
    monitor.update(emg[:, None])
    assert monitor.problem == ""
    monitor.update(emg[-400:, None] + 0.1 * np.sin(np.pi * np.arange(400) / 12)[:, None])
    assert monitor.problem == "m is drowned in hum"


@pytest.mark.parametrize(
    ("folder", "pattern"),
    [("ankle-dynamometer", "PL_50_0[12]*"), ("elbow-curls", "light_rep1*"), ("elbow-myo", "*run2*")],
)
@pytest.mark.parametrize("filters", [EnvelopeSettings(), COMB])
def test_real_recordings_are_sound_on_their_own_scale(shared, folder, pattern, filters):
    for recording in read_each(shared / "data" / folder, pattern)[:2]:
        names, rate = recording.names("emg"), recording.rate
        emg = recording.signals("emg", names)
        levels = [window_levels(Rectifier(filters, rate, len(names))(emg), rate)]
        monitor = SignalMonitor(
            names, rate, mvc=peak_level(levels), rest=resting_level(levels), filters=filters
        )
        for block in np.array_split(emg, round(len(emg) / rate / 0.4)):
            monitor.update(block)
            assert monitor.problem == "", recording.name


def test_real_interference_at_multiples_of_100_hz_is_named(shared):
    recordings = read_each(shared / "data" / "arm-flexion", "*.gz")
    assert [assess(each.signals("emg", ["triceps"]), each.rate) for each in recordings] == [
        ("mains hum",)
    ] * 4
