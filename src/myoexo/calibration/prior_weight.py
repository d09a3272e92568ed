"""Choose how much priors count, by leaving whole poses or trials out."""

from collections.abc import Sequence

import numpy as np

from myoexo.arrays import FloatArray, IntArray
from myoexo.calibration.scores import held_poses
from myoexo.calibration.training import Samples

_LEAST_GROUPS = 3
_MOST_GROUPS = 8
_BLOCKS = 4


def validation_groups(samples: Samples) -> list[IntArray]:
    """Each row's group in each way of leaving rows out: by pose, where there are enough, and by trial.

    The robot visits both new poses and calibrated ones, so both count. Neighbouring rows are nearly equal,
    so leaving single rows out would reward overfitting. Where trials are not marked, or few, each quarter
    of a recording stands for one.
    """
    pose_of_row, poses = held_poses(samples.angles, samples.trial)
    _, first_rows, trial_of_row, sizes = np.unique(
        samples.trial, return_index=True, return_inverse=True, return_counts=True
    )
    if len(sizes) >= _LEAST_GROUPS and len(sizes) > len(poses):
        by_trial = trial_of_row % _MOST_GROUPS
    else:
        by_trial = (
            (np.arange(len(samples)) - first_rows[trial_of_row]) * _BLOCKS // sizes[trial_of_row] % _BLOCKS
        )
    return [(pose_of_row + 1) % _MOST_GROUPS, by_trial] if len(poses) >= _LEAST_GROUPS else [by_trial]


def choose_weight(
    errors: FloatArray,
    jacobian: FloatArray,
    groupings: Sequence[IntArray],
    whitening: FloatArray,
    from_centre: FloatArray,
    weights: FloatArray,
) -> float:
    """The weight with the least error on groups left out.

    Each refit is one Gauss-Newton step from the fit to all rows, whose `errors`, `jacobian` and distance
    from the prior's centre are given, so it costs one small solve.
    """
    precision = whitening.T @ whitening
    masks = [groups == group for groups in groupings for group in np.unique(groups)]
    parts = [(jacobian[rows], errors[rows]) for rows in masks]
    kept_grams = jacobian.T @ jacobian - np.array([slopes.T @ slopes for slopes, _ in parts])
    kept_gradients = errors @ jacobian - np.array([own @ slopes for slopes, own in parts])

    def held_out_error(weight: float) -> float:
        gradients = kept_gradients + weight * precision @ from_centre
        steps = -np.linalg.solve(kept_grams + weight * precision, gradients[..., None])[..., 0]
        return sum(
            np.sum((own + slopes @ step) ** 2) for (slopes, own), step in zip(parts, steps, strict=True)
        )

    return float(min(weights, key=held_out_error))
