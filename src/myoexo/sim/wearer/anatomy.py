"""The simulated wearer's muscle paths.

They are fitted to the same OpenSim tables as the estimator's limbs (Holzbaur, Murray and Delp 2005), with
polynomials of their own, and each wearer departs from them at random. So the estimator starts nearer to this
anatomy than to a person's, and scores on simulated wearers are optimistic.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError
from myoexo.files import shipped
from myoexo.files.documents import read_document

JOINTS = ("shoulder", "elbow")
ELBOW_FLEXORS = ("BIClong", "BICshort", "BRA", "BRD")
ELBOW_EXTENSORS = ("TRIlong", "TRIlat", "TRImed")
SHOULDER_LIFTERS = ("DELT1", "DELT2")


@cache
def reference_anatomy() -> dict[str, Any]:
    """The fitted numbers of a 75 kg adult."""
    path = shipped("config/wearer/anatomy.yaml")
    anatomy = read_document(path)
    if anatomy.get("version") != 1:
        raise MyoexoError(f"{path} is not of version 1; run scripts/fit_wearer_anatomy.py")
    return anatomy


def muscle_names() -> tuple[str, ...]:
    return tuple(reference_anatomy()["muscles"])


def muscle_column(key: str) -> FloatArray:
    """One parameter of every muscle."""
    return np.array([muscle[key] for muscle in reference_anatomy()["muscles"].values()])


@dataclass(frozen=True)
class MusclePose:
    """Every muscle in one pose.

    Attributes:
        moment_arms: (joints, muscles), m, flexion positive.
        lengths: Of muscle and tendon together, m.
    """

    moment_arms: FloatArray
    lengths: FloatArray


class MusclePaths:
    """r = polynomial of the joint's angle, and length = length₀ − Σ ∫ r dq.

    Args:
        leverage: (joints, muscles) factors on the reference moment arms.
    """

    def __init__(self, leverage: FloatArray | float = 1.0) -> None:
        arms = np.stack([muscle_column(joint) for joint in JOINTS]) * np.asarray(leverage)[..., None]
        _, muscles, terms = arms.shape
        self._ranges = [reference_anatomy()["angles"][joint] for joint in JOINTS]
        self._powers = np.arange(terms + 1)
        # One product with the angles' powers gives both moment arms and the length.
        table = np.zeros((3, muscles, len(JOINTS), terms + 1))
        for joint, coefficients in enumerate(arms):
            table[joint, :, joint, :-1] = coefficients
            table[2, :, joint, 1:] = -coefficients / self._powers[1:]
        table[2, :, 0, 0] = muscle_column("length")
        self._table = table.reshape(3 * muscles, -1)

    def at(self, shoulder: float, elbow: float) -> MusclePose:
        """Beyond the tables, where polynomials run wild, the nearest tabulated pose stands in."""
        (shoulder_low, shoulder_high), (elbow_low, elbow_high) = self._ranges
        angles = [[min(max(shoulder, shoulder_low), shoulder_high)], [min(max(elbow, elbow_low), elbow_high)]]
        values = (self._table @ np.power(angles, self._powers).ravel()).reshape(3, -1)
        return MusclePose(values[:2], values[2])
