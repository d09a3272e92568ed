"""The virtual calibration experiments of Zonnino and Sergi, sections II-C and II-D, on the wrist model."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.methods.shared_load.fit import gain_design, unmeasured_torque
from myoexo.muscles.group import GroupPose, MuscleGroup
from myoexo.muscles.limb import load_limb
from myoexo.muscles.static_optimisation import share
from myoexo.progress import Progress
from myoexo.studies.zonnino.cross_talk import cross_talk_matrix

LEVELS = (0.0, 0.1, 0.25, 0.5, 1.0)
ESTIMATORS = ("msk", "nmsk")
_WRIST_MUSCLES = ("ecrb", "ecrl", "ecu", "fcr", "fcu")
_TRUE_GAIN = 10.0
_FLEXIONS = np.radians([-30.0, -15.0, 0.0, 15.0, 30.0])
_TORQUES = np.array([[1.0, 0.0], [-1.0, 0.0], [0.0, 1.0], [0.0, -1.0], [0.0, 0.0]])  # N·m
_WORKERS = 4


@dataclass(frozen=True)
class Cell:
    """One combination of factors. The three numbers are the largest ε of equations 10, 8 and 9."""

    fingers_active: bool
    wrist_only: bool
    variability: float = 0.0
    cross_talk: float = 0.0
    error: float = 0.0


@dataclass(frozen=True)
class Outcome:
    """Means over a cell's experiments: each estimator's bias, and the |ε| drawn for the three noises."""

    cell: Cell
    bias: dict[str, float]
    noise: tuple[float, float, float]


@dataclass(frozen=True)
class Protocol:
    """The 25 contractions, and the optimal activations for them."""

    muscles: tuple[str, ...]
    pose: GroupPose
    torque: FloatArray
    optimal: FloatArray


@cache
def protocol(fingers_active: bool) -> Protocol:
    limb = load_limb("wrist")
    group = MuscleGroup(limb, list(limb.joints))
    muscles = tuple(name for name in group.names if fingers_active or name in (*_WRIST_MUSCLES, "pl"))
    flexion, torque = np.repeat(_FLEXIONS, len(_TORQUES)), np.tile(_TORQUES, (len(_FLEXIONS), 1))
    pose = group.at(np.column_stack([flexion, np.zeros_like(flexion)])).only(np.isin(group.names, muscles))
    return Protocol(muscles, pose, torque, share(pose.capacity, torque - pose.torque(pose.passive)))


def suboptimal(tasks: Protocol, variability: FloatArray, rng: np.random.Generator) -> FloatArray:
    """Equation 10 for (experiments, contractions) of ε: the same torque for more global activation.

    The paper does not say how it picks such a solution. This adds a random co-contraction.
    """
    capacity = np.tile(tasks.pose.capacity, (len(variability), 1, 1))
    bracing = rng.exponential(size=(len(capacity), len(tasks.muscles))) ** 2
    bracing += share(capacity, -(capacity @ bracing[..., None])[..., 0])
    bracing = bracing.reshape(*variability.shape, -1)
    bracing /= np.linalg.norm(bracing, axis=-1, keepdims=True)
    overlap = (bracing * tasks.optimal).sum(axis=-1)
    extra = variability * (tasks.optimal**2).sum(axis=-1).mean()
    return tasks.optimal + (np.sqrt(overlap**2 + extra) - overlap)[..., None] * bracing


def run_cell(cell: Cell, experiments: int, rng: np.random.Generator) -> Outcome:
    tasks = protocol(cell.fingers_active)
    pose, shape = tasks.pose, (experiments, len(tasks.torque))
    variability, cross_talk = rng.uniform(0, cell.variability, shape), rng.uniform(0, cell.cross_talk, shape)
    error = rng.uniform(-cell.error, cell.error, (*shape, len(tasks.muscles)))
    signal = suboptimal(tasks, variability, rng) / _TRUE_GAIN
    signal += cross_talk[..., None] * (signal @ cross_talk_matrix(tasks.muscles).T)
    signal = np.maximum(signal + error * tasks.optimal.mean() / _TRUE_GAIN, 0.0)

    is_wrist = np.isin(tasks.muscles, _WRIST_MUSCLES)
    measured = is_wrist | (not cell.wrist_only)
    solver = np.linalg.pinv(gain_design(pose, measured, signal[..., measured]))
    # The paper finds the two estimators identical when all is measured, so its msk knew this passive torque.
    known = {
        "msk": pose.torque(pose.passive * measured),
        "nmsk": unmeasured_torque(pose, measured, tasks.torque),
    }
    gains = {name: solver @ (tasks.torque - known[name]).ravel() for name in ESTIMATORS}
    bias = {name: float(np.abs(gains[name][:, is_wrist[measured]] / _TRUE_GAIN - 1).mean()) for name in gains}
    return Outcome(cell, bias, (variability.mean(), cross_talk.mean(), np.abs(error).mean()))


def run_design(levels: Sequence[float], experiments: int, seed: int, progress: Progress) -> list[Outcome]:
    """The full factorial design. Each cell has its own random stream, so threads change nothing."""
    cells = [Cell(*factors) for factors in product((False, True), (False, True), levels, levels, levels)]
    streams, outcomes = np.random.default_rng(seed).spawn(len(cells)), []
    with ThreadPoolExecutor(_WORKERS) as pool:
        for outcome in pool.map(lambda cell, rng: run_cell(cell, experiments, rng), cells, streams):
            outcomes.append(outcome)
            progress(len(outcomes) / len(cells))
    return outcomes
