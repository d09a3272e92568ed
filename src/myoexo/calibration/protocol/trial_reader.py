"""Reading a session's trials for a fit, each file only once."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from myoexo.calibration.protocol.store import Session
from myoexo.recordings.reading import ReadOptions, read_recordings
from myoexo.recordings.recording import Recording


class SessionTrials(NamedTuple):
    training: list[Recording]
    validation: list[Recording]
    mvc: list[Recording]


class TrialReader:
    """Keeps the trials of the session that it read last. A file that has changed is read again."""

    def __init__(self) -> None:
        self._kept: dict[object, list[Recording]] = {}

    def read(self, session: Session) -> SessionTrials:
        options = ReadOptions(envelope=session.index.is_envelope)
        earlier, self._kept = self._kept, {}

        def read(paths: Sequence[Path]) -> list[Recording]:
            recordings = []
            for path in paths:
                key = (path, options.envelope, _version_of(path))
                self._kept[key] = earlier.get(key) or read_recordings([path], options)
                recordings += self._kept[key]
            return recordings

        training, validation = read(session.paths("training")), read(session.paths("validation"))
        # The baseline alone would pass for a very weak maximal contraction.
        mvc = read(session.paths("baseline") + session.paths("mvc")) if session.paths("mvc") else []
        return SessionTrials(training, validation, mvc)


def _version_of(path: Path) -> tuple[int, ...]:
    try:
        facts = path.stat()
    except OSError:  # reading it names the cause
        return ()
    return facts.st_ino, facts.st_size, facts.st_ctime_ns
