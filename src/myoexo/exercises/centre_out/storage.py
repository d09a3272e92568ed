"""A run's folder: a file for each trial, so that one's damage costs no other."""

import itertools
import threading
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path

from myoexo.errors import MyoexoError
from myoexo.estimators.profile import Profile
from myoexo.exercises.centre_out.record import BlockRecord, TrialRecord
from myoexo.exercises.centre_out.table import trials_csv
from myoexo.files import atomic_path

TABLE = "trials.csv"


def read_block(folder: Path | str) -> tuple[BlockRecord, list[TrialRecord]]:
    trials = [TrialRecord.load(path) for path in Path(folder).glob("trial-*.json")]
    return BlockRecord.load(Path(folder) / "block.json"), sorted(trials, key=lambda trial: trial.number)


class TrialWriter:
    """Only `open` and `flush` touch the disk, so that a slow or full one need not delay the cursor.

    Attributes:
        problem: Why something is still unwritten. Each `flush` tries it again.
    """

    def __init__(self) -> None:
        self.folder: Path | None = None
        self.problem = ""
        self._rows: list[dict[str, object]] = []
        self._unwritten: dict[str, Callable[[], bytes]] = {}
        self._guard = threading.Lock()

    def open(self, directory: Path, started: float) -> None:
        """Make a folder that nobody else has, unless there is one. No block starts without it."""
        name = f"{datetime.fromtimestamp(started, UTC):%Y%m%dT%H%M%SZ}"
        for attempt in itertools.count(1):
            if self.folder:
                return
            folder = directory / (name if attempt == 1 else f"{name}-{attempt}")
            try:
                folder.mkdir(parents=True)
                self.folder = folder
            except OSError as error:
                if not (isinstance(error, FileExistsError) and folder.exists()):
                    raise MyoexoError(
                        f"cannot save trials in {directory}: {error.strerror}; set feedback.directory"
                    ) from error

    def add_block(self, block: BlockRecord, profile: Profile) -> None:
        self._submit(f"block-{block.number:02}/block.json", lambda: block.model_dump_json(indent=1).encode())
        self._submit(
            f"block-{block.number:02}/profile.json", lambda: profile.model_dump_json(indent=1).encode()
        )

    def add_trial(self, block: BlockRecord, trial: TrialRecord, row: dict[str, object]) -> None:
        self._rows = rows = [*self._rows, row]
        name = f"block-{block.number:02}/trial-{trial.number:03}.json"
        self._submit(name, lambda: trial.model_dump_json().encode())
        self._submit(TABLE, lambda: trials_csv(rows))

    def flush(self) -> None:
        if self.folder is None:
            return
        with self._guard:
            waiting = dict(self._unwritten)
        problem = ""
        for name, content in waiting.items():
            try:
                with atomic_path(self.folder / name) as scratch:
                    scratch.write_bytes(content())
            except MyoexoError as error:
                problem = problem or f"some trials are not saved yet: {error}"
                continue
            with self._guard:
                if self._unwritten[name] is content:
                    del self._unwritten[name]
        self.problem = problem

    def _submit(self, name: str, content: Callable[[], bytes]) -> None:
        with self._guard:
            self._unwritten[name] = content
