"""A recording's EMG, played in real time."""

import math

from myoexo.devices.device import Chunk, Layout
from myoexo.errors import MyoexoError
from myoexo.recordings.recording import Recording


class ReplayDevice:
    """Rows come evenly at the recording's rate, so its jitter and dropouts do not trip the gate."""

    is_local = True

    def __init__(self, recording: Recording, *, loop: bool = False) -> None:
        names = recording.names("emg")
        if not names:
            raise MyoexoError(f"{recording.name} has no EMG to replay; rename a column or use --map")
        self.recording = recording
        self._layout = Layout(names, recording.rate, ("as recorded",) * len(names))
        self._samples = recording.signals("emg", names)
        self._loop = loop
        self._start: float | None = None
        self._sent = 0

    @property
    def row(self) -> int:
        """The recording's row that was played last."""
        return max(0, self._sent - 1) % len(self._samples)

    @property
    def finished(self) -> bool:
        return not self._loop and self._sent >= len(self._samples)

    def connect(self) -> Layout:
        return self._layout

    def pull(self, now: float) -> Chunk:
        if self._start is None:
            self._start = now
        due = math.floor((now - self._start) * self._layout.rate + 1e-6) + 1
        end = due if self._loop else min(due, len(self._samples))
        samples = self._samples.take(range(self._sent, end), axis=0, mode="wrap")
        self._sent = max(self._sent, end)
        return Chunk(samples, age=(due - end) / self._layout.rate)

    def close(self) -> None:
        """There is nothing to release."""
