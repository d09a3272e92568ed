"""How well a profile predicts recordings."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError
from myoexo.estimators.profile import Profile
from myoexo.methods.common.training import held_poses, trial_numbers
from myoexo.recordings.recording import Recording

POOR_R2 = 0.6


@dataclass(frozen=True)
class Score:
    """`r2` is NaN when the measurement does not vary."""

    r2: float
    rmse: float


def score(measured: FloatArray, predicted: FloatArray) -> Score:
    error, variance = float(np.mean((measured - predicted) ** 2)), float(np.var(measured))
    return Score(1 - error / variance if np.ptp(measured) > 0 else float("nan"), error**0.5)


@dataclass(frozen=True)
class Trace:
    """One recording's (rows, outputs) torques."""

    name: str
    time: FloatArray
    measured: FloatArray
    predicted: FloatArray


@dataclass(frozen=True)
class Evaluation:
    """Scores by output, over all rows and for each held pose."""

    scores: dict[str, Score]
    by_pose: dict[str, dict[str, Score]]
    traces: tuple[Trace, ...]

    @property
    def is_poor(self) -> bool:
        return not all(each.r2 >= POOR_R2 for each in self.scores.values())


def evaluate(profile: Profile, recordings: Sequence[Recording]) -> Evaluation:
    if not recordings:
        raise MyoexoError("there is no recording to score on")
    traces = tuple(
        Trace(each.name, each.time, profile.wiring.measured(each), profile.predict(each))
        for each in recordings
    )
    measured = np.concatenate([trace.measured for trace in traces])
    predicted = np.concatenate([trace.predicted for trace in traces])

    def scores(rows: slice | np.ndarray) -> dict[str, Score]:
        return {name: score(measured[rows, i], predicted[rows, i]) for i, name in enumerate(profile.outputs)}

    angles = np.concatenate([each.signals("angle", profile.joints) for each in recordings])
    pose_of_row, poses = held_poses(angles, np.concatenate(trial_numbers(recordings)))
    by_pose = {
        ", ".join(
            f"{joint} {np.degrees(angle):.0f}°" for joint, angle in zip(profile.joints, pose, strict=True)
        ): scores(pose_of_row == index)
        for index, pose in enumerate(poses)
    }
    return Evaluation(scores(slice(None)), by_pose, traces)
