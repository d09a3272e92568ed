"""A participant's blocks, each with its own vectors. It reads no clock."""

import math
from pathlib import Path
from statistics import fmean

from myoexo.calibration.protocol.store import default_store
from myoexo.errors import MyoexoError, unknown_name
from myoexo.estimators.profile import Profile
from myoexo.exercises.centre_out.block import Block
from myoexo.exercises.centre_out.measures import measure
from myoexo.exercises.centre_out.record import BlockRecord
from myoexo.exercises.centre_out.settings import FeedbackSettings
from myoexo.exercises.centre_out.status import BlockResult, Cue, FeedbackStatus, LastTrial
from myoexo.exercises.centre_out.storage import TrialWriter
from myoexo.exercises.centre_out.table import trial_row
from myoexo.live.estimates.outputs import OutputEstimation, unit_of
from myoexo.methods.pulling_vectors.model import LIMIT_IN_REACHES, PullingModel


def check_settings(settings: FeedbackSettings, profile: Profile) -> None:
    """A mistake in a late block's alteration must not wait until that block."""
    for output in settings.outputs:
        if output not in profile.outputs:
            raise unknown_name("output in feedback.outputs", output, profile.outputs)
    for number, alteration in enumerate(settings.blocks, 1):
        try:
            alteration.applied_to(profile)
        except MyoexoError as error:
            raise MyoexoError(f"feedback.blocks, block {number}: {error}") from None


def filled_in(settings: FeedbackSettings, profile: Profile) -> FeedbackSettings:
    """With the cursor's outputs and the targets' distance. It raises if the profile leaves them open."""
    outputs, distance = settings.outputs or profile.outputs[:2], settings.distance
    if len(outputs) < 2:
        raise MyoexoError(f"a cursor needs two outputs, and this profile has only {outputs[0]}")
    if unit_of(outputs[0]) != unit_of(outputs[1]):
        raise MyoexoError(f"{' and '.join(outputs)} differ in their unit; choose two with feedback.outputs")
    if not distance:
        if not isinstance(profile.model, PullingModel):
            raise MyoexoError("this profile does not tell how far the targets are; set feedback.distance")
        distance = profile.model.limit / LIMIT_IN_REACHES
    return settings.changed(outputs=outputs, distance=distance)


