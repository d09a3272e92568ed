"""The two papers' wrist experiments, performed by a simulated subject."""

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.recordings.recording import Recording
from myoexo.sim.wrist.electrodes import ForearmElectrodes
from myoexo.sim.wrist.subject import COMMAND_RATE, WristSubject

TARGETS = 16
_REACH_EFFORT = 0.2  # of the maximum


def target_directions() -> FloatArray:
    angles = 2 * np.pi * np.arange(TARGETS) / TARGETS
    return np.column_stack([np.cos(angles), np.sin(angles)])


def reaches(
    subject: WristSubject, electrodes: ForearmElectrodes, repeats: int = 6, rate: int = 1000
) -> Recording:
    """De Rugy et al.: `repeats` reaches in a row to each of 16 targets, rising in 0.2 s and held for 1 s."""
    directions = subject.rng.permutation(target_directions())
    distance = _REACH_EFFORT * np.mean([subject.maximum(direction) for direction in directions])
    torques = distance * np.repeat(directions, repeats, axis=0)
    return subject.exert("reaches", torques, _reach_and_hold(), electrodes, rate)


def maximal_efforts(subject: WristSubject, electrodes: ForearmElectrodes, rate: int = 1000) -> Recording:
    torques = np.array([subject.maximum(direction) * direction for direction in target_directions()])
    return subject.exert("maximal efforts", torques, _reach_and_hold(), electrodes, rate)


def _reach_and_hold() -> FloatArray:
    time = np.arange(round(2.5 * COMMAND_RATE)) / COMMAND_RATE
    return np.interp(time, [0.5, 0.7, 1.75, 1.9], [0, 1, 1, 0])


def flexions(subject: WristSubject, electrodes: ForearmElectrodes, rate: int = 1000) -> Recording:
    """Ziai and Menon: flexion and extension in turn, to the maximum, then thrice each to 50% and 25%."""
    directions = np.array([[1.0, 0.0], [-1.0, 0.0]])
    efforts = (1.0, 0.5, 0.5, 0.5, 0.25, 0.25, 0.25)
    torques = np.array([effort * subject.maximum(each) * each for effort in efforts for each in directions])
    time = np.arange(round(2.4 * COMMAND_RATE)) / COMMAND_RATE
    levels = np.sin(np.pi * np.clip((time - 0.2) / 2.0, 0, 1)) ** 2
    return subject.exert("flexions", torques, levels, electrodes, rate)
