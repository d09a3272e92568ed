"""Starting, pausing and resuming the protocol in step with the robot's state."""

from collections.abc import Callable, Iterable

from myoexo.calibration.protocol.capture import ArmSample
from myoexo.calibration.protocol.cue import Cue
from myoexo.calibration.protocol.plan import Pose, Trial
from myoexo.calibration.protocol.protocol import Protocol
from myoexo.calibration.protocol.session import Session
from myoexo.calibration.protocol.sitting import Sitting
from myoexo.calibration.protocol.trial_run import TrialRun
from myoexo.errors import MyoexoError
from myoexo.recordings.emg_table import EmgTable

HANDOVER_TIMEOUT = 3.0  # s for the robot to enter `calibrating`


class Conductor:
    """The caller keeps `robot_state` current, and has the robot calibrating exactly while `wants_robot`.

    Each command takes the time and raises a MyoexoError that says why it is refused.
    """

    def __init__(self, sitting: Sitting) -> None:
        self.sitting = sitting
        self.robot_state = "starting"
        self.is_paused = bool(sitting.session and sitting.session.next_trial)
        self.message = "an interrupted protocol can be resumed" if self.is_paused else ""
        self._waiting: tuple[Session, Trial, float] | None = None
        self._protocol: Protocol | None = None

    @property
    def wants_robot(self) -> bool:
        return self._waiting is not None or self._protocol is not None

    @property
    def is_recording(self) -> bool:
        """True until the robot is handed back, so that the next command is not refused."""
        return self.wants_robot or self.robot_state == "calibrating"

    @property
    def run(self) -> TrialRun | None:
        return self._protocol.run if self._protocol else None

    @property
    def cue(self) -> Cue:
        return self.run.cue if self.run else Cue()

    @property
    def pose_goal(self) -> Pose | None:
        return self.run.pose_goal if self.run else None

    def record_mvc(self, now: float) -> None:
        self._start(now, self.sitting.plan_contractions)

    def record_protocol(self, now: float) -> None:
        self._start(now, self.sitting.plan_targets)

    def record_quick(self, now: float) -> None:
        self._start(now, self.sitting.plan_quick)

    def resume(self, now: float) -> None:
        self._start(now, self.sitting.review_session)

    def repeat(self, now: float) -> None:
        if self._protocol:
            self._protocol.repeat(now)
        else:
            self._start(now, self.sitting.review_session, Session.last_finished)

    def skip(self, now: float) -> None:
        self._running().skip(now)

    def next_pose(self, now: float) -> None:
        if run := self._running().run:
            run.confirm_move(now)

    def pause(self, now: float) -> None:
        if not self.wants_robot:
            raise MyoexoError("no protocol is running")
        self.interrupt("resuming will start the unfinished trial afresh")

    def interrupt(self, reason: str, *, as_pause: bool = True) -> None:
        """Drop the trial under way. Finished trials stay, and `resume` goes on from them."""
        self._waiting = self._protocol = None
        self.message, self.is_paused = reason, as_pause

    def update(self, now: float, emg: Iterable[EmgTable], arm: Iterable[ArmSample]) -> None:
        """Advance with all that arrived since the last call."""
        if self._waiting:
            session, first, asked = self._waiting
            if self.robot_state == "calibrating":
                self._waiting, self._protocol = None, Protocol(session, self.sitting.settings, now, first)
            elif now - asked > HANDOVER_TIMEOUT:
                self.interrupt(f"the robot stayed in the state {self.robot_state}")
        elif self._protocol and self.robot_state != "calibrating":
            self.interrupt("the robot was stopped")
        elif self._protocol:
            try:
                for block in emg:
                    self._protocol.add_emg(now, block)
                for sample in arm:
                    self._protocol.add_arm(now, sample)
                self._protocol.update(now)
            except MyoexoError as error:
                self.interrupt(str(error))
        if self._protocol and self._protocol.run is None:
            self.interrupt("all trials are done", as_pause=False)

    def _start(
        self,
        now: float,
        plan: Callable[[float], None],
        pick: Callable[[Session], Trial | None] = lambda session: session.next_trial,
    ) -> None:
        if self.is_recording:
            raise MyoexoError("a protocol is running; pause or cancel it first")
        if self.robot_state != "holding":
            mend = {"active": "disable it", "fault": "reset it"}.get(self.robot_state, "wait for it")
            raise MyoexoError(f"the robot's state is {self.robot_state}, not holding; {mend} first")
        plan(now)
        session = self.sitting.session
        if session is None or (first := pick(session)) is None:
            raise MyoexoError("there is no recent protocol with trials left to do")
        self._waiting, self.message, self.is_paused = (session, first, now), "", False

    def _running(self) -> Protocol:
        if self._protocol is None:
            raise MyoexoError("no protocol is running")
        return self._protocol
