"""The baseline that EMG has to beat: torque as a smooth function of the angles alone."""

from collections.abc import Sequence
from typing import Self

import numpy as np
import scipy
from pydantic import NonNegativeFloat, model_validator

from myoexo.arrays import FloatArray
from myoexo.estimators.model import Matrix, Vector, checked_array
from myoexo.estimators.signal_map import SignalMap
from myoexo.recordings.recording import Recording
from myoexo.settings import Settings, setting

_BUMP_WIDTH = 0.35  # rad; a standard deviation, and the least distance between two centres
_MOST_BUMPS = 60
_BUMP_HEIGHT = 0.3  # beside a sine's, so that a trend is explained as weight before it is as bumps
_SMOOTHING = 0.08  # s; a standard deviation, for speed and acceleration
_USUAL_SPEED, _USUAL_ACCELERATION = 2.0, 8.0  # rad/s, rad/s²; their features saturate beyond these
_MOST_ROWS = 4000
_INDEPENDENT_RATE = 1.0  # errors a second: each lasts about as long as an effort
_LEAST_UNEXPLAINED = 1e-3
_RIDGE = 1e-3
_CHUNK = 32768  # rows; bounds the memory that a long recording needs


class PoseCurve(Settings):
    mean: float = setting(..., "The prediction where the angles are not known.")
    constant: float = setting(..., "Added to the weighted features.")
    weights: Vector = setting(..., "Of the sines, the cosines, the bumps, the speeds and the accelerations.")


class AnglesOnly(Settings):
    """Ridge regression on the sine and cosine of each segment's inclination, Gaussian bumps, and movement.

    The first two hold any weight exactly. All are bounded, so the prediction is too, in any pose.
    """

    joints: tuple[str, ...] = setting(..., "The angles that it reads, from the trunk out.")
    centres: Matrix = setting(..., "The pose of each bump.", unit="rad")
    outputs: dict[str, PoseCurve] = setting(..., "By the name of the predicted column.")
    mean_excitation: dict[str, NonNegativeFloat] = setting(..., "Each channel's, in the training data.")

    @model_validator(mode="after")
    def _check_sizes(self) -> Self:
        checked_array("centres", self.centres, len(self.centres), len(self.joints))
        for curve in self.outputs.values():
            checked_array("weights", curve.weights, 4 * len(self.joints) + len(self.centres))
        return self

    def check_names(self, wiring: SignalMap) -> None:
        if (set(self.outputs), set(self.mean_excitation)) != (set(wiring.outputs), set(wiring.channels)):
            raise ValueError("angles_only must name the profile's outputs and channels; or take it out")

    @classmethod
    def fit(cls, wiring: SignalMap, recordings: Sequence[Recording], mean_excitation: FloatArray) -> Self:
        """For a limb model without joints, it takes the angles that all of the recordings have."""
        joints = wiring.joints or tuple(
            joint
            for joint in recordings[0].names("angle")
            if all(_has_angle(each, joint) for each in recordings)
        )
        stride = 1 + sum(map(len, recordings)) // _MOST_ROWS
        thinned = [each.rows(slice(None, None, stride)) for each in recordings]
        angles = np.concatenate([each.signals("angle", joints) for each in thinned])
        targets = np.concatenate([wiring.measured(each) for each in thinned])
        centres = _spread_poses(angles)
        movement = np.concatenate([_movement(each, joints)[::stride] for each in recordings])
        features = np.hstack([_features(angles, centres), movement])
        independent = _INDEPENDENT_RATE * sum(len(each) / each.rate for each in recordings)
        curves = [_ridge(features, target, independent) for target in targets.T]
        return cls(
            joints=joints,
            centres=tuple(map(tuple, centres.tolist())),
            outputs=dict(zip(wiring.outputs, curves, strict=True)),
            mean_excitation=dict(zip(wiring.channels, mean_excitation.tolist(), strict=True)),
        )

    def predict(self, recording: Recording, outputs: Sequence[str]) -> FloatArray:
        """(rows, outputs). For a recording without the angles, it is the training data's mean."""
        curves = [self.outputs[name] for name in outputs]
        predicted = np.tile([curve.mean for curve in curves], (len(recording), 1))
        if self.joints and all(_has_angle(recording, joint) for joint in self.joints):
            angles = recording.signals("angle", self.joints)
            movement = _movement(recording, self.joints)
            centres = np.reshape(self.centres, (-1, len(self.joints)))
            weights = np.transpose([curve.weights for curve in curves])
            for start in range(0, len(angles), _CHUNK):
                rows = slice(start, start + _CHUNK)
                predicted[rows] = np.hstack([_features(angles[rows], centres), movement[rows]]) @ weights
            predicted += [curve.constant for curve in curves]
        return predicted


