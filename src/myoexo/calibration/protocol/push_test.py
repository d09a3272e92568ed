"""Ten seconds of cued pushes in the held pose, which show swapped or wrong leads before the robot assists."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from myoexo.calibration.leads.check import check_leads, unmeasured_outputs
from myoexo.calibration.leads.verdict import LeadVerdict
from myoexo.calibration.protocol.capture import ArmSample, Capture
from myoexo.calibration.protocol.cue import Cue, Flexing
from myoexo.calibration.protocol.feeds import Feeds
from myoexo.calibration.protocol.plan import JOINTS, Pose
from myoexo.calibration.protocol.runner import HANDOVER_TIMEOUT, require_holding
from myoexo.calibration.protocol.status import PushTestStatus
from myoexo.errors import MyoexoError
from myoexo.estimators.profile import Profile
from myoexo.recordings.emg_table import EmgTable

RELAX_TIME, REST_TIME, PUSH_TIME = 1.5, 0.5, 2.0  # s
PUSHES_BEGIN = RELAX_TIME + REST_TIME
DURATION = PUSHES_BEGIN + 4 * PUSH_TIME
EXTENSION = 1.5  # times the force, since the arm's weight does the first part of a push that extends
STRONGEST = 30.0  # N, as in the protocol


class TimedCue(NamedTuple):
    cue: Cue
    seconds: float


def push_cues(pose: Pose, force: float, flexing: Flexing | None = None) -> list[TimedCue]:
    """Relax, take up the arm, then push across and along the forearm, both ways.

    A push along the forearm spares the elbow, which tells the shoulder's leads from the elbow's.
    A one-joint robot, which has a `flexing`, is turned both ways twice.
    """
    sine, cosine = math.sin(sum(pose)), math.cos(sum(pose))
    harder = min(EXTENSION * force, STRONGEST)
    pushes = (cosine, sine, force), (sine, -cosine, force), (-cosine, -sine, harder), (-sine, cosine, harder)
    if flexing:
        forward, up = flexing(pose)
        pushes = ((forward, up, force), (-forward, -up, harder)) * 2
    return [
        TimedCue(Cue(task="relax"), RELAX_TIME),
        TimedCue(Cue(task="rest"), REST_TIME),
        *(
            TimedCue(
                Cue(task="reach", direction=(forward, up), target=(size * forward, size * up)), PUSH_TIME
            )
            for forward, up, size in pushes
        ),
    ]


class _Run:
    """The cues keep to the clock, from when both streams have come: the verdict needs no target to be hit."""

    def __init__(self, now: float, force: float, joints: Sequence[str], flexing: Flexing | None) -> None:
        self.capture, self._flexing = Capture(joints), flexing
        self.elapsed = 0.0
        self._force, self._feeds = force, Feeds(now)
        self._cues: list[TimedCue] = []
        self._began = now

    @property
    def cue(self) -> Cue:
        end = 0.0
        for cue, seconds in self._cues:
            if self.elapsed < (end := end + seconds):
                return cue.changed(cursor=self._feeds.cursor)
        return Cue(task="relax")

    def update(self, now: float, emg: Iterable[EmgTable], arm: Iterable[ArmSample]) -> None:
        for block in emg:
            if len(block.samples):
                self._feeds.add_emg(now, block)
                if self._cues:
                    self.capture.add_emg(now, block)
        for sample in arm:
            self._feeds.add_arm(now, sample)
            if self._cues:
                self.capture.add_arm(now, sample)
        self._feeds.check_alive(now)
        if self._cues:
            self.elapsed = now - self._began
        elif newest := self._feeds.arm:
            self._cues, self._began = push_cues(newest.angles, self._force, self._flexing), now


class PushTest:
    """One wearer's push tests. It asks for no move, and stores nothing.

    The caller has the robot calibrating while `wants_robot`. A test cut short leaves the last verdict.
    """

    def __init__(
        self, *, has_force_sensor: bool, joints: Sequence[str] = JOINTS, flexing: Flexing | None = None
    ) -> None:
        self._has_force_sensor, self._joints, self._flexing = has_force_sensor, joints, flexing
        self._profile: Profile | None = None
        self._verdict: LeadVerdict | None = None
        self._judged = 0.0
        self._interruption = ""
        self._waiting: tuple[float, float] | None = None  # since when, and with what force
        self._run: _Run | None = None

    @property
    def is_running(self) -> bool:
        """True until the verdict is in."""
        return self._waiting is not None or self._run is not None

    @property
    def wants_robot(self) -> bool:
        return self.is_running and not (self._run and self._run.elapsed >= DURATION)

    @property
    def cue(self) -> Cue:
        return self._run.cue if self._run and self.wants_robot else Cue()

    @property
    def unavailable(self) -> str:
        """Why there can be no test; empty if there can."""
        if not self._has_force_sensor:
            return "this robot has no force sensor"
        if self._profile is None:
            return "there is no profile to test; accept a fit first"
        if unmeasured := unmeasured_outputs(self._profile, self._joints):
            return f"the profile predicts {', '.join(unmeasured)}, which the handle does not measure"
        return ""

    @property
    def status(self) -> PushTestStatus:
        remaining = max(DURATION - self._run.elapsed, 0.0) if self._run else DURATION * self.is_running
        return PushTestStatus(
            running=self.is_running,
            remaining=round(remaining, 1),
            unavailable=self.unavailable,
            interruption=self._interruption,
            verdict=self._verdict,
            judged=self._judged,
        )

    def use_profile(self, profile: Profile | None) -> None:
        """Another profile than before makes the verdict void."""
        if profile is not self._profile:
            self._profile, self._verdict, self._judged, self._interruption = profile, None, 0.0, ""
            self.interrupt("the profile changed")

    def start(self, now: float, robot_state: str, force: float) -> None:
        """`force` is that of the protocol's targets, N."""
        if self.unavailable:
            raise MyoexoError(self.unavailable)
        require_holding(robot_state)
        self._waiting, self._interruption = (now, force), ""

    def interrupt(self, reason: str) -> None:
        if self.is_running:
            self._waiting, self._run, self._interruption = None, None, reason

    def update(self, now: float, robot_state: str, emg: Iterable[EmgTable], arm: Iterable[ArmSample]) -> None:
        """Advance with all that arrived since the last call."""
        try:
            if self._waiting:
                asked, force = self._waiting
                if robot_state == "calibrating":
                    self._waiting, self._run = None, _Run(now, force, self._joints, self._flexing)
                elif now - asked > HANDOVER_TIMEOUT:
                    self.interrupt(f"the robot stayed in the state {robot_state}")
            elif self._run and self.wants_robot:
                if robot_state != "calibrating":
                    raise MyoexoError("the robot was stopped")
                self._run.update(now, emg, arm)
            # Judging can take a second, which a calibrating gate would take for this process's death.
            elif self._run and self._profile and robot_state != "calibrating":
                recording = self._run.capture.recording("the push test", with_arm=True)
                self._verdict = check_leads(self._profile, recording, PUSHES_BEGIN)
                self._run, self._judged = None, now
        except MyoexoError as error:
            self.interrupt(str(error))
