"""Raw EMG to excitation: equation 5 and the three steps of section 2.4 in Buongiorno et al. 2018.

u(t) = e(t − d),    e = low-pass(|high-pass(EMG)| / MVC)

With `zero_lag`, as in Ziai and Menon 2011, the low-pass also runs backwards and the high-pass stays causal.
That paper's text has the low-pass before rectification, which would leave no signal.
"""

import math

import numpy as np
import scipy

from myoexo.arrays import ZERO, FloatArray, constant
from myoexo.emg.filters import StreamingFilter, butterworth
from myoexo.emg.mains import MIN_RATE_PER_MAINS, comb
from myoexo.errors import MyoexoError
from myoexo.settings import Settings, setting

# Room above a weak MVC, but a bound on what an artefact can ask for.
EXCITATION_LIMIT = constant(3.0)
_NOTCH_QUALITY = 25.0
# A high-pass at a quarter of the rate already removes half of the band that was sampled.
MIN_RATE_PER_CUTOFF = 4.0


class EnvelopeSettings(Settings):
    rectified: bool = setting(False, "The input is already an envelope: it is only smoothed.")
    high_pass: float = setting(20.0, "Cut-off of the Butterworth high-pass.", unit="Hz", low=1, high=500)
    notch: float | None = setting(None, "One frequency to remove.", unit="Hz", low=10, high=500)
    mains: float | None = setting(None, "Hum to remove with its harmonics.", unit="Hz", low=45, high=65)
    low_pass: float = setting(5.0, "Cut-off of the Butterworth low-pass.", unit="Hz", low=0.1, high=100)
    delay: float = setting(0.08, "Electromechanical delay, after the low-pass.", unit="s", low=0, high=1)
    zero_lag: bool = setting(False, "The low-pass also runs backwards, which only a recording allows.")

    @property
    def lag(self) -> float:
        """Seconds by which the excitation follows a slow change in the EMG."""
        return low_pass_lag(self.low_pass) + self.delay

    def check_rate(self, rate: float) -> None:
        needs = {f"{self.low_pass:g} Hz low-pass": MIN_RATE_PER_CUTOFF * self.low_pass}
        if not self.rectified:
            needs[f"{self.high_pass:g} Hz high-pass"] = MIN_RATE_PER_CUTOFF * self.high_pass
            if self.notch:
                needs[f"{self.notch:g} Hz notch"] = MIN_RATE_PER_MAINS * self.notch
            if self.mains:
                needs[f"removal of {self.mains:g} Hz hum"] = MIN_RATE_PER_MAINS * self.mains
        hardest = max(needs, key=needs.__getitem__)
        if not (math.isfinite(rate) and rate >= needs[hardest]):
            raise MyoexoError(
                f"a sampling rate of {rate:g} Hz is too low for the {hardest}, which needs "
                f"{needs[hardest]:g} Hz; record faster, or check that time is in seconds"
            )


def low_pass_lag(cutoff: float) -> float:
    """Group delay of a second-order Butterworth low-pass at zero frequency; also its own inverse."""
    return math.sqrt(2) / (2 * math.pi * cutoff)


def raw_filter(settings: EnvelopeSettings, rate: float, channels: int) -> StreamingFilter:
    """All that precedes the absolute value: the high-pass, and any notch and removal of hum."""
    sections = [butterworth(settings.high_pass, "highpass", rate)]
    if settings.notch:
        sections.append(np.concatenate(scipy.signal.iirnotch(settings.notch, _NOTCH_QUALITY, fs=rate)))
    if settings.mains:
        sections.append(comb(settings.mains, rate))
    return StreamingFilter(np.vstack(sections), channels)


class Rectifier:
    """`raw_filter`, unless the input is an envelope, and the absolute value."""

    def __init__(self, settings: EnvelopeSettings, rate: float, channels: int) -> None:
        settings.check_rate(rate)
        self._filter = None if settings.rectified else raw_filter(settings, rate, channels)
        self._started = False

    def reset(self) -> None:
        self._started = False

    def __call__(self, block: FloatArray) -> FloatArray:
        if self._filter is None:
            return np.abs(block)
        if not self._started and len(block):
            self._filter.settle(block[0])
            self._started = True
        return np.abs(self._filter(block))


class Smoother:
    """Low-pass and delay.

    A filter started from zero would report a relaxed arm for its first moments. Until one lag has passed,
    the output is the mean of the samples so far; the filter then starts from that mean.
    """

    def __init__(self, cutoff: float, delay: float, rate: float, channels: int) -> None:
        self._filter = StreamingFilter(butterworth(cutoff, "lowpass", rate), channels)
        self._warm_up_samples = max(1, round((low_pass_lag(cutoff) + delay) * rate))
        self._delayed = np.zeros((round(delay * rate), channels))
        self.reset()

    def reset(self) -> None:
        self._seen = 0
        self._sum = np.zeros(self._delayed.shape[1])

    def __call__(self, block: FloatArray) -> FloatArray:
        if self._seen < self._warm_up_samples and len(block):
            split = self._warm_up_samples - self._seen
            return np.concatenate((self._warm_up(block[:split]), self(block[split:])))
        if not len(self._delayed):
            return self._filter(block)
        queue = np.concatenate((self._delayed, self._filter(block)))
        self._delayed = queue[len(block) :]
        return queue[: len(block)]

    def _warm_up(self, block: FloatArray) -> FloatArray:
        sums = self._sum + np.cumsum(block, axis=0)
        means = sums / (self._seen + 1 + np.arange(len(block)))[:, None]
        self._seen, self._sum = self._seen + len(block), sums[-1]
        self._filter.settle(means[-1])
        self._delayed = np.tile(means[-1], (len(self._delayed), 1))
        return means


def normalise(amplitude: FloatArray, mvc: FloatArray) -> FloatArray:
    """The fraction of a maximal contraction. The low-pass is linear, so this may follow it."""
    return np.minimum(np.maximum(amplitude / mvc, ZERO), EXCITATION_LIMIT)


def smooth_backwards(rectified: FloatArray, cutoff: float, rate: float) -> FloatArray:
    """The low-pass run from a recording's end. The usual forward pass then cancels its lead: zero lag."""
    smoother = Smoother(cutoff, 0.0, rate, rectified.shape[1])
    return np.maximum(smoother(rectified[::-1])[::-1], 0.0)
