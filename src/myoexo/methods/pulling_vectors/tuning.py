"""Tuning curves: each muscle's mean rectified EMG while the force is held on each target."""

from dataclasses import dataclass

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.methods.common.training import Stretch, TrainingSet

_ONSET_SHARE, _REACHED_SHARE = 0.1, 0.5  # of the distance to the targets
_HOLD_START, _HOLD_LENGTH = 0.3, 0.7  # s after the onset
_SETTLING = 0.15  # s after half-way; puts off the hold of a slower reach than the paper's
_STEADY = 0.2  # the most that a hold may wander, as a share of its distance
_SAME_TARGET = 0.2  # of the distance: half the gap between 16 targets
_QUIETEST = 10.0  # per cent of the time


@dataclass(frozen=True)
class Tuning:
    """(targets, inputs) activity above `rest`, and the (targets, 2) forces held, measured from `origin`."""

    activity: FloatArray
    forces: FloatArray
    rest: FloatArray
    origin: FloatArray


def tuning_curves(training: TrainingSet) -> Tuning:
    """Reaches are found in the force itself, so a recording needs no markers."""
    samples = training.samples()
    effort = samples.excitation.sum(axis=1)
    quiet = effort <= np.percentile(effort, _QUIETEST)
    origin = np.median(samples.targets[quiet], axis=0)
    lengths = np.linalg.norm(samples.targets - origin, axis=1)
    distance = float(np.percentile(lengths, 90))
    # The quietest rows alone would give too low a level: they hold the low-pass's undershoot.
    rest = np.median(samples.excitation[quiet | (lengths <= _ONSET_SHARE * distance)], axis=0)
    mixing = training.signal_map.mixing() / training.mvc[:, None]
    reaches = [
        (stretch.amplitude.values[rows].mean(axis=0) @ mixing, stretch.targets[rows].mean(axis=0) - origin)
        for stretch in training.stretches
        for rows in hold_phases(stretch, origin, distance)
    ]
    activity = np.reshape([each for each, _ in reaches], (-1, len(rest)))
    forces = np.reshape([each for _, each in reaches], (-1, 2))
    groups = _by_target(forces)
    return Tuning(
        np.reshape([np.maximum(activity[group].mean(axis=0) - rest, 0) for group in groups], (-1, len(rest))),
        np.reshape([forces[group].mean(axis=0) for group in groups], (-1, 2)),
        rest,
        origin,
    )


def hold_phases(stretch: Stretch, origin: FloatArray, distance: float) -> list[slice]:
    force, rate = stretch.targets - origin, stretch.amplitude.rate
    length = np.linalg.norm(force, axis=1)
    edges = np.flatnonzero(np.diff(length > _REACHED_SHARE * distance, prepend=False, append=False))
    holds = []
    for reached, left in edges.reshape(-1, 2):
        before = np.flatnonzero(length[:reached] <= _ONSET_SHARE * distance)
        onset = before[-1] + 1 if len(before) else 0
        start = max(onset + round(_HOLD_START * rate), reached + round(_SETTLING * rate))
        rows = slice(start, start + round(_HOLD_LENGTH * rate))
        if rows.stop <= left and np.linalg.norm(force[rows].std(axis=0)) <= _STEADY * length[rows].mean():
            holds.append(rows)
    return holds


def _by_target(forces: FloatArray) -> list[list[int]]:
    """The reaches to each target. The first of three or more in a row was a surprise, and is dropped."""
    groups: list[list[int]] = []
    for index, force in enumerate(forces):
        gaps = [np.linalg.norm(force - forces[group].mean(axis=0)) for group in groups]
        if gaps and min(gaps) <= _SAME_TARGET * np.linalg.norm(force):
            groups[np.argmin(gaps)].append(index)
        else:
            groups.append([index])
    return [group[1:] if len(group) > 2 and group[2] == group[0] + 2 else group for group in groups]
