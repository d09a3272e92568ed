"""Lost samples, from the package numbers that a BrainFlow board sends."""

import math
from collections.abc import Iterable
from typing import NamedTuple


class Numbering(NamedTuple):
    period: int
    samples_per_number: float


_EVERY_SAMPLE = Numbering(256, 1)
# A Ganglion's packet holds two samples. The hundreds of its number only tell how they are compressed.
_GANGLION = Numbering(100, 2)
# By board id. Over the dongle, a Daisy (2) takes two packets for a sample.
NUMBERINGS = {
    -1: _EVERY_SAMPLE,
    0: _EVERY_SAMPLE,
    1: _GANGLION,
    2: Numbering(256, 0.5),
    5: _EVERY_SAMPLE,
    6: _EVERY_SAMPLE,
    46: _GANGLION,
}


class PackageCounter:
    """Follows one connection. It cannot see a whole period of lost numbers."""

    def __init__(self, numbering: Numbering) -> None:
        self._numbering = numbering
        self._number: float | None = None
        self._received = 0  # samples with that number

    def lost(self, numbers: Iterable[float]) -> int:
        """The samples missing before and among these, one number for each sample that came."""
        period, samples_per_number = self._numbering
        lost = 0
        for number in filter(math.isfinite, numbers):
            if self._number is not None and (step := (number - self._number) % period):
                # An older Ganglion begins with a packet of one sample.
                lost += max(0, round(step * samples_per_number - max(self._received, samples_per_number)))
                self._received = 0
            self._number = number
            self._received += 1
        return lost
