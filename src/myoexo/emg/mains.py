"""Mains hum: finding its frequency in recordings, and the filter that removes it with its harmonics."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal

import numpy as np
import scipy

from myoexo.arrays import FloatArray

MAINS = (50.0, 60.0)  # Hz
MainsChoice = Literal["auto", "none", 50, 60]

# A fourth-order stop band has a flat bottom: it leaves 1% of hum that is 0.3 Hz off, and a notch 10%.
STOP_BAND = 6.0  # Hz
RINGING = math.sqrt(2) / (math.pi * STOP_BAND)  # s; the time constant with which a stop band settles
_MOST_HARMONICS = 40  # bounds the filter's cost at high rates; EMG amplifiers pass far fewer
_FOLDED_HARMONICS = 3  # armbands let these through, and sampling folds them back
MIN_RATE_PER_MAINS = 2.2

SEGMENT = 1.0  # s
# Hz, smallest first; of the grid, and of the amplifier's clock.
_DEVIATIONS = np.array(sorted(0.05 * np.arange(-12, 13), key=abs))
_BIN = 0.5  # Hz
_BAND = (30.0, 520.0)  # Hz
_NEIGHBOURS = 41  # bins around a line that give its background
_BACKGROUND_BINS = 8  # independent ones, to which their median is equal
_FREEDOM_A_SEGMENT = 1.8  # under 2, as they overlap
_MOMENT = 0.1  # s; whole cycles of either mains
_LEAST_PROMINENCE = 1.7  # times the background
_CLEAR_PROMINENCE = 20.0  # a weaker line does not show its exact frequency
_CHANCE = 1e-7  # that one bin of noise passes for a line
_AS_GOOD = 0.999  # as the best frequency; the grid wanders about its nominal one, so the nearest to that wins


@lru_cache(maxsize=16)
def comb(mains: float, rate: float) -> FloatArray:
    """Second-order sections that stop `mains` and its harmonics up to half the sampling rate."""
    sections = []
    for centre in _centres(mains, rate):
        headroom = rate / 2 - centre
        if headroom > STOP_BAND / 2:
            sections.append(scipy.signal.butter(2, _edges(centre, rate), "bandstop", fs=rate, output="sos"))
        else:
            # Sampling folds this band back on itself. Six times the headroom leaves under 3% of the line.
            cutoff = rate / 2 - STOP_BAND / 2 - 6 * headroom
            sections.append(scipy.signal.butter(2, cutoff, "lowpass", fs=rate, output="sos"))
    return np.vstack(sections)


def _centres(mains: float, rate: float) -> list[float]:
    centres: list[float] = []
    for order in range(1, _MOST_HARMONICS + 1):
        centre = float(folded(order * mains, rate))
        is_sampled = order <= _FOLDED_HARMONICS or order * mains < (rate + STOP_BAND) / 2
        if is_sampled and centre > STOP_BAND and all(abs(centre - other) > 0.1 for other in centres):
            centres.append(centre)
    return centres


def folded(frequency: FloatArray | float, rate: FloatArray | float) -> FloatArray:
    """The distance to the nearest multiple of `rate`, which is where sampling makes a frequency appear."""
    return np.abs(frequency - rate * np.rint(frequency / rate))


def _edges(centre: float, rate: float) -> FloatArray:
    """A stop band's null is at the geometric mean of its edges, as the bilinear transform warps them."""
    warped = math.tan(math.pi * centre / rate)
    half_width = (1 + warped**2) * math.pi * STOP_BAND / 2 / rate
    return np.arctan(math.hypot(warped, half_width) + np.array([-half_width, half_width])) * rate / math.pi


def find_mains(segments: Sequence[tuple[FloatArray, float]]) -> float | None:
    """The frequency whose `comb` removes most of the lines in any channel, or None if none stands out.

    Args:
        segments: Raw EMG as (samples, channels), `SEGMENT` seconds each, with its rate. Each may share
            half of the one before.
    """
    lowest_rate = min((rate for _, rate in segments), default=0.0)
    nominals = [mains for mains in MAINS if lowest_rate >= MIN_RATE_PER_MAINS * (mains + _DEVIATIONS.max())]
    if not nominals:
        return None
    frequencies = np.arange(_BAND[0], min(_BAND[1], lowest_rate / 2), _BIN)
    spectrum = np.mean([_relative_spectrum(emg, rate, frequencies) for emg, rate in segments], axis=0)
    background = scipy.ndimage.median_filter(spectrum, size=(_NEIGHBOURS, 1), mode="mirror")
    prominence = spectrum / background
    # Over noise alone, a bin and its background are both sums of squares.
    freedom = _FREEDOM_A_SEGMENT * len(segments)
    chance = scipy.special.fdtri(freedom, _BACKGROUND_BINS * freedom, 1 - _CHANCE)
    lines = np.where(prominence > max(_LEAST_PROMINENCE, chance), prominence, 0.0).sum(axis=1)
    scores = [lines[folded(frequencies, mains) < STOP_BAND / 4].sum() for mains in nominals]
    if not max(scores):
        return None
    candidates = nominals[int(np.argmax(scores))] + _DEVIATIONS
    clear_lines = np.maximum(spectrum - _CLEAR_PROMINENCE * background, 0.0).sum(axis=1)
    removed = 1 / (1 + (2 * folded(frequencies, candidates[:, None]) / STOP_BAND) ** 4) @ clear_lines
    return round(float(candidates[np.argmax(removed >= _AS_GOOD * removed.max())]), 2)


def _relative_spectrum(emg: FloatArray, rate: float, frequencies: FloatArray) -> FloatArray:
    """(frequencies, channels). All moments weigh alike, so that efforts cannot hide the hum between them."""
    steps = np.diff(np.where(np.isfinite(emg).all(axis=0), emg, 0.0), axis=0)  # without offset and drift
    loudness = scipy.ndimage.uniform_filter1d(np.abs(steps), round(_MOMENT * rate), axis=0)
    even = np.divide(steps, loudness, out=np.zeros_like(steps), where=loudness > 0)
    padded = round(rate / _BIN)
    power = np.abs(np.fft.rfft(even * np.hanning(len(even))[:, None], padded, axis=0)) ** 2
    power = power[np.minimum(np.rint(frequencies * padded / rate).astype(int), len(power) - 1)]
    power /= np.sin(np.pi * frequencies / rate)[:, None] ** 2  # undoes the tilt of the steps
    power += np.finfo(float).tiny  # a dead channel is flat
    return power / power.mean(axis=0)
