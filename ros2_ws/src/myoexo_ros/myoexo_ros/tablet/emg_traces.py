"""The last seconds of each EMG channel, thinned for a screen. No ROS import."""

from typing import Any

import numpy as np
import scipy.signal  # noqa: F401  (loaded now, since a second's import later would hold up a Stop)

from myoexo.emg.envelope import EnvelopeSettings, Rectifier, Smoother
from myoexo.recordings.emg_table import EmgLayout

WINDOW = 3.0  # s
POINTS = 150
MOST_CHANNELS = 16


class EmgTraces:
    """Each point holds the lowest and highest raw sample about the channel's mean, and the envelope."""

    def __init__(self, layout: EmgLayout) -> None:
        self.layout = layout
        self._channels = layout.channels[:MOST_CHANNELS]
        count, filters = len(self._channels), EnvelopeSettings(rectified=layout.is_envelope)
        self._rectify = Rectifier(filters, layout.rate, count)
        self._smooth = Smoother(filters.low_pass, 0.0, layout.rate, count)
        self._per_point = max(1, round(WINDOW * layout.rate / POINTS))
        self._waiting = np.empty((0, count))
        self._points = np.empty((0, 3, count))

    def add(self, samples: np.ndarray) -> None:
        count = len(self._channels)
        self._waiting = np.concatenate([self._waiting, np.nan_to_num(samples[:, :count], posinf=0, neginf=0)])
        ready = len(self._waiting) // self._per_point * self._per_point
        if ready:
            raw, self._waiting = self._waiting[:ready], self._waiting[ready:]
            envelope = self._smooth(self._rectify(raw))[self._per_point - 1 :: self._per_point]
            grouped = raw.reshape(-1, self._per_point, count)
            points = np.stack([grouped.min(axis=1), grouped.max(axis=1), envelope], axis=1)
            self._points = np.concatenate([self._points, points])[-POINTS:]

    def picture(self) -> dict[str, Any] | None:
        """Traces are in thousandths of `scale`, which all channels share; `level` is the newest envelope."""
        if not len(self._points):
            return None
        points = self._points.copy()
        if not self.layout.is_envelope:
            points[:, :2] -= points[:, :2].mean(axis=(0, 1))
        scale = float(np.abs(points).max()) or 1.0
        traces = np.rint(points * (1000 / scale)).astype(int).transpose(2, 1, 0).tolist()
        channels = [
            {"name": name, "low": low, "high": high, "envelope": envelope, "level": max(float(level), 0.0)}
            for name, (low, high, envelope), level in zip(self._channels, traces, points[-1, 2], strict=True)
        ]
        return {"unit": self.layout.unit, "scale": scale, "points": POINTS, "channels": channels}
