"""Whether each EMG channel can be trusted, live or for a whole recording.

Short windows are judged one by one. Every rule is a ratio, so volts and counts fare alike.
"""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np
import scipy
from numpy.typing import ArrayLike

from myoexo.arrays import FloatArray
from myoexo.emg.artefacts import LEAST_RATE, Artefacts
from myoexo.emg.envelope import EnvelopeSettings
from myoexo.emg.mains import MAINS
from myoexo.emg.verdict import Verdict
from myoexo.errors import MyoexoError

__all__ = ["SignalMonitor", "Verdict", "assess"]

WINDOW = 0.08  # s; short enough to stop the arm in time
MIN_SAMPLES = 32  # an armband at rest repeats one count for half as many
ENVELOPE_WINDOW = 0.5  # s
HARMONICS = 10

RAIL_SHARE = 0.6  # of a window's samples at its two extremes: clipping, not the odd clipped peak
MIN_LEVELS = 32  # a signal that spans fewer converter steps sits at its extremes by rounding alone
PURE = 0.95  # of the power at a mains frequency: no muscle is that regular
MOSTLY = 0.7  # the same for hum with harmonics, which a muscle can match for a moment
MOSTLY_WINDOWS = 25  # but not for this many windows in a row
HUM_JUMP = 10.0  # times the channel's quietest RMS so far
HUM_OF_MVC = 0.25  # hum this strong drowns the muscle
REMOVED_HUM_OF_MVC = 1.5  # even if the filters remove it, only a loose lead hums like this
NOISE_OF_MVC = 10.0  # more than a muscle can give, even if the "maximal" contraction was a weak one
NOISE_OF_PEAK = 50.0  # the same where a calibration's gentle peak stands in for the MVC
DEAD_OF_MVC = 1e-4  # less than any amplifier's noise on skin

HOP = 0.02  # s between verdicts
RECOVERY = 0.5  # s of sound signal before a bad verdict is lifted
HUM_MEMORY = 1.0  # s
HUM_SHARE = 0.5  # of the power, on average, for the verdict "mains hum"
HUMMING_SHARE = 0.2  # of a recording's windows, for that verdict on the whole: efforts drown hum
BAD_SHARE = 0.05  # of a recording's windows, for a bad verdict on the whole


class WindowJudge:
    """Judges windows of `length` samples, and remembers each channel's extremes and resolution."""

    def __init__(
        self,
        count: int,
        rate: float,
        is_envelope: bool,
        mvc: Sequence[float] | None,
        filters: EnvelopeSettings,
        mvc_measured: bool = True,
    ) -> None:
        self._is_envelope = is_envelope
        self._noise = NOISE_OF_MVC if mvc_measured else NOISE_OF_PEAK
        self.length = max(MIN_SAMPLES, round(rate * (ENVELOPE_WINDOW if is_envelope else WINDOW)))
        self._basis, self._sums = _basis(self.length, rate)
        # The share of white noise that the harmonics of each mains frequency would explain.
        self._chance = (self._sums.sum(axis=0)[2::2] / (self.length - 2)).tolist()
        stopped = [each for each in (filters.mains, filters.notch) if each and mvc]
        self._is_removed = [any(abs(each - mains) < 1 for each in stopped) for mains in MAINS]
        self._mvc = [math.nan] * count if mvc is None else list(mvc)  # NaN switches its rules off
        self._peak = [0.0] * count
        self._quietest = [math.inf] * count
        self._step = [math.inf] * count
        self._humming = [0] * count
        self.hum_shares = [0.0] * count
        self.hum_powers = [0.0] * count

    def judge(self, window: FloatArray) -> list[Verdict]:
        """`window` is (channels, length). Mere hum is left to the caller, which can watch it for longer."""
        highs, lows = window.max(axis=1, keepdims=True), window.min(axis=1, keepdims=True)
        with np.errstate(invalid="ignore", over="ignore"):
            lifted = window - lows  # a large offset would swamp the sums of squares
            energies = np.einsum("ij,ij->i", lifted, lifted).tolist()
            parts = np.square(lifted.dot(self._basis)).dot(self._sums).tolist()
        at_rails = ((window == highs) | (window == lows)).sum(axis=1).tolist()
        verdicts = []
        for channel, ((high,), (low,)) in enumerate(zip(highs.tolist(), lows.tolist(), strict=True)):
            trend, *hum = parts[channel]
            energy = energies[channel] - trend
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
                verdicts.append(Verdict.SATURATED if clipped else self._by_power(channel, energy, hum))
        return verdicts

    def _by_power(self, channel: int, energy: float, hum_energies: list[float]) -> Verdict:
        rms, mvc = math.sqrt(max(energy, 0.0) / self.length), self._mvc[channel]
        shares = [min(each / energy, 1.0) if energy > 0 else 0.0 for each in hum_energies]
        pure = shares[::2]
        with_harmonics = [
            max(alone, (share - chance) / (1 - chance))
            for alone, share, chance in zip(pure, shares[1::2], self._chance, strict=True)
        ]
        self.hum_shares[channel] = hum_share = max(with_harmonics)
        self.hum_powers[channel] = hum_share * rms**2
        if rms < DEAD_OF_MVC * mvc:
            return Verdict.FLAT
        # Sound recordings can be all hum at rest. A loose electrode is an aerial: its hum is also loud.
        if self._is_removed[with_harmonics.index(hum_share)]:
            share, loud = hum_share, rms > REMOVED_HUM_OF_MVC * mvc
        else:
            share, loud = max(pure), rms > HUM_JUMP * self._quietest[channel] or rms > HUM_OF_MVC * mvc
        self._humming[channel] = self._humming[channel] + 1 if loud and share > MOSTLY else 0
        if (loud and share > PURE) or self._humming[channel] >= MOSTLY_WINDOWS or rms > self._noise * mvc:
            return Verdict.DETACHED
        if rms < self._quietest[channel]:
            # By degrees, so that the nearly silent windows around a dropout do not set it.
            quietest = self._quietest[channel]
            self._quietest[channel] = rms if quietest == math.inf else max(rms, 0.9 * quietest)
        return Verdict.GOOD


