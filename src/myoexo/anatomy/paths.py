"""Muscles' lengths and moment arms over a limb's range, from OpenSim."""

import itertools
from collections.abc import Mapping, Sequence

import numpy as np
from scipy.optimize import least_squares

from myoexo.anatomy.cubics import MusclePath
from myoexo.anatomy.joints import JointCoordinate
from myoexo.anatomy.opensim_model import OpenSimModel
from myoexo.arrays import BoolArray, FloatArray
from myoexo.progress import Progress

_GRID_STEPS = 9
_HELD_OUT_POSES = 30
_LEAST_TRAVEL = 1e-5  # m; a muscle whose length changes less over a joint's range does not cross it
_JUMP = 0.01  # m


class PosedLimb:
    """A model that is posed by myoexo's angles, in the order of `joints`."""

    def __init__(
        self, model: OpenSimModel, joints: Mapping[str, JointCoordinate], held: Mapping[str, float]
    ) -> None:
        self.model, self.joints, self._held = model, joints, dict(held)
        self.low, self.high = np.array([joint.range for joint in joints.values()]).T

    def pose(self, angles: FloatArray) -> None:
        turned = zip(self.joints.values(), angles, strict=True)
        self.model.pose(self._held | {joint.name: joint.value_at(angle) for joint, angle in turned})

    def moment_arm(self, muscle: str, joint: str) -> float:
        return self.joints[joint].sign * self.model.moment_arm(muscle, self.joints[joint].name)

    def crossings(self, muscles: Sequence[str]) -> dict[str, list[str]]:
        """The joints that change each muscle's length. Moment arms are slow, so only these get one."""
        crossed: dict[str, list[str]] = {muscle: [] for muscle in muscles}
        for index, joint in enumerate(self.joints):
            angles, lengths = (self.low + self.high) / 2, []
            for angle in np.linspace(self.low[index], self.high[index], 3):
                angles[index] = angle
                self.pose(angles)
                lengths.append([self.model.length(muscle) for muscle in muscles])
            for muscle, travel in zip(muscles, np.ptp(lengths, axis=0), strict=True):
                if not travel < _LEAST_TRAVEL:
                    crossed[muscle].append(joint)
        return crossed

    def sample_poses(self) -> tuple[FloatArray, BoolArray]:
        """A grid to fit on and random poses to score on, as (poses, joints); and which poses are the grid."""
        steps = _GRID_STEPS if len(self.joints) > 1 else _GRID_STEPS**2
        grid = np.array(list(itertools.product(*np.linspace(self.low, self.high, steps).T)))
        drawn = np.random.default_rng(0).uniform(self.low, self.high, (_HELD_OUT_POSES, len(self.joints)))
        return np.vstack([grid, drawn]), np.arange(len(grid) + len(drawn)) < len(grid)

    def paths(
        self, crossings: Mapping[str, Sequence[str]], poses: FloatArray, progress: Progress
    ) -> dict[str, MusclePath]:
        angles = dict(zip(self.joints, poses.T, strict=True))
        paths = {
            muscle: MusclePath(
                angles, np.zeros(len(poses)), {joint: np.zeros(len(poses)) for joint in angles}
            )
            for muscle in crossings
        }
        for row, pose in enumerate(poses):
            self.pose(pose)
            for muscle, path in paths.items():
                path.length[row] = self.model.length(muscle)
                for joint in crossings[muscle]:
                    path.moment_arms[joint][row] = self.moment_arm(muscle, joint)
            progress((row + 1) / len(poses))
        return paths


def sound_poses(path: MusclePath) -> BoolArray:
    """False where a wrapping surface fails: the path jumps by centimetres off the smooth run of the rest."""
    is_finite = np.isfinite(path.length + sum(path.moment_arms.values()))
    if not is_finite.any():
        return is_finite
    # Products of the angles are included, so that a smooth path which our cubics cannot follow still counts.
    angles = np.array(list(path.angles.values()))
    terms = itertools.combinations_with_replacement([np.ones(len(path.length)), *angles], 3)
    design = np.column_stack([np.prod(factors, axis=0) for factors in terms])
    rows, lengths = design[is_finite], path.length[is_finite]
    surface = np.linalg.lstsq(rows, lengths, rcond=None)[0]
    if np.abs(rows @ surface - lengths).max() > _JUMP / 2:
        for loss in ("soft_l1", "cauchy"):
            surface = least_squares(
                lambda x: rows @ x - lengths, surface, lambda x: rows, loss=loss, f_scale=_JUMP / 10
            ).x
    return is_finite & (np.abs(design @ surface - path.length) < _JUMP)


def lumped(
    parameters: Sequence[Mapping[str, float]], paths: Sequence[MusclePath]
) -> tuple[dict[str, float], MusclePath]:
    """Several muscles as one: forces add, and all else is averaged with the forces as weights."""
    forces = [each["max_force"] for each in parameters]

    def mean(values: Sequence[float] | Sequence[FloatArray]) -> FloatArray:
        return np.average(values, axis=0, weights=forces if sum(forces) else None)

    means = {key: float(mean([each[key] for each in parameters])) for key in parameters[0]}
    arms = {joint: mean([path.moment_arms[joint] for path in paths]) for joint in paths[0].angles}
    length = mean([path.length for path in paths])
    return means | {"max_force": sum(forces)}, MusclePath(paths[0].angles, length, arms)
