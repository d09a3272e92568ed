"""Files to recordings."""

from collections.abc import Collection, Iterable
from pathlib import Path

from myoexo.errors import MyoexoError
from myoexo.recordings.assembly import assemble
from myoexo.recordings.labels import KINDS
from myoexo.recordings.options import ReadOptions
from myoexo.recordings.recording import Recording
from myoexo.recordings.trial import open_trials

__all__ = ["ReadOptions", "read_recordings"]


def read_recordings(
    paths: Iterable[Path | str], options: ReadOptions | None = None, kinds: Collection[str] = KINDS
) -> list[Recording]:
    """Read any supported files. A file without EMG joins the trial that it belongs to.

    With `kinds=("emg", "angle")`, a gap or a bad cell among the torques and forces costs no rows.
    """
    recordings = []
    trials = open_trials(paths, options or ReadOptions())
    while trials:
        trial = trials.pop(0)  # frees the file's own numbers as soon as they are scaled
        try:
            recordings += assemble(trial, kinds)
        except MyoexoError as error:
            raise MyoexoError(f"{trial.name}: {error}") from error
    return recordings
