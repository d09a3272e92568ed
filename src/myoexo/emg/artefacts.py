"""Artefacts that a profile's filters let through, and that it would therefore take for effort.

One counts if it has a shape that muscles do not give, and adds enough excitation to move the arm.
Amplitudes are shares of the MVC, and spans are numbers of frames, which come every 20 ms.
"""

import math
from collections import deque
from collections.abc import Sequence

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.emg.envelope import EnvelopeSettings
from myoexo.emg.frames import FULL_BAND_RATE, KEPT, Feature, Frames, mean_of, span_means
from myoexo.emg.verdict import Verdict

LEAST_RATE = 150.0  # Hz
HARMFUL = 0.015  # added to the excitation
OVER_REST = 2.0  # what calibration saw at rest, the model already allows for
_LEVEL_PER_RMS = math.sqrt(2 / math.pi)
_SETTLING = 15  # frames
_MEMORY = 100  # frames; of a spectrum's slope, and of pops
_ABSURD = 1e30

# By span: the share of the power around a line that keeps one phase. Noise reaches c by a chance of about
# (1 − c)^(span − 1). Armbands need more, as real ones hum a little whenever a muscle works.
HUM_SPANS = (7, 10, 15, 25, KEPT)
COHERENCE = (0.985, 0.95, 0.87, 0.72, 0.5)
ARMBAND_COHERENCE = (0.99, 0.97, 0.94, 0.88, 0.78)
STEADY = 0.75  # of a line's mean amplitude, in the newest three frames; a filter's ringing dies away faster

NOISE_MARGIN = 2.0  # on HARMFUL and OVER_REST, since one band stands for all
WHITE_SHARE = 0.35  # of the power, in noise that reaches half the rate
FLAT_SLOPE = 0.55  # the upper band's density over the middle one's
FLATTER = 5.0  # times the channel's steepest slope so far
AMPLIFIER_BAND = 430.0  # Hz

SWAY_BEND = 5.0  # times the RMS
SWAY_SHARE, ARMBAND_SWAY_SHARE = 0.3, 0.6  # of the power, below 18 Hz
SWAY_FRAMES = 4  # in a row, so that a channel that jumps to its rail is first seen to be saturated
# The least bend over the RMS, the least height over the level around, and how much of the area then counts.
# A large motor unit's potential can have the fainter shapes too.
POP_SHAPES = ((2.0, 4.0, 1.0), (2.0, 2.0, 0.15), (1.3, 4.0, 0.15))
POP_SPAN = 5
POP_AREA = 0.01  # MVC·s, of recent pops together

LOST_HUM = 0.1  # RMS
LOST_LEVEL = 0.4  # of the level before the hum


# Noise must show early and late in its span, so that one spike is not enough.
_MEANS = {
    "white power": mean_of(Feature.POWER, 8),
    "top, early": mean_of(Feature.TOP_BAND, 3, ago=5),
    "top, late": mean_of(Feature.TOP_BAND, 3),
    "flat power": mean_of(Feature.POWER, 15),
    "middle": mean_of(Feature.MIDDLE_BAND, 15),
    "upper, early": mean_of(Feature.UPPER_BAND, 7, ago=8),
    "upper, late": mean_of(Feature.UPPER_BAND, 7),
    "newest middle": mean_of(Feature.MIDDLE_BAND, 1),
    "newest upper": mean_of(Feature.UPPER_BAND, 1),
    "level": mean_of(Feature.LEVEL, 10),
    "power": mean_of(Feature.POWER, 10),
    "slow power": mean_of(Feature.SLOW_POWER, 10),
    "bend": mean_of(Feature.BEND, 10),
    "pop power": mean_of(Feature.POWER, 8),
    "pop bend": mean_of(Feature.BEND, 8),
    "before pop": mean_of(Feature.LEVEL, 3, ago=2 + POP_SPAN),
    "pop": mean_of(Feature.LEVEL, POP_SPAN, ago=2),
    "after pop": mean_of(Feature.LEVEL, 2),
    "earlier level": mean_of(Feature.LEVEL, 10, ago=25),
    "late level": mean_of(Feature.LEVEL, 5),
}
_WEIGHTS = np.array(list(_MEANS.values()))
_HUM_MEANS = span_means((*HUM_SPANS, 3))
_HUM_POWERS = np.array([mean_of(Feature.POWER, span) for span in HUM_SPANS])

