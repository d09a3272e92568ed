"""The task's settings. Lengths are shares of the targets' distance; the defaults are the paper's."""

from typing import Self

from pydantic import ConfigDict, model_validator

from myoexo.methods.pulling_vectors.changes import Alteration
from myoexo.settings import Settings, setting


class TaskSettings(Settings):
    """What holds for a whole block."""

    model_config = ConfigDict(coerce_numbers_to_str=True)

    participant: str = setting("", "A code name, which is saved with each block.")
    outputs: tuple[str, ...] = setting((), "The cursor's two outputs. Empty: the profile's first two.")
    distance: float = setting(
        0.0, "Of the targets, in the outputs' unit. 0: the farthest in a pulling-vector calibration.", low=0
    )
    flip_x: bool = setting(False, "Draw the first output to the left, not to the right.")
    flip_y: bool = setting(False, "Draw the second output downwards, not upwards.")
    targets: int = setting(16, "Evenly spaced directions.", low=1, high=64)
    repetitions: int = setting(6, "Trials in a row to each target.", low=1, high=50)
    seed: int = setting(0, "With the block's number, it seeds the order and the waits.", low=0, high=2**31)
    centre_radius: float = setting(0.05, "The cursor must rest within it before a trial.", low=0.01, high=0.4)
    wait: float = setting(1.0, "A target appears after one to two times this.", unit="s", low=0.1, high=10)
    time_limit: float = setting(2.0, "The hold must begin within it.", unit="s", low=0.5, high=30)
    hold: float = setting(1.0, "How long the cursor must stay in the target.", unit="s", low=0.1, high=10)
    rest: float = setting(1.0, "Between trials, and for zeroing the cursor.", unit="s", low=0.2, high=60)
    angle_tolerance: float = setting(8.0, "To either side of the target.", unit="°", low=1, high=45)
    radial_tolerance: float = setting(0.1, "Short of the target, and beyond it.", low=0.01, high=0.5)

    @model_validator(mode="after")
    def _check_outputs(self) -> Self:
        if self.outputs and not len(self.outputs) == len(set(self.outputs)) == 2:
            raise ValueError("outputs must name two different outputs")
        return self


class FeedbackSettings(TaskSettings):
    blocks: tuple[Alteration, ...] = setting(
        (), "Each block's `rotate` (degrees), `scale`, `noise` and `remove`. Further blocks are unaltered."
    )
    directory: str = setting(
        "", "Each run's trials get a new folder in it. Empty: see docs/reference/without-a-robot.md."
    )

    @property
    def task(self) -> TaskSettings:
        return TaskSettings(**{name: getattr(self, name) for name in TaskSettings.model_fields})

    def alteration(self, block: int) -> Alteration:
        """Blocks count from 1."""
        return self.blocks[block - 1] if block <= len(self.blocks) else Alteration()

    def blocks_with(self, block: int, alteration: Alteration) -> tuple[Alteration, ...]:
        count = max(block, len(self.blocks))
        return tuple(alteration if each == block else self.alteration(each) for each in range(1, count + 1))
