"""What can be said of an EMG channel."""

from enum import StrEnum


class Verdict(StrEnum):
    """Each value completes the sentence "biceps is …"."""

    GOOD = "good"
    HUM = "mains hum"
    FLAT = "flat"
    SATURATED = "saturated"
    DETACHED = "detached"
    INVALID = "not finite"
    LOUD_HUM = "drowned in hum"
    NOISY = "noisy"
    MOVEMENT = "disturbed by movement"

    @property
    def usable(self) -> bool:
        return self is Verdict.GOOD or self is Verdict.HUM
