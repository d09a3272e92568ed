"""The folder of wearers: who they are, their sessions of trials, their fits and the accepted ones."""

import hashlib
import os
import re
import shutil
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import field_validator, model_validator

from myoexo.calibration.protocol.plan import JOINTS, Outcome, Role, Trial
from myoexo.calibration.protocol.sweep.effort import ShownStrength
from myoexo.calibration.protocol.sweep.push import LimpTorque
from myoexo.errors import MyoexoError, unknown_name
from myoexo.files import atomic_path, write_text
from myoexo.muscles.body import Body
from myoexo.recordings.recording import Recording
from myoexo.recordings.writing import write_recording
from myoexo.settings import Settings, setting

LONGEST_NAME = 40
NARROWEST_RANGE = 0.3  # rad

INDEX = "session.json"

PROFILE = "profile.json"
REPORT = "report.html"
TRACES = "traces.json"
RESULT = "result.json"  # Written last: a folder without it is a fit that failed or was cancelled.
EARLY_RESULT = "early_result.json"  # the same, until the report is drawn


class VersionedFile(Settings):
    newest_version = 1

    version: int = setting(1, "The version of the file's format.", low=1)

    @model_validator(mode="before")
    @classmethod
    def _upgrade(cls, values: Any) -> Any:
        """Later versions only add keys that have defaults, so an older file is a newer one as it stands."""
        if isinstance(values, dict) and values.get("version", 1) in range(1, cls.newest_version):
            return values | {"version": cls.newest_version}
        return values

    def save(self, path: Path) -> None:
        write_text(path, self.model_dump_json(indent=1) + "\n")


def numbered_folders(parent: Path, holding: str = "") -> list[Path]:
    """Oldest first. A folder counts only once the file `holding`, which is written last, is in it."""
    folders = [path for path in parent.glob("[0-9]*") if path.name.isdecimal() and (path / holding).exists()]
    return sorted(folders, key=lambda path: int(path.name))


def new_numbered_folder(parent: Path) -> Path:
    earlier = numbered_folders(parent)
    folder = parent / f"{int(earlier[-1].name) + 1 if earlier else 1:04}"
    try:
        folder.mkdir(parents=True)
    except OSError as error:
        raise MyoexoError(f"cannot make the folder {folder}: {error.strerror}") from error
    return folder


class WearerRecord(VersionedFile):
    name: str = setting(..., "A code name, not the person's own.")
    mass: float = setting(75.0, "Body mass.", unit="kg", low=15.0, high=250.0)
    upper_arm: float = setting(0.32, "Shoulder to elbow.", unit="m", low=0.15, high=0.5)
    forearm: float = setting(0.44, "Elbow to fingertip.", unit="m", low=0.2, high=0.65)
    range_of_motion: dict[str, tuple[float, float]] = setting(
        {}, "The lowest and highest angle that each joint may reach.", unit="rad"
    )

    @property
    def body(self) -> Body:
        return Body(mass=self.mass, upper_arm=self.upper_arm, forearm=self.forearm)

    @field_validator("name")
    @classmethod
    def _tidy_name(cls, name: str) -> str:
        name = unicodedata.normalize("NFC", name).strip()
        if not 0 < len(name) <= LONGEST_NAME or not name.isprintable():
            raise MyoexoError(f"a code name has 1 to {LONGEST_NAME} printable characters")
        return name

    @field_validator("range_of_motion")
    @classmethod
    def _check_ranges(cls, ranges: dict[str, tuple[float, float]]) -> dict[str, tuple[float, float]]:
        for joint, (low, high) in ranges.items():
            if joint not in JOINTS:
                raise unknown_name("joint", joint, JOINTS)
            if max(abs(low), abs(high)) > 3.2:
                raise MyoexoError(f"the {joint}'s limits must be within half a turn, in radians")
            if high - low < NARROWEST_RANGE:
                raise MyoexoError(f"the {joint}'s upper limit must be at least 18° above its lower limit")
        return ranges


def default_store(*, simulated: bool) -> Path:
    """Simulated wearers are kept apart, so that no real arm is driven by one's calibration."""
    folder = Path(os.environ.get("XDG_DATA_HOME") or "~/.local/share") / "myoexo"
    return folder / "simulated" if simulated else folder


class Store:
    """A folder for each wearer. Names that differ only in letter case are the same wearer."""

    def __init__(self, folder: Path | str) -> None:
        self.folder = Path(folder).expanduser().absolute()

    def folder_of(self, name: str) -> Path:
        """Only letters, digits and a hash of the name reach the path."""
        key = WearerRecord.parse({"name": name}).name.casefold()
        readable = re.sub("[^a-z0-9]", "", key)[:16] or "wearer"
        return self.folder / "wearers" / f"{readable}-{hashlib.sha256(key.encode()).hexdigest()[:12]}"

    def has(self, name: str) -> bool:
        try:
            return (self.folder_of(name) / "wearer.json").exists()
        except OSError as error:
            raise MyoexoError(f"cannot read {self.folder_of(name)}: {error.strerror}") from error

    def find(self, name: str) -> WearerRecord | None:
        return WearerRecord.load(self.folder_of(name) / "wearer.json") if self.has(name) else None

    def save(self, wearer: WearerRecord) -> None:
        wearer.save(self.folder_of(wearer.name) / "wearer.json")

    def wearers(self) -> tuple[list[WearerRecord], list[str]]:
        """Every readable wearer by name, and what is wrong with the others."""
        wearers, problems = [], []
        for path in self.folder.glob("wearers/*/wearer.json"):
            try:
                wearers.append(WearerRecord.load(path))
            except MyoexoError as error:
                problems.append(str(error))
        return sorted(wearers, key=lambda wearer: wearer.name.casefold()), problems