def _basis(length: int, rate: float) -> tuple[FloatArray, FloatArray]:
    """Unit columns to project on, and the matrix that sums their squares.

    The sums are the trend; then for each mains frequency its own pair, and that with all harmonics.
    """
    time = np.arange(length) / rate
    trend = np.column_stack([np.ones(length), time])
    columns, sums = [np.linalg.qr(trend)[0]], [np.ones((2, 1))]
    for mains in MAINS:
        harmonics = [k for k in range(1, HARMONICS + 1) if rate > (2.5 if k == 1 else 2.1) * k * mains]
        waves = [wave(2 * np.pi * k * mains * time) for k in harmonics for wave in (np.sin, np.cos)]
        columns.append(np.linalg.qr(np.column_stack([trend, *waves]))[0][:, 2:])
        sums.append(np.column_stack([np.arange(len(waves)) < 2, np.ones(len(waves))]))
    return np.hstack(columns), scipy.linalg.block_diag(*sums)


class SignalMonitor:
    """Verdicts on a stream of raw EMG. They do not depend on how it is split into blocks.

    Args:
        mvc: Each channel's envelope in a maximal contraction, in the EMG's unit. With it, an electrode that
            was loose from the start, a nearly dead channel, a wrong unit and `Artefacts` are found as well.
        rest: Each channel's envelope at rest, in calibration.
        filters: The profile's. Hum that they remove does no harm.
        mvc_measured: False if `mvc` is only the peak of a calibration, which an effort may far exceed.

    Attributes:
        verdicts: One a channel; flat until the first window is full.
        problem: The unusable channels in words, or empty. Mains hum alone is usable.
    """

    def __init__(
        self,
        channels: Sequence[str],
        rate: float,
        is_envelope: bool = False,
        mvc: ArrayLike | None = None,
        *,
        rest: ArrayLike | None = None,
        filters: EnvelopeSettings | None = None,
        mvc_measured: bool = True,
    ) -> None:
        _check_rate(rate)
        self.channels = tuple(channels)
        count = len(self.channels)
        maximal, resting = _levels(mvc, "MVC", count), _levels(rest, "resting", count)
        filters = filters or EnvelopeSettings()
        self._judge = WindowJudge(count, rate, is_envelope, maximal, filters, mvc_measured)
        self._window = np.zeros((count, self._judge.length))
        self._filled = 0
        self._hop = min(max(1, round(HOP * rate)), self._judge.length)
        self._hop_time = self._hop / rate
        self._artefacts: Artefacts | None = None
        if maximal and rate >= LEAST_RATE and not is_envelope:
            filters.check_rate(rate)
            self._artefacts = Artefacts(filters, rate, self._hop, maximal, resting)
        self._hum = [0.0] * count
        self._bad_for = [0.0] * count
        self.verdicts = (Verdict.FLAT,) * count
        self.problem = "too little EMG has arrived to judge it"

    def update(self, block: ArrayLike) -> None:
        """Take a (samples, channels) block of any length."""
        samples, window = np.asarray(block), self._window
        if samples.size == 0:
            return
        if samples.ndim != 2 or samples.shape[1] != len(window):
            raise MyoexoError(f"EMG must be (samples, {len(window)} channels), not {samples.shape}")
        length = self._judge.length
        while len(samples):
            part, samples = samples[: length - self._filled], samples[length - self._filled :]
            window[:, self._filled : self._filled + len(part)] = part.T
            self._filled += len(part)
            if self._filled == length:
                self._revise(self._verdicts_on(window))
                self._filled -= self._hop
                window[:, : self._filled] = window[:, self._hop :]

    def _verdicts_on(self, window: FloatArray) -> list[Verdict]:
        verdicts = self._judge.judge(window)
        if self._artefacts is None:
            return verdicts
        artefacts = self._artefacts.judge(window, self._judge.hum_powers)
        return [
            artefact if verdict.usable else verdict
            for verdict, artefact in zip(verdicts, artefacts, strict=True)
        ]

    def _revise(self, verdicts: list[Verdict]) -> None:
        for channel, verdict in enumerate(verdicts):
            self._hum[channel] += (self._judge.hum_shares[channel] - self._hum[channel]) * HOP / HUM_MEMORY
            if verdict is not Verdict.GOOD:
                self._bad_for[channel] = RECOVERY
            elif self._bad_for[channel] > 0:
                self._bad_for[channel] -= self._hop_time
                verdicts[channel] = self.verdicts[channel]
            elif self._hum[channel] > HUM_SHARE:
                verdicts[channel] = Verdict.HUM
        if self.problem or tuple(verdicts) != self.verdicts:
            self.verdicts = tuple(verdicts)
            named = zip(self.channels, verdicts, strict=True)
            self.problem = ", ".join(f"{name} is {verdict}" for name, verdict in named if not verdict.usable)


