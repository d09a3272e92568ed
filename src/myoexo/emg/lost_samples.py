"""What the filters get in place of lost samples.

Joined end to end, the two sides of a gap put a step in the mains hum and in the baseline, which rings through
the filters and reads as a contraction. So the last 0.1 s, which holds whole cycles of 50 and of 60 Hz, is
repeated across the gap, and tilted to meet the samples on its far side.
"""

from collections import deque

import numpy as np

from myoexo.arrays import FloatArray

REPEATED = 0.1  # s
MOST_OWED = 0.6  # s more lost than delivered; one gap alone is the gate's to judge


class LostSamples:
    def __init__(self, rate: float) -> None:
        self._rate, self._period = rate, max(round(REPEATED * rate), 1)
        self._recent: deque[FloatArray] = deque()
        self._kept, self._owed = 0, 0.0

    @property
    def problem(self) -> str:
        """Many short gaps starve the signal monitor, and never look stale."""
        return "more than half of the EMG's samples are being lost" if self._owed > MOST_OWED else ""

    def bridged(self, lost: int, samples: FloatArray) -> FloatArray:
        """`samples`, after as many stand-ins as were `lost` before them."""
        self._owed = min(max(self._owed + (lost - len(samples)) / self._rate, 0.0), 2 * MOST_OWED)
        if lost and len(samples) and self._kept > self._period:
            samples = np.vstack([self._bridge(lost, samples), samples])
        self._recent.append(samples)
        self._kept += len(samples)
        while self._kept - len(self._recent[0]) > self._period:
            self._kept -= len(self._recent.popleft())
        return samples

    def _bridge(self, lost: int, samples: FloatArray) -> FloatArray:
        last = np.vstack(self._recent)[-self._period - 1 :]
        if not (np.isfinite(last).all() and np.isfinite(samples).all()):
            return samples[:0]
        repeats, rows = np.divmod(np.arange(1, lost + len(samples) + 1), self._period)
        onward = last[rows] + (repeats[:, None] + 1) * (last[-1] - last[0])
        # A source that has no counter learns of a loss late, when the samples join up again.
        if np.square(samples - onward[: len(samples)]).sum() < np.square(samples - onward[lost:]).sum() / 2:
            return samples[:0]
        return onward[:lost] + np.arange(1, lost + 1)[:, None] / (lost + 1) * (samples[0] - onward[lost])
