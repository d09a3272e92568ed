"""The region that a profile was calibrated in: the lowest and the highest angle of each measured joint."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import scipy
from numpy.typing import NDArray

from myoexo.arrays import FloatArray
from myoexo.estimators.signal_map import SignalMap
from myoexo.recordings.recording import Recording

Region = Mapping[str, tuple[float, float]]

TOLERANCE = math.radians(10.0)  # another repetition of a calibrated movement is no cause for a warning
_RATE = 50.0  # Hz
_GLITCH = 0.12  # s; a median takes out every excursion this short, however many there are
_LEAST_STAY = 0.5  # s in all, at or beyond an end of the region
_LEAST_SHARE = 0.05  # of the data, in place of that where they are short


def region_of_recordings(recordings: Sequence[Recording], signal_map: SignalMap) -> Region:
    """A limb without joints takes no angles, but its gains hold only near those that were recorded."""
    joints = signal_map.joints if signal_map.limb.joints else recordings[0].names("angle")
    region = {}
    for joint in joints:
        parts = [_recorded_angle(recording, joint) for recording in recordings]
        steady = [_steady(part, each.rate) for part, each in zip(parts, recordings, strict=True) if len(part)]
        if len(steady) == len(recordings):
            angles = np.sort(np.concatenate(steady)).clip(-2 * np.pi, 2 * np.pi)
            spare = int(min(_LEAST_STAY * _RATE, _LEAST_SHARE * len(angles)))
            region[joint] = (float(angles[spare]), float(angles[-1 - spare]))
    return region


def region_of_poses(poses: Sequence[Sequence[float]], signal_map: SignalMap) -> Region:
    """`poses` have an angle for each of the limb's joints, measured or not."""
    by_joint = zip(signal_map.limb.joints, zip(*poses, strict=False), strict=False)
    return {joint: (min(angles), max(angles)) for joint, angles in by_joint if joint in signal_map.joints}


def rows_outside(region: Region, recording: Recording) -> NDArray[np.bool_]:
    """Whether each row has an angle more than 10° outside the region."""
    outside = np.zeros(len(recording), dtype=bool)
    for joint, (low, high) in region.items():
        if (angle := _column(recording, joint)) is not None:
            outside |= (angle < low - TOLERANCE) | (angle > high + TOLERANCE)
    return outside


def region_warnings(region: Region, recordings: Sequence[Recording]) -> list[str]:
    """One line for each recording that has rows outside the region."""
    warnings = []
    for recording in recordings:
        if count := int(rows_outside(region, recording).sum()):
            joints = [
                f"{joint} {span_in_degrees(angle.min(), angle.max())}, calibrated {span_in_degrees(*ends)}"
                for joint, ends in region.items()
                if rows_outside({joint: ends}, recording).any()
                and len(angle := _recorded_angle(recording, joint))
            ]
            warnings.append(
                f"{recording.name}: {count} of {len(recording)} rows are outside the calibrated region "
                f"({'; '.join(joints)}); their torque may be far off, so calibrate in those poses too"
            )
    return warnings


def _column(recording: Recording, joint: str) -> FloatArray | None:
    """Not by `find`, whose question about an angle must not stop a profile that takes none."""
    name = f"angle_{joint}"
    return recording.columns.get(name if name in recording.columns else recording.synonyms.get(name, ""))


def _recorded_angle(recording: Recording, joint: str) -> FloatArray:
    angle = _column(recording, joint)
    return np.empty(0) if angle is None else angle[np.isfinite(angle)]


def _steady(angle: FloatArray, rate: float) -> FloatArray:
    rows = np.arange(0, len(angle), rate / _RATE).astype(int).clip(max=len(angle) - 1)
    return np.asarray(
        scipy.ndimage.median_filter(angle[rows], size=2 * round(_GLITCH * _RATE) + 1, mode="mirror")
    )


def span_in_degrees(low: float, high: float) -> str:
    return " to ".join(dict.fromkeys(f"{round(math.degrees(end))}°" for end in (low, high)))
