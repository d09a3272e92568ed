"""Recordings made ready for a fit.

EMG is rectified at its own rate by the live filters, then averaged down to about 200 Hz, far above
anything that the envelope's low-pass lets through. Fits then cost the same at any sampling rate.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np
from scipy.ndimage import median_filter

from myoexo.arrays import FloatArray, IntArray
from myoexo.emg.envelope import EnvelopeSettings, Rectifier, Smoother, normalise
from myoexo.emg.levels import block_means, remove_spikes, window_levels
from myoexo.emg.zero_lag import smooth_backwards
from myoexo.errors import MyoexoError
from myoexo.estimators.wiring import Wiring
from myoexo.recordings.recording import Recording

_WORKING_RATE = 200.0  # Hz
_CHUNK_BLOCKS = 8192
_SHORTEST_STRETCH = 0.25  # s
_LEAST_TRAINING = 1.0  # s


@dataclass(frozen=True)
class Amplitude:
    """Rectified EMG of one unbroken stretch, as means of `block` rows, without spikes."""

    rows: slice
    block: int
    rate: float
    values: FloatArray
    spikes: int

    @property
    def levels(self) -> FloatArray:
        return window_levels(self.values, self.rate)


def rectify(
    recording: Recording,
    channels: Sequence[str],
    envelope: EnvelopeSettings,
    shortest: float = _SHORTEST_STRETCH,
) -> list[Amplitude]:
    """Each stretch that lasts at least `shortest` seconds."""
    rate, amplitudes = recording.rate, []
    block = max(1, min(int(rate / _WORKING_RATE), int(shortest * rate)))
    for rows in recording.stretches():
        try:
            rectifier = Rectifier(envelope, rate, len(channels))
        except MyoexoError as error:
            raise MyoexoError(f"{recording.name}: {error}") from None
        if rows.stop - rows.start < shortest * rate:
            continue
        stretch, chunk, parts = recording.rows(rows), block * _CHUNK_BLOCKS, []
        for start in range(0, len(stretch), chunk):
            raw = stretch.rows(slice(start, start + chunk)).signals("emg", channels)
            # Of a constant the high-pass leaves rounding errors, which a fit would amplify.
            varies = envelope.rectified | (raw != raw[0]).any(axis=0)
            parts.append(block_means(rectifier(raw), block) * varies)
        values = np.concatenate(parts)
        if not np.isfinite(values).all():
            raise MyoexoError(f"{recording.name} has EMG that is not finite")
        spikes = 0 if envelope.rectified else remove_spikes(values, rate / block)
        amplitudes.append(Amplitude(rows, block, rate / block, values, spikes))
    if not amplitudes:
        raise MyoexoError(f"{recording.name} is too short: it needs {shortest} s without a gap")
    return amplitudes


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


def make_stretches(
    recordings: Sequence[Recording], wiring: Wiring, envelope: EnvelopeSettings
) -> list[Stretch]:
    stretches = []
    for recording, trial in zip(recordings, trial_numbers(recordings), strict=True):
        angles, targets = recording.signals("angle", wiring.joints), recording.table(wiring.outputs)
        if not (np.isfinite(angles).all() and np.isfinite(targets).all()):
            raise MyoexoError(f"{recording.name} has an angle or a target that is not finite")
        for amplitude in rectify(recording, wiring.channels, envelope):
            rows, block = amplitude.rows, amplitude.block
            stretches.append(
                Stretch(
                    amplitude,
                    wiring.limb_angles(block_means(angles[rows], block)),
                    _without_spikes(block_means(targets[rows], block)),
                    trial[rows][::block][: len(amplitude.values)],
                )
            )
    if (seconds := _duration(stretches)) < _LEAST_TRAINING:
        raise MyoexoError(f"calibration needs {_LEAST_TRAINING:g} s of data or more, not {seconds:.2g} s")
    spread = np.ptp(np.concatenate([stretch.targets for stretch in stretches]), axis=0)
    for output in np.array(wiring.outputs)[spread == 0]:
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

    wiring: Wiring
    envelope: EnvelopeSettings
    mvc: FloatArray
    mvc_measured: bool
    stretches: Sequence[Stretch]

    @property
    def duration(self) -> float:
        return _duration(self.stretches)

    def excitation(self, stretch: Stretch, envelope: EnvelopeSettings | None = None) -> FloatArray:
        """(rows, inputs) at the stretch's rate, as the live estimator would see it."""
        return normalise(self.smoothed(stretch, envelope), self.mvc) @ self.wiring.mixing()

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
