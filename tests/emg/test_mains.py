import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

from myoexo.emg.envelope import EnvelopeSettings, Rectifier
from myoexo.emg.mains import comb, find_mains
from myoexo.errors import MyoexoError

RATES = [200, 1000, 1200, 1925.926, 4000]


def muscle(rate, seconds, rng, channels=2):
    """Bursts of band-limited noise, 30 times as strong as the rest between them."""
    time = np.arange(round(seconds * rate)) / rate
    band = signal.butter(2, [30, min(300, 0.45 * rate)], "bandpass", fs=rate, output="sos")
    noise = signal.sosfilt(band, rng.normal(size=(len(time), channels)), axis=0)
    return time, noise / noise.std() * np.where(time % 3 < 1.5, 1, 30)[:, None] + 500


def hum(time, frequency, harmonics):
    return sum(size * np.sin(2 * np.pi * k * frequency * time + k) for k, size in harmonics.items())


def found(emg, rate):
    length = round(rate)
    return find_mains([(emg[at : at + length], rate) for at in range(0, len(emg) - length + 1, length // 2)])


@settings(max_examples=25)
@given(st.sampled_from(RATES), st.sampled_from([50, 60]), st.floats(-0.4, 0.4), st.booleans())
def test_hum_is_found_and_removed_with_its_harmonics(rate, nominal, deviation, is_even):
    harmonics = {2: 10, 4: 10, 6: 5, 8: 5} if is_even and rate > 200 else {1: 20, 3: 10, 5: 6, 7: 4}
    harmonics = {k: size for k, size in harmonics.items() if k * nominal < 0.49 * rate}
    time, emg = muscle(rate, 9, np.random.default_rng(0))
    interference = hum(time, nominal + deviation, harmonics)
    emg[:, 1] += interference
    mains = found(emg, rate)
    assert mains == pytest.approx(nominal, abs=0.45)
    left = Rectifier(EnvelopeSettings(mains=mains), rate, 1)(interference[:, None])[round(rate) :]
    assert left.mean() < 0.05 * np.abs(interference).mean()


@pytest.mark.parametrize("rate", RATES)
def test_hum_no_stronger_than_the_resting_signal_is_found(rate):
    time, emg = muscle(rate, 30, np.random.default_rng(1))
    assert found(emg + hum(time, 60, {1: 1})[:, None], rate) == 60


@pytest.mark.parametrize("seconds", [1, 3, 20])
def test_none_is_found_in_clean_dead_or_slow_signals(seconds):
    for seed, rate in enumerate(RATES):
        time, emg = muscle(rate, seconds, np.random.default_rng(seed), channels=8)
        emg[:, 0], emg[3, 1] = 7.0, np.nan
        emg[:, 2] += hum(time, 83.0, {1: 20})
        assert found(emg, rate) is None
    assert find_mains([]) is None and find_mains([(np.ones((100, 1)), 100.0)]) is None


@pytest.mark.parametrize(("mains", "rate"), [(50, 1000), (60, 1925.926), (49.9, 1000), (50, 200)])
def test_the_comb_stops_each_harmonic_and_passes_what_lies_between(mains, rate):
    harmonics = mains * np.arange(1, rate / 2 // mains + 1)

    def gain(frequencies):
        return np.abs(signal.sosfreqz(comb(mains, rate), frequencies, fs=rate)[1])

    assert gain(harmonics).max() < 0.03
    assert gain(harmonics - mains / 2)[:15] == pytest.approx(1, abs=0.01)
    # A second-order Butterworth prototype: (0.3 Hz / 3 Hz)².
    assert gain([mains - 0.3, mains + 0.3]) == pytest.approx(0.01, rel=0.05)


def test_an_armband_loses_the_harmonics_that_sampling_folds_back():
    interference = hum(np.arange(600) / 200, 60, {2: 1, 3: 1})[:, None]
    assert Rectifier(EnvelopeSettings(mains=60), 200, 1)(interference)[200:].max() < 0.01


def test_a_rate_too_low_for_the_mains_is_refused():
    with pytest.raises(MyoexoError, match="60 Hz hum"):
        Rectifier(EnvelopeSettings(mains=60), 125, 1)
