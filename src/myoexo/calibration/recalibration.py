"""Quick recalibration: keep a wearer's model and refit only the gain of each electrode."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.optimize import least_squares

from myoexo.arrays import FloatArray
from myoexo.emg.envelope import normalise
from myoexo.errors import MyoexoError
from myoexo.estimators.model import TorqueModel
from myoexo.estimators.muscle_model import MuscleModel
from myoexo.estimators.profile import Parameter, PoseGains, Profile
from myoexo.methods.common.training import SAME_POSE, TrainingSet, held_poses, training_set
from myoexo.methods.motion.model import MotionModel
from myoexo.progress import Progress, no_progress
from myoexo.recordings.recording import Recording

GAIN_RANGE = (0.125, 8.0)
# A channel that the data say little about keeps its gain: a factor of e costs this much R².
_PRIOR_WEIGHT = 2e-3
_STRIDE = 10  # rows, for a model without memory

_GAIN = "electrode gain"
_WithOffsets = MuscleModel | MotionModel


class GainProblem:
    """`known` holds the apparent gains of calibrated poses, which are no change at the electrode."""

    def __init__(self, training: TrainingSet, model: TorqueModel, known: Sequence[PoseGains] = ()) -> None:
        signal_map, stretches = training.signal_map, training.stretches
        self._model, self._layout, self._mixing = model, signal_map.layout, signal_map.mixing()
        self._has_angles = bool(signal_map.joints)
        self._function = model.function(self._layout, stretches[0].amplitude.rate)
        rows = slice(None, None, 1 if self._function.has_memory else _STRIDE)
        parts = [
            (training.smoothed(s)[rows].copy(), s.angles[rows], s.targets[rows], s.trial[rows])
            for s in stretches
        ]
        self._amplitude, self.angles, self._measured, self.trial = map(
            np.concatenate, zip(*parts, strict=True)
        )
        self._edges = np.cumsum([len(part[0]) for part in parts])[:-1]
        self._rates = [stretch.amplitude.rate for stretch in stretches]
        self._mvc = np.tile(training.mvc, (len(self.trial), 1))
        for pose in known:
            self._mvc[np.abs(self.angles - pose.angles).max(axis=1) < SAME_POSE] = training.mvc * pose.gains
        # An untared sensor's zero drifts too, and must not be mistaken for a gain.
        self.tares = signal_map.limb.offset and isinstance(model, _WithOffsets)

    def errors(self, gains: FloatArray, rows: slice | np.ndarray = slice(None)) -> FloatArray:
        """Predicted minus measured: (rows, outputs)."""
        if not self._function.has_memory:
            excitation = normalise(self._amplitude[rows], self._mvc[rows] * gains) @ self._mixing
            return np.subtract(*self._function(excitation, self.angles[rows])) - self._measured[rows]
        excitation = normalise(self._amplitude, self._mvc * gains) @ self._mixing
        parts = zip(
            self._rates, np.split(excitation, self._edges), np.split(self.angles, self._edges), strict=True
        )
        torques = [np.subtract(*self._model.function(self._layout, rate)(*inputs)) for rate, *inputs in parts]
        return (np.concatenate(torques) - self._measured)[rows]

    def rms_errors(self) -> dict[str, float]:
        """By output, with the gains as they are."""
        rms = np.sqrt(np.mean(np.square(self.errors(np.ones(len(self._mixing)))), axis=0))
        return dict(zip(self._layout.outputs, rms.tolist(), strict=True))

    def apparent_gains(self) -> tuple[PoseGains, ...]:
        """The gains that each pose would suggest alone: the model's own error there."""
        if not self._has_angles or self._function.has_memory:
            return ()
        pose_of_row, poses = held_poses(self.angles, self.trial)
        return tuple(
            PoseGains(angles=tuple(angles), gains=tuple(self.solve(pose_of_row == index)))
            for index, angles in enumerate(poses if len(poses) > 1 else ())
        )

    def solve(self, rows: slice | np.ndarray = slice(None), progress: Progress = no_progress) -> FloatArray:
        measured = self._measured[rows]
        spread = np.maximum(np.std(measured, axis=0), 0.1 * np.std(self._measured, axis=0))

        def residuals(log_gains: FloatArray) -> FloatArray:
            progress(0.5)
            error = self.errors(np.exp(log_gains), rows)
            error = (error - self.tares * error.mean(axis=0)) / (spread * np.sqrt(len(measured)))
            return np.concatenate([error.ravel(), np.sqrt(_PRIOR_WEIGHT) * log_gains])

        start = np.zeros(len(self._mixing))
        return np.exp(least_squares(residuals, start, bounds=tuple(np.log(GAIN_RANGE)), ftol=1e-4).x)


def recalibrate(
    profile: Profile, recordings: Sequence[Recording], progress: Progress = no_progress
) -> Profile:
    """A copy of `profile` for today's electrodes, from about 20 s of effort in every direction."""
    signal_map, training = profile.wiring, training_set(profile, recordings)
    problem = GainProblem(training, profile.model, profile.pose_gains)
    gains, (low, high) = problem.solve(progress=progress), GAIN_RANGE
    if np.isclose(gains, low, rtol=0.01).all() or np.isclose(gains, high, rtol=0.01).all():
        raise MyoexoError(
            f"every channel changed more than {high:g} times: check the unit, or calibrate anew"
        )
    model = profile.model
    if problem.tares and isinstance(model, _WithOffsets):
        model = _shifted(
            model, dict(zip(signal_map.outputs, -problem.errors(gains).mean(axis=0), strict=True))
        )
    fitted = [
        Parameter(output="all", name=f"{channel} {_GAIN}", value=gain, default=1.0, low=low, high=high)
        for channel, gain in zip(signal_map.channels, gains, strict=True)
    ]
    # One pose understates the error over the workspace, so it can only raise an error that is known.
    today = GainProblem(replace(training, mvc=gains * training.mvc), model).rms_errors()
    return profile.changed(
        mvc=tuple(gains * profile.mvc),
        rest=tuple(gains * profile.rest),
        model=model,
        torque_error={output: max(error, today[output]) for output, error in profile.torque_error.items()},
        parameters=(*fitted, *(each for each in profile.parameters if not each.name.endswith(_GAIN))),
    )


def _shifted(model: _WithOffsets, shifts: dict[str, float]) -> TorqueModel:
    outputs = {name: own.changed(offset=own.offset + shifts[name]) for name, own in model.outputs.items()}
    return model.changed(outputs=outputs)