Means = dict[str, float]  # one channel's, by the names above


class Artefacts:
    """Watches the EMG hop by hop.

    Args:
        mvc, rest: Each channel's level in calibration, in the EMG's unit. Without `rest`, a channel's
            quietest level so far stands in.
    """

    def __init__(
        self,
        filters: EnvelopeSettings,
        rate: float,
        hop: int,
        mvc: Sequence[float],
        rest: Sequence[float] | None,
    ) -> None:
        self._frames, self._hop = Frames(filters, rate, hop, len(mvc)), hop
        self._scales = [1 / level if level > 0 else 0.0 for level in mvc]
        self._scale_column = np.array(self._scales)[:, None]
        self._coherence = np.array(COHERENCE if rate >= FULL_BAND_RATE else ARMBAND_COHERENCE)[:, None, None]
        self._channels = [
            _Channel(rate, hop / rate, None if rest is None else rest[index] * scale)
            for index, scale in enumerate(self._scales)
        ]

    def judge(self, window: FloatArray, hum_powers: Sequence[float]) -> list[Verdict]:
        """`window` is (channels, samples), one hop on from the last. `hum_powers` are before the filters."""
        raw = window[:, -2 * self._hop :]
        if not np.abs(raw).max() < _ABSURD:  # the window's own verdict tells of it; the filter must survive
            raw = np.where(np.abs(raw) < _ABSURD, raw, 0.0)
        self._frames.add(raw * self._scale_column)
        if self._frames.count < _SETTLING:
            return [Verdict.GOOD] * len(raw)
        means, lines = _WEIGHTS.dot(self._frames.features).T.tolist(), self._steady_lines()
        return [
            channel.judge(
                dict(zip(_MEANS, means[index], strict=True)), lines[index], hum_powers[index] * scale**2
            )
            for index, (channel, scale) in enumerate(zip(self._channels, self._scales, strict=True))
        ]

    def _steady_lines(self) -> list[list[tuple[float, float]]]:
        """For each channel and span: the power of the hum that passes the filters, and all power."""
        coherent, around = self._frames.line_powers(_HUM_MEANS)
        lasting, newest = coherent[:-1], coherent[-1]
        is_line = lasting > self._coherence * around[:-1]
        if not is_line.any():
            return [[]] * len(self._channels)
        hum = (lasting * (is_line & (newest > STEADY**2 * lasting))).sum(axis=2)
        pairs = zip(hum.T.tolist(), _HUM_POWERS.dot(self._frames.features).T.tolist(), strict=True)
        return [list(zip(parts, powers, strict=True)) for parts, powers in pairs]


