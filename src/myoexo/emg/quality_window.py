"""The verdict on one short window of EMG. Every rule is a ratio, so volts and counts fare alike."""

import math
from collections.abc import Sequence
from enum import StrEnum

import numpy as np

from myoexo.arrays import FloatArray

WINDOW = 0.08  # s; short enough to stop the arm in time
MIN_SAMPLES = 32  # an armband at rest repeats one count for half as many
ENVELOPE_WINDOW = 0.5  # s
MAINS = (50.0, 60.0)  # Hz

RAIL_SHARE = 0.6  # of a window's samples at its two extremes: clipping, not the odd clipped peak
MIN_LEVELS = 32  # a signal that spans fewer converter steps sits at its extremes by rounding alone
PURE = 0.95  # of the power at a mains frequency: no muscle is that regular
MOSTLY = 0.7  # the same for hum with harmonics, which a muscle can match for a moment
MOSTLY_WINDOWS = 25  # but not for this many windows in a row
HUM_JUMP = 10.0  # times the channel's quietest RMS so far
HUM_OF_MVC = 0.25  # hum this strong drowns the muscle
NOISE_OF_MVC = 10.0  # more than a muscle can give, even if the "maximal" contraction was a weak one
DEAD_OF_MVC = 1e-4  # less than any amplifier's noise on skin


class Verdict(StrEnum):
    GOOD = "good"
    HUM = "mains hum"
    FLAT = "flat"
    SATURATED = "saturated"
    DETACHED = "detached"
    INVALID = "not finite"

    @property
    def usable(self) -> bool:
        return self is Verdict.GOOD or self is Verdict.HUM


class WindowJudge:
    """Judges windows of `length` samples, and remembers each channel's extremes and resolution."""

    def __init__(self, count: int, rate: float, is_envelope: bool, mvc: Sequence[float] | None) -> None:
        self._is_envelope = is_envelope
        self.length = max(MIN_SAMPLES, round(rate * (ENVELOPE_WINDOW if is_envelope else WINDOW)))
        self._basis = _basis(self.length, rate)
        self._mvc = [math.nan] * count if mvc is None else list(mvc)  # NaN switches its rules off
        self._peak = [0.0] * count
        self._quietest = [math.inf] * count
        self._step = [math.inf] * count
        self._humming = [0] * count
        self.hum_shares = [0.0] * count

    def judge(self, window: FloatArray) -> list[Verdict]:
        """`window` is (channels, length). Mere hum is left to the caller, which can watch it for longer."""
        highs, lows = window.max(axis=1, keepdims=True), window.min(axis=1, keepdims=True)
        with np.errstate(invalid="ignore", over="ignore"):
            lifted = window - lows  # a large offset would swamp the sums of squares
            energies = np.einsum("ij,ij->i", lifted, lifted).tolist()
            parts = np.square(lifted @ self._basis).tolist()
        at_rails = ((window == highs) | (window == lows)).sum(axis=1).tolist()
        verdicts = []
        for channel, ((high,), (low,)) in enumerate(zip(highs.tolist(), lows.tolist(), strict=True)):
            mean, slope, *mains = parts[channel]
            energy = energies[channel] - mean - slope
            if not math.isfinite(energy):
                verdicts.append(Verdict.INVALID)
            elif high == low:
                pinned = 0 < self._peak[channel] <= abs(high) and not self._is_envelope
                verdicts.append(Verdict.SATURATED if pinned else Verdict.FLAT)
            elif self._is_envelope:
                verdicts.append(Verdict.GOOD)
            else:
                self._peak[channel] = max(self._peak[channel], high, -low)
                crowded = at_rails[channel] >= RAIL_SHARE * self.length
                if crowded or self._step[channel] == math.inf:
                    steps = np.diff(np.unique(window[channel]))
                    self._step[channel] = min(self._step[channel], float(steps.min()))
                span = high - low
                clipped = crowded and (span > MIN_LEVELS * self._step[channel] or span > self._mvc[channel])
                hum = max(mains[0] + mains[1], mains[2] + mains[3])
                verdicts.append(Verdict.SATURATED if clipped else self._by_power(channel, energy, hum))
        return verdicts

    def _by_power(self, channel: int, energy: float, hum_energy: float) -> Verdict:
        rms, mvc = math.sqrt(max(energy, 0.0) / self.length), self._mvc[channel]
        self.hum_shares[channel] = share = min(hum_energy / energy, 1.0) if energy > 0 else 0.0
        if rms < DEAD_OF_MVC * mvc:
            return Verdict.FLAT
        # Sound recordings can be all hum at rest. A loose electrode is an aerial: its hum is also loud.
        loud = rms > HUM_JUMP * self._quietest[channel] or rms > HUM_OF_MVC * mvc
        self._humming[channel] = self._humming[channel] + 1 if loud and share > MOSTLY else 0
        if (loud and share > PURE) or self._humming[channel] >= MOSTLY_WINDOWS or rms > NOISE_OF_MVC * mvc:
            return Verdict.DETACHED
        if rms < self._quietest[channel]:
            # By degrees, so that the nearly silent windows around a dropout do not set it.
            quietest = self._quietest[channel]
            self._quietest[channel] = rms if quietest == math.inf else max(rms, 0.9 * quietest)
        return Verdict.GOOD


def _basis(length: int, rate: float) -> FloatArray:
    """Columns: mean, slope, and a pair for each mains frequency, orthonormal to the first two."""
    time = np.arange(length) / rate
    trend = np.column_stack([np.ones(length), time])
    columns = [np.linalg.qr(trend)[0]]
    for frequency in MAINS:
        phase = 2 * np.pi * frequency * time
        pair = np.linalg.qr(np.column_stack([trend, np.sin(phase), np.cos(phase)]))[0][:, 2:]
        columns.append(pair if rate > 2.5 * frequency else np.zeros((length, 2)))
    return np.hstack(columns)