class Experiment:
    """It gives `estimation` each block's altered profile, and the unaltered one back between blocks.

    Commands refuse with a MyoexoError. Somebody must call `writer.flush`.
    """

    def __init__(
        self, estimation: OutputEstimation, profile: Profile, settings: FeedbackSettings, source: str
    ) -> None:
        self._estimation, self._source, self._profile = estimation, source, profile
        self._settings = settings
        self.writer = TrialWriter()
        self._block: Block | None = None
        self._record: BlockRecord | None = None
        self._is_paused = False
        self._results: list[BlockResult] = []
        self._errors: list[float] = []
        self._saved = 0
        self._last_trial: LastTrial | None = None
        self._status: FeedbackStatus | None = None
        self.configure(profile, settings)

    def configure(self, profile: Profile, settings: FeedbackSettings) -> None:
        if self._block:
            raise MyoexoError("nothing can change during a block; end it first")
        if self.writer.folder and settings.directory != self._settings.directory:
            raise MyoexoError(f"this run's trials are in {self.writer.folder}; start anew for another folder")
        check_settings(settings, profile)
        if profile != self._profile:
            self._estimation.set_profile(profile)
        self._profile, self._settings, self._unavailable, self._status = profile, settings, "", None
        self._columns: list[int] = []
        try:
            self._settings = filled_in(settings, profile)
            self._columns = [profile.outputs.index(output) for output in self._settings.outputs]
        except MyoexoError as error:
            self._unavailable = str(error)

    def start(self, now: float) -> None:
        """Begin the next block, or go on after a pause. `now` is in seconds since 1970."""
        if self._block and not self._is_paused:
            raise MyoexoError("a block is running")
        if problem := self._unavailable or self._estimation.problem:
            raise MyoexoError(f"the block cannot start: {problem}")
        if self._block:
            self._block.zero_again()
        else:
            self._begin_block(now)
        self._is_paused, self._status = False, None

    def pause(self) -> None:
        if self._block:
            self._block.interrupt("the block was paused")
            self._is_paused, self._status = True, None
            self._save_trials()

    def end(self) -> None:
        """The block's trials so far stay."""
        if self._block:
            self._block.interrupt("the block was ended")
            self._save_trials()
            self._block, self._is_paused, self._status = None, False, None
            self._use(self._profile)

    def step(self, time: float) -> None:
        """After each estimate, with the time of its newest EMG, and whenever there is none."""
        block, estimation = self._block, self._estimation
        if block is None or self._is_paused:
            return
        if estimation.problem:
            block.interrupt(estimation.problem)
        else:
            block.step(time, estimation.values[self._columns], estimation.excitation)
        self._save_trials()
        if block.is_complete:
            self.end()

    @property
    def cue(self) -> Cue:
        block, problem = self._block, self._estimation.problem
        if block and not self._is_paused:
            target = None if block.target is None else (math.cos(block.target), math.sin(block.target))
            return Cue(
                phase=block.phase, problem=problem, cursor=block.cursor, target=target, held=block.held
            )
        if block or problem or self._unavailable:
            return Cue(problem=problem)
        # Between blocks the unaltered cursor shows that the electrodes work.
        model = self._profile.model
        rest = model.origin if isinstance(model, PullingModel) else [0.0] * len(self._profile.outputs)
        x, y = ((self._estimation.values - rest)[self._columns] / self._settings.distance).tolist()
        return Cue(cursor=(x, y))

    @property
    def status(self) -> FeedbackStatus:
        """The same object until something changes."""
        if self._status is None or self._status.unsaved != self.writer.problem:
            number = len(self._results) + (self._block is None)
            model = self._settings.alteration(number).applied_to(self._profile).model
            muscles = model.muscles if isinstance(model, PullingModel) else {}
            is_swapped = self._columns == [1, 0]
            self._status = FeedbackStatus(
                state="idle" if self._block is None else "paused" if self._is_paused else "running",
                source=self._source,
                unavailable=self._unavailable,
                settings=self._settings,
                vectors={name: each.vector[:: -1 if is_swapped else 1] for name, each in muscles.items()},
                results=tuple(self._results),
                last_trial=self._last_trial,
                folder=str(self.writer.folder or ""),
                unsaved=self.writer.problem,
            )
        return self._status

    def _begin_block(self, now: float) -> None:
        settings, number = self._settings, len(self._results) + 1
        usual = default_store(simulated=self._source in ("simulated", "replay")) / "feedback"
        self.writer.open(Path(settings.directory or usual).expanduser().absolute(), now)
        alteration = settings.alteration(number)
        altered = alteration.applied_to(self._profile)
        self._block = block = Block(settings.task, number)
        self._record = BlockRecord(
            number=number,
            started=now,
            source=self._source,
            task=settings.task,
            alteration=alteration,
            anticipation=self._estimation.anticipation,
            channels=altered.channels,
            directions=block.directions,
        )
        self.writer.add_block(self._record, altered)
        self._results.append(
            BlockResult(number=number, alteration=alteration.summary, planned=len(block.directions))
        )
        self._errors, self._saved, self._last_trial = [], 0, None
        self._use(altered)

    def _use(self, profile: Profile) -> None:
        """A new profile restarts the filters, which makes a short gap in the estimates."""
        if profile != self._estimation.profile:
            self._estimation.set_profile(profile)

    def _save_trials(self) -> None:
        if not (self._block and self._record):
            return
        for trial in self._block.trials[self._saved :]:
            measures, result = measure(trial), self._results[-1]
            self.writer.add_trial(self._record, trial, trial_row(self._record, trial, measures))
            if trial.outcome != "interrupted" and measures.initial_error is not None:
                self._errors.append(abs(measures.initial_error))
            self._results[-1] = result.model_copy(
                update={
                    "done": self._block.done,
                    "acquired": result.acquired + (trial.outcome == "acquired"),
                    "initial_error": fmean(self._errors) if self._errors else None,
                }
            )
            self._last_trial = LastTrial(
                number=trial.number, outcome=trial.outcome, movement_time=measures.movement_time
            )
            self._saved, self._status = self._saved + 1, None
