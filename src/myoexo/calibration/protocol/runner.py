"""Running a session's trials one after another, in step with the robot's state."""

from collections.abc import Callable, Iterable
from functools import partial

from myoexo.calibration.protocol.capture import ArmSample, Capture, check_channels, check_signals
from myoexo.calibration.protocol.cue import Cue
from myoexo.calibration.protocol.feeds import Feeds
from myoexo.calibration.protocol.plan import Pose, Trial
from myoexo.calibration.protocol.selected_wearer import SelectedWearer
from myoexo.calibration.protocol.settings import ProtocolSettings
from myoexo.calibration.protocol.store import Session
from myoexo.calibration.protocol.sweep.range import Rig
from myoexo.calibration.protocol.sweep.run import SweepRun
from myoexo.calibration.protocol.trial_run import TrialRun
from myoexo.errors import MyoexoError
from myoexo.recordings.emg_table import EmgTable

NEARLY_STRAIGHT = 0.75  # rad of elbow flexion
HANDOVER_TIMEOUT = 3.0  # s for the robot to enter `calibrating`


def require_holding(robot_state: str) -> None:
    if robot_state != "holding":
        mend = {"active": "disable it", "fault": "reset it"}.get(robot_state, "wait for it")
        raise MyoexoError(f"the robot's state is {robot_state}, not holding; {mend} first")


class TrialSequence:
    """An uninterrupted run through a session's pending trials.

    Feed it both streams and call `update`. A MyoexoError from either ends the run with its reason.

    Attributes:
        run: The trial under way; None once there is none left.
    """

    def __init__(
        self, session: Session, settings: ProtocolSettings, rig: Rig, now: float, first: Trial
    ) -> None:
        self._session, self._rig = session, rig
        self._settings = settings
        self._robot_pose: Pose | None = None
        self._feeds = Feeds(now)
        self.run: TrialRun | None = None
        self._begin(first, now)

    @property
    def advice(self) -> str:
        """For a fault just now, since the sweep would otherwise meet the same one again."""
        arm = self._feeds.arm
        is_straight = arm and arm.angles[1] < NEARLY_STRAIGHT
        if isinstance(self.run, SweepRun) and is_straight and self._rig.robot.description.misses_straight_arm:
            return "; a tense arm pushes hard on the handle when nearly straight, so narrow the elbow's range"
        return ""

    def add_emg(self, now: float, block: EmgTable) -> None:
        if not len(block.samples):
            return
        self._feeds.add_emg(now, block)
        if self.run and self.run.is_recording:
            self._capture.add_emg(now, block)

    def add_arm(self, now: float, sample: ArmSample) -> None:
        self._feeds.add_arm(now, sample)
        if self.run and self.run.is_recording:
            self._capture.add_arm(now, sample)

    def update(self, now: float) -> None:
        self._feeds.check_alive(now)
        if self.run is None:
            return
        run, arm = self.run, self._feeds.arm
        if arm is None:
            if run.phase != "move":  # starting afresh would forget that the move was confirmed
                self._begin(run.trial, now)
            return
        if isinstance(run, SweepRun):
            run.follow(now, arm, self._feeds.cursor)
        else:
            if flexing := self._rig.flexing:
                run.turn_with(flexing(arm.angles))
            run.update(now, self._rig.robot.on_robot(arm.angles), self._feeds.cursor)
        if run.is_recording:
            self._robot_pose = run.pose_goal
        elif run.phase == "move":
            self._robot_pose = None
        if run.outcome != "pending":
            self._keep(run)
            self._begin(self._session.next_trial, now)

    def _keep(self, run: TrialRun) -> None:
        trial = run.trial
        recording = self._capture.recording(trial.name, with_arm=trial.pose is not None)
        if trial.role == "baseline" and not self._session.index.is_quick:
            check_channels(recording, self._session.index.joints)
        check_signals(recording)
        learnt = {"sweep": run.record_after(recording)} if isinstance(run, SweepRun) else {}
        self._session.finish(trial, run.outcome, recording, **learnt)

    def skip(self, now: float) -> None:
        """Drop the trial under way. One that was being repeated keeps its earlier recording."""
        if self.run is None:
            return
        if self.run.trial.part:
            raise MyoexoError("the fit needs every part of a sweep; pause and narrow its range instead")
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
        if self.run and self.run.is_moving:
            raise MyoexoError("the robot is moving; wait for it, or pause")

    def _begin(self, trial: Trial | None, now: float) -> None:
        self._capture = Capture(self._session.index.joints)
        if trial is None:
            self.run = None
        elif trial.part and (sweep := self._session.index.sweep):
            self.run = SweepRun(trial, self._settings, self._rig, sweep, now, self._robot_pose)
        else:
            self.run = TrialRun(trial, self._settings, now, at_pose=trial.pose == self._robot_pose)