class _Channel:
    def __init__(self, rate: float, hop_time: float, rest: float | None) -> None:
        self._full_band, self._band_share = rate >= FULL_BAND_RATE, AMPLIFIER_BAND / (rate / 2)
        self._hop_time = hop_time
        self._knows_rest, self._rest = rest is not None, math.inf if rest is None else rest
        self._log_slope = self._steepest = 0.0
        self._swaying = 0
        self._pop_area = self._pop_areas = 0.0
        self._raw_hum = deque[float](maxlen=35)
        self._is_lost = False

    def judge(self, means: Means, lines: Sequence[tuple[float, float]], raw_hum: float) -> Verdict:
        if not self._knows_rest:
            self._rest = min(self._rest, means["level"])
        # These keep a state, so each must see every frame.
        is_lost, sways = self._lost_its_muscle(means, raw_hum), self._sways(means)
        pops, is_flat = (self._pops(means), self._is_flat(means)) if self._full_band else (False, False)
        if is_lost:
            return Verdict.DETACHED
        if any(self._harms(hum, power) for hum, power in lines):
            return Verdict.LOUD_HUM
        if is_flat or self._is_white(means):
            return Verdict.NOISY
        return Verdict.MOVEMENT if sways or pops else Verdict.GOOD

    def _harms(self, part: float, power: float, margin: float = 1.0) -> bool:
        """Whether `part` of the `power` matters. Powers add, so an effort hides a small artefact's effect."""
        part = min(part, power)
        added = _LEVEL_PER_RMS * (math.sqrt(power) - math.sqrt(power - part))
        return added > margin * HARMFUL and _LEVEL_PER_RMS * math.sqrt(part) > margin * OVER_REST * self._rest

    def _is_white(self, means: Means) -> bool:
        white, power = min(means["top, early"], means["top, late"]), means["white power"]
        return white > WHITE_SHARE * power and self._harms(white, power, NOISE_MARGIN)

    def _is_flat(self, means: Means) -> bool:
        """Noise that fills an amplifier's band, on a channel whose own signal has been seen to fall off."""
        if means["newest upper"] > 0 and means["newest middle"] > 0:
            log_slope = math.log(means["newest upper"]) - math.log(means["newest middle"])
            self._log_slope += (log_slope - self._log_slope) / _MEMORY
            self._steepest = min(self._steepest, self._log_slope)
        upper = min(means["upper, early"], means["upper, late"])
        is_flat = upper > max(FLAT_SLOPE, FLATTER * math.exp(self._steepest)) * means["middle"]
        return is_flat and self._harms(self._band_share * upper, means["flat power"], NOISE_MARGIN)

    def _sways(self, means: Means) -> bool:
        slow, power = means["slow power"], means["power"]
        is_slow = slow > (SWAY_SHARE if self._full_band else ARMBAND_SWAY_SHARE) * power
        sways = is_slow and means["bend"] > SWAY_BEND**2 * power and self._harms(slow, power)
        self._swaying = self._swaying + 1 if sways else 0
        return self._swaying >= SWAY_FRAMES

    def _pops(self, means: Means) -> bool:
        """A burst that shifts the baseline. It is over before it can be told from an effort's onset."""
        self._pop_areas *= 1 - 1 / _MEMORY
        burst, around = means["pop"], max(means["before pop"], means["after pop"])
        for bend, height, weight in POP_SHAPES:
            if burst > height * max(around, self._rest) and means["pop bend"] > bend**2 * means["pop power"]:
                return self._count_pop(weight * (burst - around) * POP_SPAN * self._hop_time)
        self._pop_area = 0.0
        return False

    def _count_pop(self, area: float) -> bool:
        """A pop shows in several frames, and counts once, with its largest area."""
        growth = max(0.0, area - self._pop_area)
        self._pop_area += growth
        self._pop_areas += growth
        return self._pop_areas > POP_AREA

    def _lost_its_muscle(self, means: Means, raw_hum: float) -> bool:
        """Hum came and the muscle went. Once the filters have removed the hum, an open lead looks relaxed."""
        self._raw_hum.append(raw_hum)
        if raw_hum < LOST_HUM**2:
            self._is_lost = False
        elif not self._is_lost and len(self._raw_hum) == self._raw_hum.maxlen:
            history, before = list(self._raw_hum), means["earlier level"]
            # The hum must have come well after that level was taken, or the level is the filter's ringing.
            hum, earlier_hum = min(history[-10:]), max(sum(history[:10]) / 10, sum(history[12:16]) / 4)
            came = hum > max(LOST_HUM**2, 4 * earlier_hum, 10 * means["power"])
            went = means["late level"] < LOST_LEVEL * before and before > HARMFUL + OVER_REST * self._rest
            self._is_lost = came and went
        return self._is_lost
