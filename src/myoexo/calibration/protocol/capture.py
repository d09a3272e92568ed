"""A trial's recording: joined from the EMG and the robot's streams, and checked before it is kept."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.calibration.column_matching import arm_model_for
from myoexo.emg.quality import assess
from myoexo.errors import MyoexoError
from myoexo.muscles.limb import load_limb
from myoexo.recordings.emg_table import EmgTable
from myoexo.recordings.recording import Recording
from myoexo.robot.description import LIMB_JOINTS
from myoexo.robot.felt_force import felt_effort
from myoexo.robot.model import RobotModel

ROBOT_COLUMNS = ("angle_shoulder", "angle_elbow", "torque_shoulder", "torque_elbow", "force_x", "force_z")

DECIMALS = 6  # far finer than any sensor; more digits would keep the robot waiting while they are written


@dataclass(frozen=True)
class ArmSample:
    """The robot's view of the arm: (shoulder, elbow) in rad and N·m, handle force (forward, up) in N.

    A joint without a motor has no torque.
    """

    stamp: float
    angles: tuple[float, float]
    torques: tuple[float, float]
    force: tuple[float, float]

    @classmethod
    def measure(cls, robot: RobotModel, stamp: float, q: FloatArray, sensor: Sequence[float]) -> Self:
        """From the robot's joint positions and the reading of its handle's or its joints' sensors."""
        (at_shoulder, at_elbow), (forward, up) = (each.tolist() for each in felt_effort(robot, q, sensor))
        shoulder, elbow = map(float, robot.limb_angles(q))
        return cls(stamp, (shoulder, elbow), (at_shoulder, at_elbow), (forward, up))

    @property
    def values(self) -> tuple[float, ...]:
        return (*self.angles, *self.torques, *self.force)


class Capture:
    """The two streams may come from hosts whose clocks differ, so each is placed by its quickest arrival."""

    def __init__(self, joints: Sequence[str] = LIMB_JOINTS) -> None:
        """`joints` are those whose torque the robot measures."""
        self._joints = joints
        self._blocks: list[EmgTable] = []
        self._arm: list[ArmSample] = []
        self._emg_offset = self._arm_offset = np.inf

    def add_emg(self, now: float, block: EmgTable) -> None:
        if self._blocks:
            last = self._blocks[-1]
            if block.layout != last.layout or block.first_sample < last.first_sample + len(last.samples):
                raise MyoexoError("the EMG source restarted during the trial")
        self._blocks.append(block)
        self._emg_offset = min(self._emg_offset, now - block.stamp)

    def add_arm(self, now: float, sample: ArmSample) -> None:
        self._arm.append(sample)
        self._arm_offset = min(self._arm_offset, now - sample.stamp)

    def recording(self, name: str, *, with_arm: bool) -> Recording:
        """One row an EMG sample, timed by the source's counter, with the robot's values interpolated."""
        if not self._blocks or not self._arm:
            raise MyoexoError(f"no {'robot data' if self._blocks else 'EMG'} arrived during the trial")
        layout = self._blocks[0].layout
        counts = np.concatenate(
            [block.first_sample + np.arange(len(block.samples)) for block in self._blocks]
        )
        samples = np.concatenate([block.samples for block in self._blocks])
        columns = _named([f"emg_{channel}" for channel in layout.channels], samples)
        if with_arm:
            taken = self._emg_offset + np.concatenate([block.times for block in self._blocks])
            arm = sorted(self._arm, key=lambda sample: sample.stamp)
            measured = self._arm_offset + np.array([sample.stamp for sample in arm])
            table = np.array([sample.values for sample in arm])
            for column, values in robot_columns(table, self._joints).items():
                columns[column] = np.interp(taken, measured, values).round(DECIMALS)
        return Recording(name, (counts - counts[0]) / layout.rate, columns, is_envelope=layout.is_envelope)


def robot_columns(table: FloatArray, joints: Sequence[str]) -> dict[str, FloatArray]:
    """Rows of `ArmSample.values` by name, with the torque of `joints` alone."""
    unmeasured = [f"torque_{joint}" for joint in LIMB_JOINTS if joint not in joints]
    return {name: values for name, values in _named(ROBOT_COLUMNS, table).items() if name not in unmeasured}


def _named(names: Sequence[str], table: FloatArray) -> dict[str, FloatArray]:
    return dict(zip(names, table.T, strict=True))


def check_channels(recording: Recording, joints: Sequence[str] = LIMB_JOINTS) -> None:
    """Find out before the wearer's effort, not after it, that the fit will lack a muscle."""
    limb, present = load_limb(arm_model_for((), joints)), set(recording.names("emg"))
    missing = [muscle for muscle in limb.muscles if not present & {muscle, *limb.aliases.get(muscle, ())}]
    if missing:
        raise MyoexoError(f"the EMG has no channel {', '.join(missing)}; name the channels in emg.channels")


def check_signals(recording: Recording) -> None:
    """Refuse a flat, saturated or detached channel by name. Mains hum alone does not stop a protocol."""
    channels = recording.names("emg")
    verdicts = assess(recording.signals("emg", channels), recording.rate, recording.is_envelope)
    bad = [
        f"{channel} is {verdict}"
        for channel, verdict in zip(channels, verdicts, strict=True)
        if not verdict.usable
    ]
    if bad:
        raise MyoexoError(f"{', '.join(bad)}; mend the electrode or its gain, then resume")
