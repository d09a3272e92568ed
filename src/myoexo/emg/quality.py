"""Whether each EMG channel can be trusted, live or for a whole recording."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from myoexo.emg.quality_window import Verdict, WindowJudge
from myoexo.errors import MyoexoError

__all__ = ["SignalMonitor", "Verdict", "assess"]

HOP = 0.02  # s between verdicts
RECOVERY = 0.5  # s of sound signal before a bad verdict is lifted
HUM_MEMORY = 1.0  # s
HUM_SHARE = 0.5  # of the power, on average, for the verdict "mains hum"
BAD_SHARE = 0.05  # of a recording's windows, for a bad verdict on the whole


class SignalMonitor:
    """Verdicts on a stream of raw EMG. They do not depend on how it is split into blocks.

    Args:
        mvc: Each channel's envelope in a maximal contraction, in the EMG's unit. With it, an electrode that
            was loose from the start, a nearly dead channel and a wrong unit are found as well.

    Attributes:
        verdicts: One a channel; flat until the first window is full.
        problem: The unusable channels in words, or empty. Mains hum alone is usable.
    """

    def __init__(
        self, channels: Sequence[str], rate: float, is_envelope: bool = False, mvc: ArrayLike | None = None
    ) -> None:
        _check_rate(rate)
        self.channels = tuple(channels)
        count = len(self.channels)
        levels = None if mvc is None else np.asarray(mvc, float).ravel().tolist()
        if levels is not None and len(levels) != count:
            raise MyoexoError(f"{len(levels)} MVC levels were given for {count} EMG channels")
        self._judge = WindowJudge(count, rate, is_envelope, levels)
        self._window = np.zeros((count, self._judge.length))
        self._filled = 0
        self._hop = min(max(1, round(HOP * rate)), self._judge.length)
        self._hop_time = self._hop / rate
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
                self._revise(self._judge.judge(window))
                self._filled -= self._hop
                window[:, : self._filled] = window[:, self._hop :]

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
    judge = WindowJudge(len(signals), rate, is_envelope, None)
    starts = range(0, signals.shape[1] - judge.length + 1, judge.length)
    if not starts:
        return tuple(Verdict.GOOD if len(np.unique(signal)) > 1 else Verdict.FLAT for signal in signals)
    windows, shares = [], []
    for start in starts:
        windows.append(judge.judge(np.ascontiguousarray(signals[:, start : start + judge.length])))
        shares.append(judge.hum_shares.copy())
    verdicts = []
    for seen, share in zip(zip(*windows, strict=True), np.mean(shares, axis=0), strict=True):
        bad = Counter(verdict for verdict in seen if not verdict.usable)
        if bad.total() > BAD_SHARE * len(seen):
            verdicts.append(bad.most_common(1)[0][0])
        else:
            verdicts.append(Verdict.HUM if share > HUM_SHARE else Verdict.GOOD)
    return tuple(verdicts)


def _check_rate(rate: float) -> None:
    if not (math.isfinite(rate) and rate > 0):
        raise MyoexoError(f"the EMG's sampling rate must be positive, not {rate}")
