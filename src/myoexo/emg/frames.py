"""The last second of EMG as a profile's filters pass it on, in frames of two hops under a Hann window."""

from collections.abc import Sequence
from enum import IntEnum

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.emg.envelope import EnvelopeSettings, raw_filter
from myoexo.emg.mains import MAINS, folded

KEPT = 50  # frames
FULL_BAND_RATE = 950.0  # Hz; from here on, the EMG's whole band is sampled

_HARMONICS = 10
_LINE_CLEARANCE = 20.0  # Hz; nearer to 0 Hz or to half the rate, a line beats with its mirror image
_MIDDLE, _UPPER = (75.0, 200.0), (350.0, 425.0)  # Hz
_TOP = 575.0  # Hz; above nearly all EMG
_TOP_OF_RATE = (0.2, 0.45)  # the range within which the top band starts
_PROBES = 6  # frequencies that stand for a band


class Feature(IntEnum):
    """A band's feature is the power of white noise that is as dense as the band; zero at low rates."""

    LEVEL = 0  # the mean absolute value of the newest hop, which is what the envelope is made of
    POWER = 1
    BEND = 2  # the square of the unfiltered baseline's second difference, over two hops
    SLOW_POWER = 3  # below about 18 Hz
    MIDDLE_BAND = 4
    UPPER_BAND = 5
    TOP_BAND = 6


def mean_of(feature: Feature, span: int, ago: int = 0) -> FloatArray:
    """Weights on `Frames.features` that average `span` frames, the last of them `ago` frames old."""
    weights = np.zeros((KEPT, len(Feature)))
    weights[KEPT - ago - span : KEPT - ago, feature] = 1 / span
    return weights.ravel()


class Frames:
    """Histories are newest last.

    Attributes:
        features: (frames × features, channels), for `mean_of`.
        count: The frames so far.
    """

    def __init__(self, filters: EnvelopeSettings, rate: float, hop: int, channels: int) -> None:
        self._filter, self._hop = raw_filter(filters, rate, channels), hop
        taper = np.sin(np.pi * (np.arange(2 * hop) + 0.5) / (2 * hop)) ** 2
        self._taper = taper / taper.sum()
        lines, bands = _line_frequencies(rate), _band_frequencies(rate)
        steps = 2 * np.pi * np.concatenate([lines, [0.0], *bands]) / rate  # rad a sample
        waves = self._taper[:, None] * np.exp(-1j * np.outer(np.arange(2 * hop), steps))
        self._waves = waves.view(float)
        self._to_bands = np.zeros((4, len(steps)))
        self._to_bands[0, len(lines)] = 1.0
        for index in range(len(bands)):
            start = len(lines) + 1 + index * _PROBES
            self._to_bands[1 + index, start : start + _PROBES] = 1 / (_PROBES * self._taper @ self._taper)
        # Turned back at its own frequency, a steady line's phasor stands still. Its length is the RMS.
        self._turn, self._phase = np.exp(-1j * hop * steps[: len(lines)]), np.full(len(lines), 2**0.5 + 0j)
        self._frame = np.zeros((channels, 2 * hop))
        self._baselines = [np.zeros(channels)] * 4
        self._history = np.zeros((KEPT, len(Feature), channels))
        self._lines = np.zeros((KEPT, channels, len(lines)), complex)
        self._line_powers = np.zeros(self._lines.shape)
        self.features = self._history.reshape(-1, channels)
        self.count = 0

    def add(self, raw: FloatArray) -> None:
        """`raw` is (channels, two hops), of which the second is new."""
        hop, frame, newest = self._hop, self._frame, self._history[-1]
        baseline = raw.dot(self._taper)
        if not self.count:
            self._filter.settle(raw[:, hop])
            self._baselines = [baseline] * 4
        self.count += 1
        for history in (self._history, self._lines, self._line_powers):
            history[:-1] = history[1:]
        frame[:, :hop] = frame[:, hop:]
        frame[:, hop:] = filtered = self._filter(raw[:, hop:].T).T
        phasors = frame.dot(self._waves).view(complex)
        powers = np.abs(phasors) ** 2
        newest[Feature.LEVEL] = np.abs(filtered).sum(axis=1) / hop
        newest[Feature.POWER] = (frame * frame).dot(self._taper)
        newest[Feature.BEND] = (baseline - 2 * self._baselines[-2] + self._baselines[-4]) ** 2
        newest[Feature.SLOW_POWER :] = self._to_bands.dot(powers.T)
        self._baselines = [*self._baselines[1:], baseline]
        self._phase *= self._turn
        self._lines[-1] = phasors[:, : len(self._phase)] * self._phase
        self._line_powers[-1] = 2 * powers[:, : len(self._phase)]

    def line_powers(self, means: FloatArray) -> tuple[FloatArray, FloatArray]:
        """At each harmonic of either mains: the power that keeps one phase, and all within about 18 Hz.

        `means` is from `span_means`, and both results are (spans, channels, lines).
        """
        shape = (len(means), *self._lines.shape[1:])
        phasors = means.dot(self._lines.reshape(KEPT, -1).view(float)).view(complex)
        around = means.dot(self._line_powers.reshape(KEPT, -1))
        return (np.abs(phasors) ** 2).reshape(shape), around.reshape(shape)


def span_means(spans: Sequence[int]) -> FloatArray:
    """A row of weights for each span, which averages that many of the newest frames."""
    return np.array([(np.arange(KEPT) >= KEPT - span) / span for span in spans])


def _line_frequencies(rate: float) -> FloatArray:
    harmonics = np.outer(MAINS, np.arange(1, _HARMONICS + 1))
    lines = np.unique(folded(harmonics, rate).round(6))
    return lines[(lines > _LINE_CLEARANCE) & (lines <= rate / 2 - _LINE_CLEARANCE)]


def _band_frequencies(rate: float) -> list[FloatArray]:
    edges = (_MIDDLE, _UPPER, (rate * np.clip(_TOP / rate, *_TOP_OF_RATE), rate / 2))
    return [np.linspace(low, high, _PROBES) for low, high in edges] if rate >= FULL_BAND_RATE else []
