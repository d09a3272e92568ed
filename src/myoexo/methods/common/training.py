"""Recordings made ready for a fit, and their trials and poses."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np
from scipy.ndimage import median_filter

from myoexo.arrays import FloatArray, IntArray
from myoexo.emg.envelope import EnvelopeSettings, Smoother, normalise, smooth_backwards
from myoexo.emg.levels import block_means
from myoexo.errors import MyoexoError
from myoexo.estimators.amplitude import Amplitude, rectify
from myoexo.estimators.model import Layout
from myoexo.estimators.profile import Profile
from myoexo.estimators.signal_map import SignalMap
from myoexo.recordings.recording import Recording

_LEAST_TRAINING = 1.0  # s

SAME_POSE = np.radians(6.0)


@dataclass(frozen=True)
class Stretch:
    """Signals on the time base of `amplitude`. `trial` is unique across the training set."""

    amplitude: Amplitude
    angles: FloatArray
    targets: FloatArray
    trial: IntArray


@dataclass(frozen=True)
class Samples:
    """Rows for a fit without memory: (rows, inputs), (rows, the limb's joints), (rows, outputs), (rows,)."""

    excitation: FloatArray
    angles: FloatArray
    targets: FloatArray
    trial: IntArray

    def __len__(self) -> int:
        return len(self.trial)

    def take(self, rows: slice | np.ndarray) -> "Samples":
        return Samples(*(getattr(self, field.name)[rows] for field in fields(self)))


def trial_numbers(recordings: Sequence[Recording]) -> list[IntArray]:
    """Each row's trial, numbered across the recordings. A recording without trials is one trial."""
    numbers, so_far = [], 0
    for recording in recordings:
        labels = np.zeros(len(recording), dtype=int) if recording.trial is None else recording.trial
        numbers.append(so_far + np.unique(labels, return_inverse=True)[1])
        so_far = numbers[-1].max() + 1
    return numbers


def held_poses(angles: FloatArray, trial: IntArray) -> tuple[IntArray, list[FloatArray]]:
    """Each row's pose, or -1 in a trial with movement; and the angles of each pose."""
    pose_of_row, poses = np.full(len(trial), -1), list[FloatArray]()
    for label in np.unique(trial) if angles.shape[1] else ():
        rows = trial == label
        low, middle, high = np.percentile(angles[rows], [5, 50, 95], axis=0)
        if (high - low).max() > SAME_POSE:
            continue
        near = [index for index, pose in enumerate(poses) if np.abs(pose - middle).max() < SAME_POSE]
        if not near:
            poses.append(middle)
        pose_of_row[rows] = near[0] if near else len(poses) - 1
    return pose_of_row, poses


def make_stretches(
    recordings: Sequence[Recording], signal_map: SignalMap, envelope: EnvelopeSettings
) -> list[Stretch]:
    stretches = []
    for recording, trial in zip(recordings, trial_numbers(recordings), strict=True):
        angles, targets = recording.signals("angle", signal_map.joints), signal_map.measured(recording)
        if not (np.isfinite(angles).all() and np.isfinite(targets).all()):
            raise MyoexoError(f"{recording.name} has an angle or a target that is not finite")
        for amplitude in rectify(recording, signal_map.channels, envelope):
            rows, block = amplitude.rows, amplitude.block
            stretches.append(
                Stretch(
                    amplitude,
                    signal_map.limb_angles(block_means(angles[rows], block)),
                    _without_spikes(block_means(targets[rows], block)),
                    trial[rows][::block][: len(amplitude.values)],
                )
            )
    if (seconds := _duration(stretches)) < _LEAST_TRAINING:
        raise MyoexoError(f"calibration needs {_LEAST_TRAINING:g} s of data or more, not {seconds:.2g} s")
    spread = np.ptp(np.concatenate([stretch.targets for stretch in stretches]), axis=0)
    for output in np.array(signal_map.outputs)[spread == 0]:
        raise MyoexoError(
            f"{output} never changes in the training data: check the sensor or name another --target"
        )
    return stretches


def _duration(stretches: Sequence[Stretch]) -> float:
    return sum(len(stretch.trial) / stretch.amplitude.rate for stretch in stretches)


def _without_spikes(targets: FloatArray) -> FloatArray:
    """A limb cannot cross half of its torque range and return within 30 ms; a sensor's glitch can."""
    around = np.column_stack([median_filter(column, size=13, mode="mirror") for column in targets.T])
    return np.where(np.abs(targets - around) > 0.5 * np.ptp(around, axis=0), around, targets)


@dataclass(frozen=True)
class TrainingSet:
    """`envelope` holds the filters that a fit starts from; `mvc` is by channel."""

    signal_map: SignalMap
    envelope: EnvelopeSettings
    mvc: FloatArray
    mvc_measured: bool
    stretches: Sequence[Stretch]

    @property
    def layout(self) -> Layout:
        return self.signal_map.layout

    @property
    def duration(self) -> float:
        return _duration(self.stretches)

    def excitation(self, stretch: Stretch, envelope: EnvelopeSettings | None = None) -> FloatArray:
        """(rows, inputs) at the stretch's rate, as the live estimator would see it."""
        return normalise(self.smoothed(stretch, envelope), self.mvc) @ self.signal_map.mixing()

    def smoothed(self, stretch: Stretch, envelope: EnvelopeSettings | None = None) -> FloatArray:
        """(rows, channels) after the low-pass and the delay, in the EMG's unit."""
        envelope, amplitude = envelope or self.envelope, stretch.amplitude
        if envelope.zero_lag:
            backwards = smooth_backwards(amplitude.values, envelope.low_pass, amplitude.rate)
            amplitude = replace(amplitude, values=backwards)
        # Two whole-sample delays are blended, so that a fit can differentiate by the delay.
        whole, fraction = divmod(envelope.delay * amplitude.rate, 1)
        smooth = Smoother(envelope.low_pass, whole / amplitude.rate, amplitude.rate, len(self.mvc))(
            amplitude.values
        )
        smooth[1:] += fraction * (smooth[:-1] - smooth[1:])
        return smooth

    def samples(
        self, envelope: EnvelopeSettings | None = None, *, rate: float = 50.0, most: int = 20000
    ) -> Samples:
        """Evenly spaced rows, `rate` a second or fewer if that would give more than `most`."""
        rate = min(rate, most / self.duration)
        parts = []
        for stretch in self.stretches:
            stride = max(1, round(stretch.amplitude.rate / rate))
            rows = slice(stride // 2, None, stride)
            signals = (self.excitation(stretch, envelope), stretch.angles, stretch.targets, stretch.trial)
            parts.append([signal[rows].copy() for signal in signals])
        return Samples(*(np.concatenate(column) for column in zip(*parts, strict=True)))


def training_set(profile: Profile, recordings: Sequence[Recording]) -> TrainingSet:
    """Recordings as an existing profile sees them."""
    stretches = make_stretches(recordings, profile.wiring, profile.envelope)
    return TrainingSet(
        profile.wiring, profile.envelope, np.array(profile.mvc), profile.mvc_measured, stretches
    )
