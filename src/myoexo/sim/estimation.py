"""The in-process loop's torque estimator. It is given a profile, EMG and angles, and never the wearer."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.calibration.profile import Profile
from myoexo.control.limits import profile_problem
from myoexo.emg.quality import SignalMonitor
from myoexo.estimators.estimator import Estimator
from myoexo.sim.anatomy import JOINTS


class LimbTorque(NamedTuple):
    """N·m at the shoulder and the elbow. Zero at a joint that the profile does not predict, so it holds."""

    muscle: FloatArray
    weight: FloatArray


class Estimation:
    """Picks a profile's channels and joints by name, and watches the signal."""

    def __init__(self, channels: Sequence[str], rate: float) -> None:
        self._channels, self._rate = tuple(channels), rate
        self.load(None, 0.0)

    def load(self, profile: Profile | None, anticipation: float) -> str:
        """Returns why the profile cannot drive the robot, or an empty string."""
        self.estimator: Estimator | None = None
        self.torque = LimbTorque(np.zeros(2), np.zeros(2))
        self.monitor = SignalMonitor(self._channels, self._rate)
        self._columns = np.arange(len(self._channels))
        if profile is None:
            return "no profile is loaded; calibrate first"
        if problem := profile_problem(profile.channels, self._channels):
            return problem
        self._to_limb = np.array([[name == f"torque_{j}" for j in JOINTS] for name in profile.outputs], float)
        if not (self._to_limb.any() and set(profile.joints) <= set(JOINTS)):
            return f"the profile predicts {', '.join(profile.outputs)}, not a shoulder or elbow torque"
        self._columns = np.array([self._channels.index(name) for name in profile.channels], int)
        self._joints = np.array([JOINTS.index(joint) for joint in profile.joints], int)
        self.monitor = SignalMonitor(profile.channels, self._rate, mvc=profile.mvc)
        self.estimator = profile.estimator(self._rate, anticipation)
        return ""

    def step(self, block: FloatArray, angles: FloatArray) -> LimbTorque:
        block = block.take(self._columns, axis=1)
        self.monitor.update(block)
        if estimator := self.estimator:
            estimator.step(block, angles[self._joints])
            parts = estimator.muscle_torque, estimator.weight_torque
            self.torque = LimbTorque(*(part.dot(self._to_limb) for part in parts))
        return self.torque
