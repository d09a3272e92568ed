"""The rows that the motion method fits: with the joints' speeds, and whether the limb was limp."""

from collections.abc import Callable

import numpy as np
from scipy.ndimage import maximum_filter1d, median_filter

from myoexo.arrays import BoolArray, FloatArray
from myoexo.emg.envelope import EnvelopeSettings
from myoexo.errors import MyoexoError
from myoexo.methods.common.training import Stretch, TrainingSet
from myoexo.methods.motion.joint_speed import JointSpeed
from myoexo.methods.motion.model import FADE_IN

_RATE = 20.0  # Hz
_MOST_ROWS = 3000
_GLITCH, _LEAP = 0.1, 0.3  # no joint goes this far (rad) and back in this time (s)

# A limb is limp while every channel stays this near its quietest level, for this long, after this smoothing.
_LIMP_LEVEL, _LIMP_TIME, _LIMP_LOW_PASS = 1.6, 0.5, 1.5
_QUIET_PERCENTILE = 3.0
_LEAST_EFFORT = 5.0  # times that level, in some channel; otherwise the quietest moments may be no rest
# To tell weight and passive torque, it must have been carried for this long (s) and this far (rad).
_LEAST_CARRIED = 5.0, 0.5


def _steady_angles(stretch: Stretch) -> FloatArray:
    """A sensor's glitch would stretch the pose basis, and ring in the speed."""
    size = 2 * round(_GLITCH * stretch.amplitude.rate) + 1
    around = np.column_stack([median_filter(column, size, mode="mirror") for column in stretch.angles.T])
    return np.where(np.abs(stretch.angles - around) > _LEAP, around, stretch.angles)


class Rows:
    """Evenly spaced, without the start of each stretch, where the filters have yet to fill.

    Attributes:
        angles, speeds: (rows, the limb's joints).
        ranges: (the limb's joints, 2), the lowest and the highest angle.
        targets: (rows, outputs).
        limp: No row is marked unless the limp limb was carried through a range.
    """

    def __init__(self, training: TrainingSet) -> None:
        self._training, self.rate = training, min(_RATE, _MOST_ROWS / training.duration)
        self.angles = self._gather(_steady_angles)
        self.targets = self._gather(lambda stretch: stretch.targets)
        if len(self.targets) < 2 or not np.ptp(self.targets, axis=0).all():
            raise MyoexoError(
                f"the motion method needs a torque that changes after each recording's first {FADE_IN:g} s"
            )
        self.speeds = self._gather(
            lambda own: JointSpeed(own.amplitude.rate, own.angles.shape[1])(_steady_angles(own))
        )
        self.ranges = np.percentile(self.angles, [0, 100], axis=0).T.clip(-2 * np.pi, 2 * np.pi)
        self.limp = self._limp()

    def excitation(self, envelope: EnvelopeSettings) -> FloatArray:
        return self._gather(lambda stretch: self._training.excitation(stretch, envelope))

    def _gather(self, signal: Callable[[Stretch], FloatArray]) -> FloatArray:
        parts = []
        for stretch in self._training.stretches:
            rate = stretch.amplitude.rate
            parts.append(signal(stretch)[round(FADE_IN * rate) :: max(1, round(rate / self.rate))])
        return np.concatenate(parts)

    def _limp(self) -> BoolArray:
        slow = self._training.envelope.changed(low_pass=_LIMP_LOW_PASS, delay=0.0)

        def loudest(stretch: Stretch) -> FloatArray:
            window = max(1, round(_LIMP_TIME * stretch.amplitude.rate))
            return maximum_filter1d(self._training.excitation(stretch, slow), window, axis=0)

        levels = self._gather(loudest)
        quiet = np.percentile(levels, _QUIET_PERCENTILE, axis=0)
        limp = (levels <= _LIMP_LEVEL * quiet).all(axis=1) & (levels > _LEAST_EFFORT * quiet).any()
        seconds, span = _LEAST_CARRIED
        return limp & (limp.sum() > seconds * self.rate and np.ptp(self.angles[limp], axis=0).max() > span)
