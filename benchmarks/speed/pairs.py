"""Timing two things side by side, so that a busy machine slows both alike."""

import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Row:
    what: str
    ours: float  # s
    baseline_name: str
    baseline: float  # s
    target: float | None  # the largest ratio that meets it
    note: str = ""

    def cells(self) -> list[str]:
        ratio = self.ours / self.baseline
        verdict = (
            "" if self.target is None else f"{self.target:.3g}: {'met' if ratio <= self.target else 'MISSED'}"
        )
        return [
            self.what,
            duration(self.ours),
            self.baseline_name,
            duration(self.baseline),
            f"{ratio:.3g}",
            verdict,
            self.note,
        ]


HEADER = ["What", "Time", "Baseline", "Time", "Ratio", "Target", "Note"]


def duration(seconds: float) -> str:
    scale, unit = (1e6, "µs") if seconds < 1e-3 else (1e3, "ms") if seconds < 1 else (1, "s")
    return f"{seconds * scale:.3g} {unit}"


def side_by_side(*calls: Callable[[], object], repeats: int, rounds: int = 15) -> list[float]:
    """The median CPU seconds of one call of each, from rounds that take turns."""
    seconds = np.empty((rounds, len(calls)))
    for lap in range(rounds):
        for index, call in enumerate(calls):
            started = time.thread_time()
            for _ in range(repeats):
                call()
            seconds[lap, index] = (time.thread_time() - started) / repeats
    return np.median(seconds, axis=0).tolist()
