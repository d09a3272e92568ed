"""One sitting with one placement of the electrodes: its trials on disk, and what remains to do."""

import shutil
from collections.abc import Sequence
from pathlib import Path

from myoexo.calibration.protocol.plan import Outcome, Role, Trial
from myoexo.calibration.protocol.stored import Stored, new_numbered_folder, numbered_folders
from myoexo.errors import MyoexoError
from myoexo.files import atomic_path
from myoexo.recordings.recording import Recording
from myoexo.recordings.writing import write_recording
from myoexo.settings import setting

INDEX = "session.json"


class SessionIndex(Stored):
    started: float = setting(..., "Seconds since 1970.", unit="s")
    is_quick: bool = setting(False, "The trials are for a quick recalibration.")
    is_envelope: bool = setting(False, "The EMG source gives envelopes.")
    trials: tuple[Trial, ...] = setting((), "In the order in which they are asked for.")


class Session:
    """The index on disk is replaced after a trial's recording, so a crash loses only the trial under way."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.index = SessionIndex.load(folder / INDEX)

    @classmethod
    def begin(cls, wearer_folder: Path, index: SessionIndex, earlier: "Session | None" = None) -> "Session":
        """A new session. Trials that the index lists as recorded are copied from `earlier`."""
        folder = new_numbered_folder(wearer_folder / "sessions")
        if earlier is not None:
            for trial in filter(lambda trial: trial.is_recorded, index.trials):
                with atomic_path(folder / earlier.path_of(trial).name) as scratch:
                    shutil.copyfile(earlier.path_of(trial), scratch)
        index.save(folder / INDEX)
        return cls(folder)

    @classmethod
    def newest(cls, wearer_folder: Path) -> "Session | None":
        folders = numbered_folders(wearer_folder / "sessions", INDEX)
        return cls(folders[-1]) if folders else None

    @property
    def trials(self) -> tuple[Trial, ...]:
        return self.index.trials

    @property
    def next_trial(self) -> Trial | None:
        return next((trial for trial in self.trials if trial.outcome == "pending"), None)

    def path_of(self, trial: Trial) -> Path:
        return self.folder / f"{trial.name}.csv"

    def paths(self, role: Role) -> list[Path]:
        return [self.path_of(trial) for trial in self.trials if trial.role == role and trial.is_recorded]

    def set_trials(self, trials: Sequence[Trial], **changes: object) -> None:
        index = self.index.changed(trials=tuple(trials), **changes)
        index.save(self.folder / INDEX)
        self.index = index

    def finish(self, finished: Trial, outcome: Outcome, recording: Recording | None = None) -> None:
        if recording is not None:
            write_recording(self.path_of(finished), recording)
        marked = finished.changed(outcome=outcome)
        self.set_trials(
            [marked if trial.name == finished.name else trial for trial in self.trials],
            is_envelope=self.index.is_envelope if recording is None else recording.is_envelope,
        )

    def last_finished(self) -> Trial:
        finished = [trial for trial in self.trials if trial.outcome != "pending"]
        if not finished:
            raise MyoexoError("no trial has finished yet, so there is none to repeat")
        return finished[-1]
