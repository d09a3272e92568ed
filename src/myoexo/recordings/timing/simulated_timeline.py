"""What a simulated clock showed when a message was sent. All times are in nanoseconds."""

from collections import deque
from collections.abc import Sequence

import numpy as np

KEPT_READINGS = 4000  # a message may be read well after the clock that followed it


class SimulatedTimeline:
    """It goes on from where it was if the clock is set back, as a recording's time must."""

    def __init__(self) -> None:
        self._readings: deque[tuple[int, int]] = deque(maxlen=KEPT_READINGS)
        self._set_back = 0

    @property
    def start(self) -> int | None:
        """When the oldest reading was sent. What the clock showed before that is not known."""
        return self._readings[0][0] if self._readings else None

    def add(self, sent: int, shown: int) -> None:
        if self._readings:
            self._set_back = max(self._set_back, self._readings[-1][1] - shown)
        self._readings.append((sent, shown + self._set_back))

    def shown_at(self, times: Sequence[int]) -> list[int]:
        sent, shown = self._readings[0]  # as origins, since a float cannot hold nanoseconds since 1970
        real, simulated = (np.array(self._readings) - (sent, shown)).T
        return [shown + round(time) for time in np.interp([time - sent for time in times], real, simulated)]
