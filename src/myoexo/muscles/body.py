"""The wearer's size and the weight of the limb: equation 6 of Buongiorno et al. 2018."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.settings import Settings, setting

GRAVITY = 9.81  # m/s²
GRIP_FRACTION = 0.8  # of the length from elbow to fingertip, where a closed hand holds a handle


class Body(Settings):
    mass: float = setting(75.0, "Body mass.", unit="kg", low=10, high=300)
    upper_arm: float = setting(0.31, "Shoulder to elbow.", unit="m", low=0.1, high=0.6)
    forearm: float = setting(0.45, "Elbow to fingertip.", unit="m", low=0.15, high=0.8)


class Segment(Settings):
    """One link of a chain in the vertical plane, which hangs straight down at zero angles."""

    name: Literal["upper_arm", "forearm"] = setting(..., "The body measure that is its length.")
    joint: str = setting(..., "The joint at its upper end.")
    mass_fraction: float = setting(..., "Its share of the body mass.", low=0, high=1)


def segment_inclinations(segments: Sequence[Segment], joints: Sequence[str]) -> FloatArray:
    """The (joints, segments) matrix that sums joint angles to each segment's angle from the vertical."""
    chain = [segment.joint for segment in segments]
    sums = [[joint in chain[: index + 1] for index in range(len(chain))] for joint in joints]
    return np.array(sums, dtype=float).reshape(len(joints), len(chain))


def weight_moments(segments: Sequence[Segment], body: Body, joint: str) -> dict[str, FloatArray]:
    """For each segment that `joint` carries, its weight's torque as factors of sin(inclinations).

    Each segment's centre of mass is at its middle, as in the paper.
    """
    chain = [segment.joint for segment in segments]
    if joint not in chain:
        return {}
    first = chain.index(joint)
    lengths = np.array([getattr(body, segment.name) for segment in segments])
    moments: dict[str, FloatArray] = {}
    for index, segment in enumerate(segments[first:], first):
        levers = np.zeros(len(segments))
        levers[first:index] = lengths[first:index]
        levers[index] = lengths[index] / 2
        moments[segment.name] = GRAVITY * body.mass * segment.mass_fraction * levers
    return moments


def total_weight_moments(segments: Sequence[Segment], body: Body, joints: Sequence[str]) -> FloatArray:
    """The (segments, joints) matrix that takes sin(inclinations) to the torques that hold the limb up."""
    totals = np.zeros((len(segments), len(joints)))
    for index, joint in enumerate(joints):
        totals[:, index] = sum(weight_moments(segments, body, joint).values())
    return totals


def carrying_torques(
    segments: Sequence[Segment],
    body: Body,
    load: float,
    grip: float,
    angles: FloatArray,
    speeds: FloatArray,
    accelerations: FloatArray,
) -> FloatArray:
    """The (rows, segments) torques that move the limb and hold a load, without the limb's own weight.

        Qᵢ = Σⱼ Mᵢⱼ · (φ̈ⱼ cos(φᵢ − φⱼ) + φ̇ⱼ² sin(φᵢ − φⱼ)) + load · g · lᵢ · sin φᵢ

    φ are the inclinations, l the load's lever on each segment, and M = Σ mass · lever · leverᵀ with each
    segment a uniform rod. A joint's torque is the sum of Q over the segments that it carries.

    Args:
        load: kg, a point `grip` metres along the last segment.
    """
    lengths = np.array([getattr(body, segment.name) for segment in segments])
    masses = body.mass * np.array([segment.mass_fraction for segment in segments])
    to_centres = np.tril(np.tile(lengths, (len(lengths), 1))) - np.diag(lengths / 2)
    to_load = np.append(lengths[:-1], grip)
    inertia = to_centres.T * masses @ to_centres + np.diag(masses * lengths**2 / 12)
    inertia += load * np.outer(to_load, to_load)
    inclination, turning, speeding_up = (np.cumsum(each, axis=1) for each in (angles, speeds, accelerations))
    between = inclination[:, :, None] - inclination[:, None, :]
    coupling = speeding_up[:, None] * np.cos(between) + turning[:, None] ** 2 * np.sin(between)
    forces = (inertia * coupling).sum(axis=2) + load * GRAVITY * to_load * np.sin(inclination)
    return np.cumsum(forces[:, ::-1], axis=1)[:, ::-1]
