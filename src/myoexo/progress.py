"""How long work reports its progress and is cancelled."""

from collections.abc import Callable

# Called with the fraction done. It may raise Cancelled to stop the work.
Progress = Callable[[float], None]


class Cancelled(Exception):
    """The user stopped the work."""


def no_progress(fraction: float) -> None:
    """The default for callers that do not watch."""


def part_of(progress: Progress, index: int, count: int) -> Progress:
    """The progress of one of `count` equal parts, reported as progress of the whole."""
    return lambda fraction: progress((index + fraction) / count)
