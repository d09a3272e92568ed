import numpy as np
import pytest
from scipy import signal
from support.files.tables import warned

from myoexo.recordings.channels.envelopes import judge_envelope


def raw_emg(rate, seed=0):
    time = np.arange(5 * rate) / rate
    band = signal.butter(2, [20, min(150, 0.45 * rate)], "bandpass", fs=rate, output="sos")
    noise = signal.sosfilt(band, np.random.default_rng(seed).normal(size=len(time)))
    return (0.03 + np.maximum(np.sin(4 * time), 0)) * noise / noise.std()


def envelope(raw, rate):
    return signal.sosfilt(signal.butter(4, 6, fs=rate, output="sos"), np.abs(raw))


SIGNALS = {
    "raw": (lambda raw, rate: raw, False),
    "unsigned counts": (lambda raw, rate: np.clip(np.round(512 + 200 * raw), 0, 1023), False),
    "drifting offset": (lambda raw, rate: raw + np.linspace(600, 900, len(raw)), False),
    "flat": (lambda raw, rate: 0 * raw, False),
    "rectified": (lambda raw, rate: np.abs(raw), True),
    "envelope": (envelope, True),
}


@pytest.mark.parametrize("rate", [200, 2000, 10_000])
@pytest.mark.parametrize("name", SIGNALS)
def test_envelopes_are_told_from_raw_emg(name, rate):
    change, expected = SIGNALS[name]
    for seed in range(3):
        assert judge_envelope({"emg_a": change(raw_emg(rate, seed), rate)}, rate, [], str) is expected


def test_the_user_has_the_last_word_and_an_odd_channel_is_named(read):
    raw = raw_emg(200)
    table = {"emg_a": raw, "emg_b": envelope(raw, 200), "emg_c": envelope(raw, 200)}
    judged = read(table, rate=200)
    assert judged.is_envelope
    assert warned(judged, "emg_a looks raw")
    assert not read(table, rate=200, envelope=False).is_envelope
    assert read({"emg_a": raw}, rate=200, envelope=True).is_envelope
