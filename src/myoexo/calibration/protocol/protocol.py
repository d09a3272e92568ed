"""An uninterrupted run through a session's pending trials."""

import math

import numpy as np

from myoexo.calibration.protocol.capture import ArmSample, Capture
from myoexo.calibration.protocol.plan import Pose, Trial
from myoexo.calibration.protocol.session import Session
from myoexo.calibration.protocol.settings import ProtocolSettings
from myoexo.calibration.protocol.signal_check import check_channels, check_signals
from myoexo.calibration.protocol.trial_run import TrialRun
from myoexo.errors import MyoexoError
from myoexo.recordings.emg_table import EmgTable

SILENCE = 0.5  # s without a stream; recordings bridge shorter gaps
FIRST_DATA = 5.0  # s for the streams to connect
CURSOR_CUTOFF = 20.0  # Hz, as in the paper


class Protocol:
    """Feed it both streams and call `update`. A MyoexoError from either ends the run with its reason.

    Attributes:
        run: The trial under way; None once there is none left.
    """

    def __init__(self, session: Session, settings: ProtocolSettings, now: float, first: Trial) -> None:
        self._session = session
        self._settings = settings
        self._robot_pose: Pose | None = None
        self._arm: ArmSample | None = None
        self._cursor = (0.0, 0.0)
        self._heard = dict.fromkeys(("EMG", "joint state or handle force"), now + FIRST_DATA - SILENCE)
        self._has_emg = False
        self.run: TrialRun | None = None
        self._begin(first, now)

    def add_emg(self, now: float, block: EmgTable) -> None:
        if not len(block.samples):
            return
        if not np.isfinite(block.samples).all():
            raise MyoexoError("the EMG is not finite")
        self._heard["EMG"], self._has_emg = now, True
        if self.run and self.run.is_recording:
            self._capture.add_emg(now, block)

    def add_arm(self, now: float, sample: ArmSample) -> None:
        if not all(map(math.isfinite, sample.values)):
            raise MyoexoError("a joint angle or the handle force is not finite")
        step = math.inf if self._arm is None else max(sample.stamp - self._arm.stamp, 0.0)
        kept = math.exp(-2 * math.pi * CURSOR_CUTOFF * step)
        forward, up = (
            kept * old + (1 - kept) * new for old, new in zip(self._cursor, sample.force, strict=True)
        )
        self._cursor, self._arm = (forward, up), sample
        self._heard["joint state or handle force"] = now
        if self.run and self.run.is_recording:
            self._capture.add_arm(now, sample)

    def update(self, now: float) -> None:
        for stream, heard in self._heard.items():
            if now - heard > SILENCE:
                raise MyoexoError(f"no {stream} is arriving")
        if self.run is None:
            return
        if self._arm is None or not self._has_emg:
            self._begin(self.run.trial, now)
            return
        self.run.update(now, self._arm.angles, self._cursor)
        trial = self.run.trial
        if self.run.is_recording:
            self._robot_pose = trial.pose
        elif self.run.phase == "move":
            self._robot_pose = None
        if self.run.outcome != "pending":
            recording = self._capture.recording(trial.name, with_arm=trial.pose is not None)
            if trial.role == "baseline" and not self._session.index.is_quick:
                check_channels(recording)
            check_signals(recording)
            self._session.finish(trial, self.run.outcome, recording)
            self._begin(self._session.next_trial, now)

    def skip(self, now: float) -> None:
        """Drop the trial under way. One that was being repeated keeps its earlier recording."""
        if self.run is None:
            return
        self._refuse_while_moving()
        if self.run.trial.outcome == "pending":
            if self.run.trial.role == "baseline":
                raise MyoexoError("the rest baseline checks the signals, so it cannot be skipped")
            self._session.finish(self.run.trial, "skipped")
        self._begin(self._session.next_trial, now)

    def repeat(self, now: float) -> None:
        """Do the last finished trial again. Its recording stays until the new one is complete."""
        self._refuse_while_moving()
        self._begin(self._session.last_finished(), now)

    def _refuse_while_moving(self) -> None:
        if self.run and self.run.phase == "move":
            raise MyoexoError("the robot is moving; wait for it, or pause")

    def _begin(self, trial: Trial | None, now: float) -> None:
        self._capture = Capture()
        if trial is None:
            self.run = None
        else:
            self.run = TrialRun(trial, self._settings, now, at_pose=trial.pose == self._robot_pose)
