"""The age of a stream's newest message, when the sender's clock is not the receiver's."""

import math

CLOCK_DRIFT = 1e-3  # s/s; two clocks, each slewed at NTP's limit of 500 ppm


class Freshness:
    """Stamps are mapped to the receiver's clock by the quickest delivery seen: offset = min(now − stamp).

    So silence, repeated stamps and a backlog all show as age, and a difference between the clocks does not.
    A delay that even the quickest message had cannot be told from such a difference: a caller that has
    measured it passes `age`.
    """

    def __init__(self) -> None:
        self.made = -math.inf  # when the newest message was made, on the receiver's clock
        self._offset = math.inf
        self._stamp = -math.inf
        self._arrival = 0.0
        self._delay = 0.0

    @property
    def heard(self) -> bool:
        return self.made > -math.inf

    def note(self, now: float, stamp: float, age: float = 0.0) -> None:
        """A message has arrived, known to be at least `age` old. All three must be finite."""
        if stamp == self._stamp:
            return
        if stamp < self._stamp:
            # The sender's clock was set back. Only stamps that advance again will count as fresh.
            self._offset = now - stamp - self._delay
        else:
            # Conditionals in place of min and max: this runs for every message of every stream.
            drifted, transit = self._offset + CLOCK_DRIFT * abs(now - self._arrival), now - stamp
            self._offset = transit if transit < drifted else drifted
            self._delay = delay = transit - self._offset
            self.made = now - (age if age > delay else delay)
        self._stamp, self._arrival = stamp, now

    def age(self, now: float) -> float:
        # A receiver's clock that jumps back must not make old messages young.
        return abs(now - self.made)