def without_pose(signals: FloatArray, angles: FloatArray) -> FloatArray:
    """What is left of (rows, signals) when a smooth function of the pose is taken out of each."""
    features = _features(angles, _spread_poses(angles))
    design, centred = features - features.mean(axis=0), signals - signals.mean(axis=0)
    gram = design.T @ design + _RIDGE * len(design) * np.eye(design.shape[1])
    return centred - design @ np.linalg.solve(gram, design.T @ centred)


def _has_angle(recording: Recording, joint: str) -> bool:
    """A profile that reads no angles must not be stopped by a missing or a broken one."""
    name = f"angle_{joint}"
    is_there = name in recording.columns or (name in recording.synonyms and name not in recording.questions)
    return is_there and bool(np.isfinite(recording.table([name])).all())


def _features(angles: FloatArray, centres: FloatArray) -> FloatArray:
    inclinations = np.cumsum(angles, axis=1)
    bumps = _BUMP_HEIGHT * np.exp(
        scipy.spatial.distance.cdist(angles, centres, "sqeuclidean") * (-0.5 / _BUMP_WIDTH**2)
    )
    return np.hstack([np.sin(inclinations), np.cos(inclinations), bumps])


def _movement(recording: Recording, joints: Sequence[str]) -> FloatArray:
    """Each joint's speed, then its acceleration, between −1 and 1. A baseline may look ahead."""
    angles, rate = recording.signals("angle", joints), recording.rate
    stride = max(1, int(rate * _SMOOTHING / 4))
    movement = np.zeros((len(angles), 2 * len(joints)))
    for rows in recording.stretches():
        if len(thinned := angles[rows][::stride]) > 1 and joints:
            smooth = scipy.ndimage.gaussian_filter1d(
                thinned, _SMOOTHING * rate / stride, axis=0, mode="nearest"
            )
            speed = np.gradient(smooth, stride / rate, axis=0)
            both = np.hstack(
                [speed / _USUAL_SPEED, np.gradient(speed, stride / rate, axis=0) / _USUAL_ACCELERATION]
            )
            movement[rows] = np.tanh(both).repeat(stride, axis=0)[: rows.stop - rows.start]
    return movement


def _spread_poses(angles: FloatArray) -> FloatArray:
    """Each is the pose farthest from those before it, until all are near one."""
    rows: list[int] = []
    distance = np.full(len(angles), np.inf)
    while angles.size and len(rows) < _MOST_BUMPS and distance.max() > _BUMP_WIDTH:
        rows.append(int(distance.argmax()))
        distance = np.minimum(distance, np.linalg.norm(angles - angles[rows[-1]], axis=1))
    return angles[rows]


def _ridge(features: FloatArray, target: FloatArray, independent: float) -> PoseCurve:
    """The most probable weights, if each is about the target's size and the noise is what they leave."""
    typical, mean = features.mean(axis=0), float(target.mean())
    design, centred = features - typical, target - mean
    gram, moments = design.T @ design / len(target), centred @ design / len(target)
    unexplained = 1.0
    for _ in range(3):
        weights = np.linalg.solve(gram + unexplained / independent * np.eye(len(gram)), moments)
        share = np.var(centred - design @ weights) / (np.var(centred) or 1.0)
        unexplained = max(float(share), _LEAST_UNEXPLAINED)
    return PoseCurve(mean=mean, constant=mean - float(typical @ weights), weights=tuple(weights.tolist()))
