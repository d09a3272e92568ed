import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from myoexo.emg.envelope import EnvelopeSettings, Rectifier, Smoother, low_pass_lag, normalise
from myoexo.emg.filters import StreamingFilter
from myoexo.emg.levels import peak_level, remove_spikes, window_levels
from myoexo.errors import MyoexoError

RATE = 1200.0


def envelope(raw, rate=RATE, **changes):
    settings = EnvelopeSettings(**changes)
    rectified = Rectifier(settings, rate, raw.shape[1])(raw)
    return Smoother(settings.low_pass, settings.delay, rate, raw.shape[1])(rectified)


def sine(frequency, seconds=3.0, rate=RATE):
    return np.sin(2 * np.pi * frequency * np.arange(int(seconds * rate)) / rate)[:, None]


@given(st.lists(st.integers(0, 120), min_size=1, max_size=12))
def test_any_blocks_equal_scipys_direct_form_filter(sizes):
    raw = np.random.default_rng(0).normal(size=(sum(sizes) + 1, 3))
    stream = StreamingFilter(signal.butter(4, 0.2, output="sos"), 3)
    output = np.concatenate([stream(block) for block in np.split(raw, np.cumsum(sizes))])
    np.testing.assert_allclose(output, signal.lfilter(*signal.butter(4, 0.2), raw, axis=0), atol=1e-10)


@pytest.mark.parametrize("rate", [178.0, 200.0, 1200.0, 1925.926])
def test_a_sine_gives_two_over_pi_of_its_amplitude(rate):
    assert envelope(3 * sine(67.3, rate=rate), rate)[-50:].mean() == pytest.approx(6 / np.pi, rel=0.02)


def test_an_offset_changes_nothing_even_at_the_start():
    np.testing.assert_allclose(envelope(sine(90) + 512), envelope(sine(90)), atol=1e-8)


def test_the_notch_removes_hum_only():
    assert envelope(sine(50), notch=50)[-1, 0] < 1e-3
    assert envelope(sine(113), notch=50)[-1, 0] == pytest.approx(2 / np.pi, rel=0.02)


def test_a_ramp_lags_by_the_stated_lag():
    time = np.arange(3600)[:, None] / RATE
    assert time[-1, 0] - envelope(time, rectified=True)[-1, 0] == pytest.approx(
        EnvelopeSettings().lag, abs=1e-3
    )
    assert low_pass_lag(5.0) == pytest.approx(0.045, abs=1e-4)


def test_steady_effort_does_not_start_from_rest():
    assert envelope(sine(90))[24:].min() > 0.5


def test_the_future_does_not_change_the_past():
    raw = np.random.default_rng(1).normal(size=(600, 2))
    np.testing.assert_allclose(envelope(raw)[:100], envelope(raw[:100]), atol=1e-12)


def test_excitation_is_bounded():
    assert normalise(np.array([-1.0, 1.0, 1e9]), np.full(3, 2.0)).tolist() == [0, 0.5, 3]


@pytest.mark.parametrize(
    ("rate", "notch", "words"), [(50, None, "high-pass"), (100, 50, "notch"), (np.nan, None, "nan")]
)
def test_a_rate_too_low_is_refused(rate, notch, words):
    with pytest.raises(MyoexoError, match=words):
        Rectifier(EnvelopeSettings(notch=notch), rate, 1)


def test_a_spike_is_removed_and_a_brief_burst_is_kept():
    rectified = np.abs(np.random.default_rng(2).normal(size=(2000, 1)))
    rectified[400:450] *= 30
    clean, spiked = rectified.copy(), rectified.copy()
    spiked[1203] = 1e4
    assert (remove_spikes(clean, 200), remove_spikes(spiked, 200)) == (0, 1)
    assert peak_level([window_levels(spiked, 200)]) == pytest.approx(
        peak_level([window_levels(clean, 200)]), rel=0.01
    )
