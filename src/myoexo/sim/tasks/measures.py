"""Smoothness and delay of evenly sampled movement. They judge a finished run, so they may look ahead."""

import math

import numpy as np
from scipy.signal import butter, sosfiltfilt

from myoexo.arrays import FloatArray

JITTER_ABOVE = 2.0  # Hz; a reach of 2 s has next to nothing there, and a quick one of 20 cm has 5 mm/s
SPARC_CUTOFF, SPARC_THRESHOLD = 10.0, 0.05  # Hz, and a share of the spectrum's peak
LEAST_TIME = 1.0  # s; a shorter signal has no jitter


def jitter(positions: FloatArray, period: float) -> float:
    """The RMS of the velocity above JITTER_ABOVE, for (samples, axes)."""
    if len(positions) * period < LEAST_TIME:
        return math.nan
    high_pass = butter(4, JITTER_ABOVE, "highpass", fs=1 / period, output="sos")
    velocity = np.diff(positions, axis=0) / period
    quick = sosfiltfilt(high_pass, velocity, axis=0, padtype="even", padlen=len(velocity) - 1)
    return math.sqrt(np.mean(np.sum(quick**2, axis=1)))


def spectral_arc_length(speed: FloatArray, period: float) -> float:
    """SPARC of one movement: minus the length of its speed's normalised spectrum. Nearer 0 is smoother.

    The cut-off and the threshold are those of Balasubramanian's reference code (siva82kb/SPARC).
    """
    size = 16 * 2 ** math.ceil(math.log2(len(speed)))
    spectrum = np.abs(np.fft.rfft(speed, size))[np.fft.rfftfreq(size, period) <= SPARC_CUTOFF]
    if not spectrum[0] > 0.0:
        return math.nan
    spectrum /= spectrum[0]
    last = int(np.flatnonzero(spectrum >= SPARC_THRESHOLD)[-1])
    return -float(np.hypot(1 / last, np.diff(spectrum[: last + 1])).sum())


def half_rise_time(response: FloatArray, period: float) -> float:
    """When (s) a response that starts at 0 first gets to half its peak. NaN if it never rises."""
    half = response.max() / 2
    if not half > response[0]:
        return math.nan
    after = int(np.argmax(response >= half))
    return float(after - (response[after] - half) / (response[after] - response[after - 1])) * period
