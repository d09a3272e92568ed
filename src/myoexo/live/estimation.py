"""From EMG blocks to joint torques, or to the reason why there are none. It reads no clock."""

import math
from typing import NamedTuple

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.estimators.profile import Profile
from myoexo.live.joint_drive import JointDrive
from myoexo.live.profile_stream import ProfileStream
from myoexo.live.settings import EstimatorSettings
from myoexo.recordings.emg_table import EmgTable


class Estimate(NamedTuple):
    """For the shoulder and the elbow, as of the EMG sample at `stamp`."""

    stamp: float
    angles: FloatArray
    muscle: FloatArray
    weight: FloatArray
    stiffness: FloatArray | None

    @property
    def net(self) -> FloatArray:
        """What the wearer applies to the robot."""
        return self.muscle - self.weight


class Estimation(ProfileStream):
    """`problem` is empty exactly while `step` gives estimates: doubtful EMG must never read as a torque."""

    def __init__(self, settings: EstimatorSettings, *, simulated: bool) -> None:
        super().__init__(settings.anticipation)
        self._settings, self._simulated = settings, simulated
        self.recorded_angles: dict[str, float] = {}  # replayed EMG means a torque only in its own posture
        self.drive: JointDrive | None = None
        self._angles = np.zeros(2)  # the last known, so that the filters run on without the robot

    def set_profile(self, profile: Profile | None) -> None:
        self.drive = JointDrive(profile, self._settings, simulated=self._simulated) if profile else None
        super().set_profile(profile)

    def step(self, table: EmgTable, angles: FloatArray | None) -> Estimate | None:
        """`angles` are the shoulder's and the elbow's, or None if no fresh ones are known."""
        samples = self._admit(table)
        if not (self.estimator and self.monitor and self.drive):
            self.problem = self._mismatch
            return None
        if angles is not None:
            self._angles = angles
        estimator, drive = self.estimator, self.drive
        posture = self._angles[drive.angles]
        if self.recorded_angles:
            posture[:] = list(map(self.recorded_angles.get, estimator.joints, posture))
        estimator.step(samples, posture)
        muscle, weight = estimator.muscle_torque.dot(drive.muscle), estimator.weight_torque.dot(drive.weight)
        self.problem = "the estimator gets no joint states" if angles is None else self._signal_problem
        if not (self.problem or math.isfinite(sum(muscle.tolist(), sum(weight.tolist())))):
            self.problem = "the torque estimate is not finite"
        stiffness = None if estimator.stiffness is None else estimator.stiffness.dot(abs(drive.muscle))
        return None if self.problem else Estimate(table.stamp, self._angles, muscle, weight, stiffness)
