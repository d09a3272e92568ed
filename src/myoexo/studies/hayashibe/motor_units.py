"""A simulated plantar flexor made of motor units, which shares no equation with the muscles under test.

Units are recruited by size and fire faster with the drive. Each discharge adds an action potential to the
EMG and a twitch to the unit's force, which saturates as twitches fuse. All constants are this project's.
"""

from collections.abc import Sequence

import numpy as np
from scipy.signal import fftconvolve

from myoexo.arrays import FloatArray
from myoexo.recordings.recording import Recording

RATE = 2048.0  # Hz, as in the paper
MVC_TORQUE = 100.0  # N·m
_RANKS = np.linspace(0.0, 1.0, 60)
_THRESHOLDS = 0.02 * 30.0**_RANKS  # of the full drive
_SIZES = 50.0**_RANKS / np.sum(50.0**_RANKS)
_TWITCH_TIMES = 0.09 / 3.0**_RANKS  # s
_FIRING_RATES = (8.0, 35.0)  # Hz
_INTERVAL_SPREAD = 0.2
_FUSION = 0.5
_CONDUCTION = 0.03  # s from a discharge to its twitch
_RAMP = 0.1  # s
_REST = 1.2  # s


def contractions(name: str, efforts: Sequence[float], duration: float, rng: np.random.Generator) -> Recording:
    """Isometric contractions of `duration` seconds, one for each share of the full drive."""
    period = duration + _REST
    time = np.arange(round((len(efforts) * period + _REST) * RATE)) / RATE
    drive = np.zeros_like(time)
    for index, effort in enumerate(efforts):
        corners = _REST + index * period + np.array([0.0, _RAMP, duration - _RAMP, duration])
        drive += np.interp(time, corners, [0.0, effort, effort, 0.0])
    emg, force = 0.002 * rng.standard_normal(len(time)), np.zeros_like(time)
    lags = np.arange(round(RATE)) / RATE
    slowest, fastest = _FIRING_RATES
    for threshold, size, twitch_time in zip(_THRESHOLDS, _SIZES, _TWITCH_TIMES, strict=True):
        firing = (drive > threshold) * (slowest + (fastest - slowest) * (drive - threshold) / (1 - threshold))
        spikes = _discharges(firing, rng)
        width = rng.uniform(0.001, 0.003)
        phase = lags[: round(8 * width * RATE)] / width - 4
        emg += np.convolve(spikes, rng.uniform(0.5, 1.5) * size**0.5 * phase * np.exp(-(phase**2)))[
            : len(time)
        ]
        age = np.maximum(lags - _CONDUCTION, 0.0) / twitch_time
        summed = fftconvolve(spikes, age * np.exp(1 - age))[: len(time)]
        force += size * np.tanh(_FUSION * summed) / np.tanh(_FUSION * np.e * twitch_time * fastest)
    columns = {"emg_soleus": emg, "angle_ankle": np.zeros_like(time), "torque_ankle": -MVC_TORQUE * force}
    return Recording(name, time, columns)


def _discharges(firing_rate: FloatArray, rng: np.random.Generator) -> FloatArray:
    """1 at each sample where the integral of the rate passes another jittered interval."""
    cycles = np.cumsum(firing_rate) / RATE
    intervals = rng.lognormal(0.0, _INTERVAL_SPREAD, 2 * int(cycles[-1]) + 2)
    passed = np.searchsorted(np.cumsum(intervals) - rng.uniform(0, intervals[0]), cycles)
    return np.diff(passed, prepend=0).astype(float)
