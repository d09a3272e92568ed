"""The stored formats: a block, and a trial with every sample of its cursor."""

from typing import Literal, Self

from pydantic import model_validator

from myoexo.exercises.centre_out.settings import TaskSettings
from myoexo.methods.pulling_vectors.changes import Alteration
from myoexo.settings import Settings, setting

FORMAT_VERSION = 1
Outcome = Literal["acquired", "timed_out", "interrupted"]
Point = tuple[float, float]


class BlockRecord(Settings):
    newest_version = FORMAT_VERSION

    format: Literal["myoexo-feedback-block"] = setting("myoexo-feedback-block", "Marks the file.")
    version: int = setting(FORMAT_VERSION, "The version of this format.", low=1)
    number: int = setting(..., "From 1.", low=1)
    started: float = setting(..., "Since 1970.", unit="s")
    source: str = setting(..., "Of the EMG: `simulated`, `replay` or a device.")
    task: TaskSettings = setting(..., "With the outputs and the distance filled in.")
    alteration: Alteration = setting(..., "Of the profile's vectors.")
    anticipation: float = setting(..., "As the setting.", unit="s")
    channels: tuple[str, ...] = setting(..., "The order of a trial's excitations.")
    directions: tuple[float, ...] = setting(..., "The targets as planned, a trial each.", unit="rad")


class TrialRecord(Settings):
    """Directions go from the first output toward the second, however the screen is flipped."""

    newest_version = FORMAT_VERSION

    format: Literal["myoexo-feedback-trial"] = setting("myoexo-feedback-trial", "Marks the file.")
    version: int = setting(FORMAT_VERSION, "The version of this format.", low=1)
    number: int = setting(..., "From 1 in each block. An interrupted trial takes one too.", low=1)
    direction: float = setting(..., "Of the target.", unit="rad")
    shown: float = setting(..., "When the target appeared, on the clock of the EMG's stamps.", unit="s")
    outcome: Outcome = setting(..., "An interrupted trial is run again.")
    cause: str = setting("", "Of the interruption.")
    origin: Point = setting(..., "The outputs at rest.")
    time: tuple[float, ...] = setting(..., "Since the target appeared.", unit="s")
    cursor: tuple[Point, ...] = setting(..., "(outputs − origin) / distance.")
    excitation: tuple[tuple[float, ...], ...] = setting(..., "Each channel's share of its MVC.")

    @model_validator(mode="after")
    def _check_lengths(self) -> Self:
        if not 0 < len(self.time) == len(self.cursor) == len(self.excitation):
            raise ValueError("time, cursor and excitation must have a row for each sample")
        return self