def assess(emg: ArrayLike, rate: float, is_envelope: bool = False) -> tuple[Verdict, ...]:
    """One verdict for each channel of a (samples, channels) recording. A brief mishap does not count."""
    _check_rate(rate)
    signals = np.asarray(emg, float).T
    judge = WindowJudge(len(signals), rate, is_envelope, None, EnvelopeSettings())
    starts = range(0, signals.shape[1] - judge.length + 1, judge.length)
    if not starts:
        return tuple(Verdict.GOOD if len(np.unique(signal)) > 1 else Verdict.FLAT for signal in signals)
    windows, shares = [], []
    for start in starts:
        windows.append(judge.judge(np.ascontiguousarray(signals[:, start : start + judge.length])))
        shares.append(judge.hum_shares.copy())
    verdicts = []
    for seen, humming in zip(
        zip(*windows, strict=True), np.mean(np.greater(shares, HUM_SHARE), axis=0), strict=True
    ):
        bad = Counter(verdict for verdict in seen if not verdict.usable)
        if bad.total() > BAD_SHARE * len(seen):
            verdicts.append(bad.most_common(1)[0][0])
        else:
            verdicts.append(Verdict.HUM if humming > HUMMING_SHARE else Verdict.GOOD)
    return tuple(verdicts)


def _levels(values: ArrayLike | None, name: str, count: int) -> list[float] | None:
    levels = None if values is None else np.asarray(values, float).ravel().tolist()
    if levels is not None and len(levels) != count:
        raise MyoexoError(f"{len(levels)} {name} levels were given for {count} EMG channels")
    return levels


def _check_rate(rate: float) -> None:
    if not (math.isfinite(rate) and rate > 0):
        raise MyoexoError(f"the EMG's sampling rate must be positive, not {rate}")
