"""What the task tells a screen, a script or a simulated subject."""

from typing import Literal

from pydantic import BaseModel

from myoexo.exercises.centre_out.record import Outcome, Point
from myoexo.exercises.centre_out.settings import FeedbackSettings


class Cue(BaseModel, frozen=True):
    """What the participant sees now. Points are shares of the distance, along the two outputs.

    Attributes:
        phase: The block's, or empty while none runs.
        problem: Why there is no estimate.
        held: The share of the hold that is over.
    """

    version: int = 1
    phase: str = ""
    problem: str = ""
    cursor: Point | None = None
    target: Point | None = None
    held: float = 0.0


class LastTrial(BaseModel, frozen=True):
    number: int
    outcome: Outcome
    movement_time: float | None


class BlockResult(BaseModel, frozen=True):
    """Interrupted trials do not count. `initial_error` is the mean size, in radians."""

    number: int
    alteration: str
    planned: int
    done: int = 0
    acquired: int = 0
    initial_error: float | None = None


class FeedbackStatus(BaseModel, frozen=True):
    """What changes with a trial or a command.

    Attributes:
        unavailable: Why no block can start with this profile and these settings.
        settings: With the outputs and the distance filled in, unless unavailable.
        vectors: By muscle, as the running or the next block has them; empty for other models.
        results: Of each block, the running one last.
        folder: Of the saved trials, from the first block on.
        unsaved: Why some of them are not there yet.
    """

    version: int = 1
    state: Literal["idle", "running", "paused"] = "idle"
    source: str = ""
    unavailable: str = ""
    settings: FeedbackSettings = FeedbackSettings()
    vectors: dict[str, Point] = {}
    results: tuple[BlockResult, ...] = ()
    last_trial: LastTrial | None = None
    folder: str = ""
    unsaved: str = ""
