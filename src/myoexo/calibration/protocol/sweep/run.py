"""One part of a sweep as a state machine. It reads no clock and does no input or output.

limp    [confirm → move →] carry
others  [confirm → move →] follow
"""

import math

import numpy as np

from myoexo.calibration.protocol.capture import ArmSample
from myoexo.calibration.protocol.cue import Cue
from myoexo.calibration.protocol.plan import JOINTS, Pose, Trial
from myoexo.calibration.protocol.settings import ProtocolSettings
from myoexo.calibration.protocol.store import SweepRecord
from myoexo.calibration.protocol.sweep.effort import EffortCue
from myoexo.calibration.protocol.sweep.path import LIMP, PARTS, SweepPath
from myoexo.calibration.protocol.sweep.push import LEVERS, LimpTorque, push_at
from myoexo.calibration.protocol.sweep.range import Rig
from myoexo.calibration.protocol.trial_run import Phase, TrialRun
from myoexo.errors import MyoexoError
from myoexo.recordings.recording import Recording

LONGEST_STEP = 0.15  # s; a later update counts as this long, so that the goal never leaps
LONGEST_LEAD = 0.3  # rad; the path waits for an arm that is further behind, as at a low `move_speed`
STOPPING_TIME = 0.5  # s for the robot to catch up and come to rest, before it is handed back
BLOCKED_TIME = 2.0  # s of such waiting, with the arm at rest
BLOCKED_ANGLE = 0.03  # rad in that time
RESISTANCE = np.array([12.0, 8.0])  # N·m at shoulder and elbow, beyond the arm's weight and the cue
RESISTING_TIME = 0.25  # s


class SweepRun(TrialRun):
    """The pose goal runs along the path, and the gate's jerk-bounded move follows it."""

    def __init__(
        self,
        trial: Trial,
        settings: ProtocolSettings,
        rig: Rig,
        record: SweepRecord,
        now: float,
        at: Pose | None,
    ) -> None:
        """`at` is where the last part left the robot, if it has not been stopped since."""
        self._path, self._record = SweepPath(PARTS[trial.part], record.range), record
        self._effort = EffortCue(rig.robot, record.limp, record.strength, settings.force)
        self._robot, self._time, self._updated = rig.robot, 0.0, now
        self._progressed: tuple[float, Pose] = now, (math.inf, math.inf)
        self._yielded = now
        start = self._path.pose(0.0)
        self._push = push_at(
            rig.robot, start, record.limp, self._path.beat(0.0), settings.force, record.strength.limits
        )
        self._end = self._path.duration + (STOPPING_TIME if trial.part == [*PARTS][-1] else 0.0)
        settings = settings.changed(confirm_moves=settings.confirm_moves or not rig.is_simulated)
        super().__init__(trial.changed(pose=start), settings, now, at_pose=at == start)

    @property
    def is_moving(self) -> bool:
        return self.phase != "confirm"

    @property
    def pose_goal(self) -> Pose | None:
        return None if self.phase == "confirm" else self._path.pose(self._time)

    @property
    def cue(self) -> Cue:
        if self.phase != "follow":
            return super().cue
        return super().cue.changed(target=self._push.target, neutral=self._push.neutral)

    def countdown(self, now: float) -> tuple[float, float]:
        if not self.is_recording:
            return super().countdown(now)
        return max(self._path.duration - self._time, 0.0), round(self._path.duration, 1)

    def record_after(self, recording: Recording) -> SweepRecord:
        """What the parts that follow need to know of this one."""
        if self.trial.part == LIMP:
            return self._record.changed(limp=LimpTorque.fit(recording))
        return self._record.changed(strength=self._effort.strength)

    def follow(self, now: float, arm: ArmSample, cursor: tuple[float, float]) -> None:
        elapsed, self._updated = min(now - self._updated, LONGEST_STEP), now
        self._check_resistance(now, arm)
        driven = self._robot.on_robot(arm.angles)
        if self.is_recording:
            self._cursor = cursor
            self._time += elapsed if self._keeps_up(now, driven) else 0.0
            if self._time >= self._end:
                self.outcome = "done"
        else:
            self.update(now, driven, cursor)
        if self.phase == "follow":
            self._push = self._effort.step(
                elapsed, arm.angles, self._path.beat(self._time), np.array(arm.torques)
            )

    def _first_phase(self) -> Phase:
        return "carry" if self.trial.part == LIMP else "follow"

    def _keeps_up(self, now: float, angles: Pose) -> bool:
        is_near = np.abs(np.subtract(self._path.pose(self._time), angles)).max() <= LONGEST_LEAD
        since, where = self._progressed
        if is_near or math.dist(angles, where) > BLOCKED_ANGLE:
            self._progressed = now, angles
        elif now - since > BLOCKED_TIME:
            raise MyoexoError("the arm does not follow the sweep; is it blocked?")
        return bool(is_near)

    def _check_resistance(self, now: float, arm: ArmSample) -> None:
        """Anything from a limp arm to one that carries itself is expected, with the cue's push on top."""
        half = self._record.limp.at(arm.angles) / 2
        expected = np.abs(half) + (self._settings.force * LEVERS if self.phase == "follow" else 0.0)
        excess = np.abs(arm.torques - half) - expected - RESISTANCE
        if excess.max() <= 0 or not self.is_moving:
            self._yielded = now
        elif now - self._yielded > RESISTING_TIME:
            joint = int(excess.argmax())
            raise MyoexoError(
                f"the {JOINTS[joint]} resists with {abs(arm.torques[joint]):.0f} N·m; "
                "let the wearer relax, or narrow the range, then resume"
            )
