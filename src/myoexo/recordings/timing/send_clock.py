"""When a message was sent, on the recorder's clock, whatever the sender's clock says."""

DRIFT = 1000  # two clocks differ in rate by at most one part in this many


class SendClock:
    """Follows one topic. The quickest delivery seen gives the offset between the clocks.

    Arrival times alone would be wrong whenever a busy host keeps the recorder waiting.
    """

    def __init__(self) -> None:
        self._offset = 0
        self._last_stamp: int | None = None

    def sent(self, stamp: int, arrival: int) -> int:
        """Nanoseconds: `stamp` is on the sender's clock, `arrival` and the result on ours."""
        delay = arrival - stamp
        if self._last_stamp is None or stamp < self._last_stamp:  # another sender, or its clock was set back
            self._offset = delay
        else:
            self._offset = min(delay, self._offset + (stamp - self._last_stamp) // DRIFT)
        self._last_stamp = stamp
        return stamp + self._offset