class SweepRecord(Settings):
    """What a sweep's parts hand on to each other, so that it can be resumed."""

    range: dict[str, tuple[float, float]] = setting(..., "What the parts that remain will cover.", unit="rad")
    limp: LimpTorque = setting(..., "From the wearer's size, and then from the limp part.")
    strength: ShownStrength = setting(ShownStrength(), "What the wearer has given so far.")

    @field_validator("range")
    @classmethod
    def _check_joints(cls, ranges: dict[str, tuple[float, float]]) -> dict[str, tuple[float, float]]:
        if set(ranges) != set(JOINTS):
            raise MyoexoError("a sweep's range needs the shoulder and the elbow")
        return ranges


class SessionIndex(VersionedFile):
    newest_version = 3

    started: float = setting(..., "Seconds since 1970.", unit="s")
    is_quick: bool = setting(False, "The trials are for a quick recalibration.")
    is_envelope: bool = setting(False, "The EMG source gives envelopes.")
    joints: tuple[Literal["shoulder", "elbow"], ...] = setting(JOINTS, "Those that the robot drives.")
    trials: tuple[Trial, ...] = setting((), "In the order in which they are asked for.")
    sweep: SweepRecord | None = setting(None, "Set if the trials are a sweep's.")

    @model_validator(mode="after")
    def _check_parts(self) -> Self:
        if self.sweep is None and any(trial.part for trial in self.trials):
            raise MyoexoError("it lists the parts of a sweep, but has no `sweep`")
        return self


class Session:
    """The trials made with one placement of the electrodes, and those that remain.

    The index on disk is replaced after a trial's recording, so a crash loses only the trial under way.
    """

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

    def finish(
        self, finished: Trial, outcome: Outcome, recording: Recording | None = None, **changes: object
    ) -> None:
        if recording is not None:
            write_recording(self.path_of(finished), recording)
        marked = finished.changed(outcome=outcome)
        self.set_trials(
            [marked if trial.name == finished.name else trial for trial in self.trials],
            is_envelope=self.index.is_envelope if recording is None else recording.is_envelope,
            **changes,
        )

    def last_finished(self) -> Trial:
        finished = [trial for trial in self.trials if trial.outcome != "pending"]
        if not finished:
            raise MyoexoError("no trial has finished yet, so there is none to repeat")
        return finished[-1]


class JointScore(Settings):
    r2: float = setting(..., "The coefficient of determination.")
    rmse: float = setting(..., "The root mean square error.", unit="N·m")


class ProposedSettings(Settings):
    settings: dict[str, float] = setting(..., "By the name of a field of the admittance's settings.")
    reasons: dict[str, str] = setting({}, "A sentence for each.")


class FitResult(VersionedFile):
    newest_version = 3

    method: str = setting(..., "motion, linear, genetic, refined or quick.")
    made: float = setting(..., "Seconds since 1970.", unit="s")
    scores: dict[str, JointScore] = setting(..., "On the validation trials, by joint.")
    is_poor: bool = setting(..., "It takes an override to accept the fit.")
    objection: str = setting("", "Why, in plain words.")
    baseline: dict[str, JointScore] = setting({}, "The same scores from the angles alone, with no EMG.")
    warnings: tuple[str, ...] = setting((), "What looks wrong with the recordings or the fit.")
    proposals: dict[str, ProposedSettings] = setting({}, "For the therapist to accept, by input.")

    def summary(self) -> str:
        joints = sorted(self.scores, key=lambda joint: (joint != "shoulder", joint))
        return ", ".join(f"{joint} R² {self.scores[joint].r2:.2f}" for joint in joints)


class Traces(VersionedFile):
    """The validation trials end to end, thinned for a screen."""

    measured: dict[str, list[float]] = setting(..., "By joint.", unit="N·m")
    predicted: dict[str, list[float]] = setting(..., "By joint.", unit="N·m")


@dataclass(frozen=True)
class StoredFit:
    """A profile, its report and its held-out scores in one numbered folder."""

    folder: Path
    result: FitResult


def fits_in(parent: Path) -> list[StoredFit]:
    """The finished fits in a session's `fits` or a wearer's `accepted`, oldest first."""
    return [StoredFit(folder, FitResult.load(folder / RESULT)) for folder in numbered_folders(parent, RESULT)]
