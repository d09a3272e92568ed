"""Splits for cross-validation. Neighbouring samples are near copies, so only whole units are held out."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from myoexo.arrays import FloatArray, IntArray
from myoexo.errors import MyoexoError
from myoexo.methods.common.training import held_poses, trial_numbers
from myoexo.recordings.recording import Recording

Unit = Literal["trial", "pose"]
_SHORTEST_PIECE = 0.5  # s; a scrap between two held-out trials is not trained on


@dataclass(frozen=True)
class Folds:
    """Each row's fold for each recording; -1 for a row that is never held out."""

    recordings: Sequence[Recording]
    of_row: Sequence[IntArray]
    count: int
    description: str

    def training(self, fold: int) -> list[Recording]:
        """Every unbroken piece outside the fold, so that filters restart where a trial was cut out."""
        pieces = []
        for recording, folds in zip(self.recordings, self.of_row, strict=True):
            edges = np.flatnonzero(np.diff(folds != fold, prepend=False, append=False)).reshape(-1, 2)
            shortest = _SHORTEST_PIECE * recording.rate
            pieces += [recording.rows(slice(start, end)) for start, end in edges if end - start >= shortest]
        return pieces


def make_folds(recordings: Sequence[Recording], unit: Unit, most: int, seed: int) -> Folds:
    if most < 2:
        raise MyoexoError(f"cross-validation needs 2 folds or more, not {most}")
    units = np.concatenate(trial_numbers(recordings))
    if unit == "pose":
        units = _poses(recordings, units)
    total = int(units.max()) + 1
    if total == 1:
        parts = np.arange(len(units)) * most // len(units)
        return Folds(recordings, [parts], most, f"{most} successive parts of the only trial")
    count = min(most, total)
    # Shuffled, since a protocol repeats its directions in a cycle that every nth trial would match.
    generator = np.random.default_rng(seed)
    fold_of_unit = generator.permutation(total) % count
    if total > count and (ranked := _movements_by_torque(recordings, units)) is not None:
        # Trials of like torque go to different folds, or a load could be missing from a fold's training.
        rounds = [generator.permutation(count) for _ in range(0, total, count)]
        fold_of_unit[ranked] = np.concatenate(rounds)[:total]
    folds = np.where(units < 0, -1, fold_of_unit[units])
    by_recording = np.split(folds, np.cumsum([len(recording) for recording in recordings])[:-1])
    moving = "; trials with movement are only trained on" if (units < 0).any() else ""
    return Folds(recordings, by_recording, count, f"{total} whole {unit}s in {count} folds{moving}")


def _common_signals(recordings: Sequence[Recording], kind: str) -> FloatArray:
    names = [
        name for name in recordings[0].names(kind) if all(name in each.names(kind) for each in recordings)
    ]
    return np.concatenate([recording.signals(kind, names) for recording in recordings])


def _movements_by_torque(recordings: Sequence[Recording], trials: IntArray) -> IntArray | None:
    """The trials from the least torque to the most; None unless all of them move."""
    angles = _common_signals(recordings, "angle")
    if not angles.size or (trials < 0).any() or held_poses(angles, trials)[1]:
        return None
    squares = np.square(_common_signals(recordings, "torque")).sum(axis=1)
    return np.argsort(np.bincount(trials, squares) / np.bincount(trials), kind="stable")


def _poses(recordings: Sequence[Recording], trials: IntArray) -> IntArray:
    pose_of_row, poses = held_poses(_common_signals(recordings, "angle"), trials)
    if len(poses) < 2:
        raise MyoexoError(f"--by pose needs trials held in 2 poses or more, not {len(poses)}; use --by trial")
    return pose_of_row
