"""What a reaching run leaves, from the in-process loop or the ROS graph, and its score."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError
from myoexo.sim.reaching_targets import TARGET_TIME

TOLERANCE = 0.04  # m
DWELL = 0.5  # s at the end of a target's time, over which its error is averaged


@dataclass(frozen=True, eq=False)
class ReachingLog:
    """One row for each moment, at any rate. Points and forces are (forward, up), joints (shoulder, elbow).

    Attributes:
        excitation: A column for each of `channels`, as a share of its peak in calibration.
        predicted, measured: Joint torque from EMG, and from the handle's sensor, N·m. The second is NaN
            for a joint without a motor.
        hand, target: From the shoulder, m. The target is NaN while there is none.
        force: On the handle, N.
        fault: Why the robot stopped, if it did.
    """

    time: FloatArray
    channels: tuple[str, ...]
    excitation: FloatArray
    angles: FloatArray
    predicted: FloatArray
    measured: FloatArray
    hand: FloatArray
    target: FloatArray
    force: FloatArray
    fault: str = ""

    def __post_init__(self) -> None:
        widths = dict.fromkeys(("angles", "predicted", "measured", "hand", "target", "force"), 2)
        for name, width in (widths | {"excitation": len(self.channels)}).items():
            if (shape := np.shape(getattr(self, name))) != (len(self.time), width):
                raise MyoexoError(f"a reaching log's {name} must be ({len(self.time)}, {width}), not {shape}")

    def reaches(self) -> list[slice]:
        """The rows of each target. One that the end of a faultless run cuts short is left out."""
        targets = np.nan_to_num(self.target, nan=1e9)
        changes = np.flatnonzero(np.diff(targets, axis=0).any(axis=1)) + 1
        edges = [0, *changes.tolist(), len(self.time)]
        reaches = [slice(a, b) for a, b in pairwise(edges) if a < b and np.isfinite(self.target[a]).all()]
        if reaches and not self.fault and np.ptp(self.time[reaches[-1]]) < TARGET_TIME - DWELL:
            reaches.pop()
        return reaches


@dataclass(frozen=True)
class ReachingScore:
    """`errors` (m) has one entry for each target; the forces (N) are the size of the handle's."""

    errors: tuple[float, ...]
    mean_force: float
    peak_force: float

    @property
    def reached(self) -> int:
        return sum(error <= TOLERANCE for error in self.errors)


def score_reaching(log: ReachingLog) -> ReachingScore:
    """A target's error is the hand's mean distance at the end, so sweeping through it does not count."""
    reaches = log.reaches()
    if not reaches:
        raise MyoexoError(f"no reach was completed{f': {log.fault}' if log.fault else ''}")
    distance = np.linalg.norm(log.hand - log.target, axis=1)
    errors = [distance[rows][log.time[rows] >= log.time[rows][-1] - DWELL].mean() for rows in reaches]
    force = np.concatenate([np.linalg.norm(log.force[rows], axis=1) for rows in reaches])
    return ReachingScore(tuple(map(float, errors)), float(np.nanmean(force)), float(np.nanmax(force)))