class ProtocolRunner:
    """Starts, pauses and resumes the protocol.

    The caller keeps `robot_state` current, and has the robot calibrating exactly while `wants_robot`.
    Each command takes the time and raises a MyoexoError that says why it is refused.
    """

    def __init__(self, wearer: SelectedWearer, rig: Rig) -> None:
        self.wearer, self.rig = wearer, rig
        self.robot_state = "starting"
        self.is_paused = bool(wearer.session and wearer.session.next_trial)
        self.message = "an interrupted protocol can be resumed" if self.is_paused else ""
        self._waiting: tuple[Session, Trial, float] | None = None
        self._sequence: TrialSequence | None = None

    @property
    def wants_robot(self) -> bool:
        return self._waiting is not None or self._sequence is not None

    @property
    def is_recording(self) -> bool:
        """True until the robot is handed back, so that the next command is not refused."""
        return self.wants_robot or self.robot_state == "calibrating"

    @property
    def run(self) -> TrialRun | None:
        return self._sequence.run if self._sequence else None

    @property
    def cue(self) -> Cue:
        return self.run.cue if self.run else Cue()

    @property
    def pose_goal(self) -> Pose | None:
        return self.run.pose_goal if self.run else None

    def record_mvc(self, now: float) -> None:
        self._start(now, self.wearer.plan_contractions)

    def record_protocol(self, now: float) -> None:
        self._start(now, self.wearer.plan_targets)

    def record_sweep(self, now: float) -> None:
        self._start(now, partial(self.wearer.plan_sweep, rig=self.rig))

    def record_quick(self, now: float) -> None:
        self._start(now, partial(self.wearer.plan_quick, rig=self.rig))

    def resume(self, now: float) -> None:
        self._start(now, self.wearer.review_session)

    def repeat(self, now: float) -> None:
        if self._sequence:
            self._sequence.repeat(now)
        else:
            self._start(now, self.wearer.review_session, Session.last_finished)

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
        self._waiting = self._sequence = None
        self.message, self.is_paused = reason, as_pause

    def update(self, now: float, emg: Iterable[EmgTable], arm: Iterable[ArmSample]) -> None:
        """Advance with all that arrived since the last call."""
        if self._waiting:
            session, first, asked = self._waiting
            if self.robot_state == "calibrating":
                self._waiting = None
                self._sequence = TrialSequence(session, self.wearer.settings, self.rig, now, first)
            elif now - asked > HANDOVER_TIMEOUT:
                self.interrupt(f"the robot stayed in the state {self.robot_state}")
        elif self._sequence and self.robot_state != "calibrating":
            self.interrupt("the robot was stopped" + self._sequence.advice * (self.robot_state == "fault"))
        elif self._sequence:
            try:
                for block in emg:
                    self._sequence.add_emg(now, block)
                for sample in arm:
                    self._sequence.add_arm(now, sample)
                self._sequence.update(now)
            except MyoexoError as error:
                self.interrupt(str(error))
        if self._sequence and self._sequence.run is None:
            self.interrupt("all trials are done", as_pause=False)

    def _start(
        self,
        now: float,
        plan: Callable[[float], None],
        pick: Callable[[Session], Trial | None] = lambda session: session.next_trial,
    ) -> None:
        if self.is_recording:
            raise MyoexoError("a protocol is running; pause or cancel it first")
        require_holding(self.robot_state)
        plan(now)
        session = self.wearer.session
        if session is None or (first := pick(session)) is None:
            raise MyoexoError("there is no recent protocol with trials left to do")
        if sweep := session.index.sweep:  # it may narrow, but has no limp part to widen with
            ranges = self.wearer.sweep_range(self.rig, sweep.range)
            session.set_trials(session.trials, sweep=sweep.changed(range=ranges))
        self._waiting, self.message, self.is_paused = (session, first, now), "", False

    def _running(self) -> TrialSequence:
        if self._sequence is None:
            raise MyoexoError("no protocol is running")
        return self._sequence
