"""Fits on disk: a profile, its report and its held-out scores in one numbered folder."""

from dataclasses import dataclass
from pathlib import Path

from myoexo.calibration.protocol.stored import Stored, numbered_folders
from myoexo.settings import Settings, setting

PROFILE = "profile.json"
REPORT = "report.html"
TRACES = "traces.json"
RESULT = "result.json"  # Written last: a folder without it is a fit that failed or was cancelled.


class JointScore(Settings):
    r2: float = setting(..., "The coefficient of determination.")
    rmse: float = setting(..., "The root mean square error.", unit="N·m")


class FitResult(Stored):
    method: str = setting(..., "linear, genetic, refined or quick.")
    made: float = setting(..., "Seconds since 1970.", unit="s")
    scores: dict[str, JointScore] = setting(..., "On the validation trials, by joint.")
    is_poor: bool = setting(..., "The scores are too low to accept without an override.")
    warnings: tuple[str, ...] = setting((), "What looks wrong with the recordings or the fit.")

    def describe(self) -> str:
        return ", ".join(f"{joint} R² {score.r2:.2f}" for joint, score in self.scores.items())


class Traces(Stored):
    """The validation trials end to end, thinned for a screen."""

    measured: dict[str, list[float]] = setting(..., "By joint.", unit="N·m")
    predicted: dict[str, list[float]] = setting(..., "By joint.", unit="N·m")


@dataclass(frozen=True)
class Fit:
    folder: Path
    result: FitResult


def fits_in(parent: Path) -> list[Fit]:
    """The finished fits in a session's `fits` or a wearer's `accepted`, oldest first."""
    return [Fit(folder, FitResult.load(folder / RESULT)) for folder in numbered_folders(parent, RESULT)]
