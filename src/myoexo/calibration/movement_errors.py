"""Where in the workspace, and in which direction of movement, a profile errs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from myoexo.arrays import BoolArray, FloatArray
from myoexo.calibration.scores import Evaluation
from myoexo.emg.levels import block_means
from myoexo.estimators.profile import Profile
from myoexo.recordings.recording import Recording

BLOCK = 0.1  # s
_MOVING = 0.15  # rad/s
_LEAST_TRAVEL = np.radians(15.0)
_LEAST_MOVING_TIME = 1.0  # s


@dataclass(frozen=True)
class MovementErrors:
    """Means over each `BLOCK` of the scored recordings.

    Attributes:
        joints: Those that move; `angles` and `speeds` have a column for each.
        errors: (blocks, outputs), predicted minus measured.
    """

    joints: tuple[str, ...]
    angles: FloatArray
    speeds: FloatArray
    errors: FloatArray

    def directions(self, joint: str) -> dict[str, BoolArray]:
        """The blocks in which a joint's angle rises, falls and stays."""
        speed = self.speeds[:, self.joints.index(joint)]
        return {"lifting": speed > _MOVING, "lowering": speed < -_MOVING, "still": np.abs(speed) <= _MOVING}


def movement_errors(
    profile: Profile, recordings: Sequence[Recording], evaluation: Evaluation
) -> MovementErrors | None:
    """None if the recordings hold only still poses."""
    parts, travel = [], np.zeros(len(profile.joints))
    for recording, trace in zip(recordings, evaluation.traces, strict=True):
        size, angles = max(1, round(BLOCK * recording.rate)), recording.signals("angle", profile.joints)
        for rows in recording.stretches():
            if profile.joints and rows.stop - rows.start >= 2 * size:
                means = block_means(angles[rows], size)
                errors = block_means(trace.predicted[rows] - trace.measured[rows], size)
                parts.append((means, np.gradient(means, size / recording.rate, axis=0), errors))
                travel = np.maximum(travel, np.ptp(means, axis=0))
    if not parts:
        return None
    angles, speeds, errors = map(np.concatenate, zip(*parts, strict=True))
    # A file that is cut together from held poses travels far, but in no time.
    lasting = (np.abs(speeds[1:-1]) > _MOVING) & (speeds[:-2] * speeds[2:] > _MOVING**2)
    moves = (travel > _LEAST_TRAVEL) & (BLOCK * lasting.sum(axis=0) >= _LEAST_MOVING_TIME)
    joints = tuple(joint for joint, is_moving in zip(profile.joints, moves, strict=True) if is_moving)
    return MovementErrors(joints, angles[:, moves], speeds[:, moves], errors) if joints else None
