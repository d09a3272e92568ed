"""One tick of the position controller: check, move the setpoint, compute the command, check again."""

import math

from myoexo.control.faults import Fault, FaultKind
from myoexo.control.gate import SafetyGate, State
from myoexo.control.guidance import Guidance
from myoexo.control.inputs import Heartbeats, Stream, first_problem
from myoexo.control.joint_reader import JointReader
from myoexo.control.limit_watch import LimitWatch
from myoexo.control.limits import ControllerSettings, clamp
from myoexo.control.pd import PdLaw
from myoexo.control.robot_model import RobotModel
from myoexo.control.setpoint import LONGEST_TICK

MAX_FEEDBACK_AGE = 0.05  # s; feedback on older angles could shake the arm
_OVERLOADS = (FaultKind.TORQUE, FaultKind.TRACKING, FaultKind.FORCE)


class ControlLoop:
    """The state that `PositionController` feeds with messages and requests."""

    def __init__(self, model: RobotModel, settings: ControllerSettings) -> None:
        self.settings = settings
        self._takes_effort = model.description.command == "effort"
        if self._takes_effort:
            self.gate = SafetyGate([-torque for torque in model.max_torque], model.max_torque)
        else:
            driven = model.driven_indices
            self.gate = SafetyGate(model.lower[driven].tolist(), model.upper[driven].tolist())
        self.guidance = Guidance(model, settings)
        self.limits = LimitWatch(model)
        self._pd = PdLaw(model, settings)
        self.joints = JointReader(model)
        self.force = Stream("handle force", required=bool(model.description.sensor_frame))
        self.emg, self.torque = Stream("EMG"), Stream("torque estimate", required=False)
        self.reference = Stream("reference")
        self.needs = {
            State.CALIBRATING: (self.force,),
            State.ACTIVE: (self.emg, self.torque, self.reference, self.force),
        }
        self.heartbeats = Heartbeats()
        self.emergency_stop = False
        self.errors = [0.0] * len(model.driven)  # setpoint minus arm, when the arm was last seen
        self.lost_track = True
        self._ticked = self._fed_back = math.nan

    def trip(self, fault: Fault | None) -> None:
        if fault is None:
            return
        if self.gate.may_move:
            self.guidance.forget()
            if fault.kind in _OVERLOADS:
                # Holding the setpoint as it is would keep a blocked arm pressed against the obstacle.
                self.guidance.relieve(self.errors, only_driving=True)
        self.gate.trip(fault)

    def step(self, now: float) -> list[float] | None:
        joints, settings, gate = self.joints, self.settings, self.gate
        gap, self._ticked = now - self._ticked, now
        if not joints.angles:
            return None
        age = joints.age(now)
        if gap > settings.stale_after:
            # The robot has braked by now, and newer joint states may be waiting: judge them next tick.
            if gate.may_move:
                self.lost_track = True
                self.trip(Fault(FaultKind.STALE, f"the position controller stalled for {1000 * gap:.0f} ms"))
            self._fed_back = now
            return None
        if age <= MAX_FEEDBACK_AGE:
            self._fed_back = now
        if not (age <= settings.stale_after and now - self._fed_back <= settings.stale_after):
            if gate.state is not State.STARTING:
                self.trip(joints.staleness(now))
            self.lost_track = True
            return None
        elapsed = min(gap, LONGEST_TICK) if gap > 0 else 0.0
        silence = self.heartbeats.silence(now, settings.heartbeat_timeout)
        if gate.may_move:
            self.trip(first_problem(self.needs[gate.state], now, settings.stale_after) or silence)
        if age <= MAX_FEEDBACK_AGE:
            return gate.limit(self._feed_back(now, age, elapsed))
        return None if self.lost_track else gate.limit(self._coast(elapsed))

    def _feed_back(self, now: float, age: float, elapsed: float) -> list[float]:
        joints, settings, gate, guidance = self.joints, self.settings, self.gate, self.guidance
        setpoint = guidance.setpoint
        if self.lost_track:
            self.lost_track = False
            self._anchor(now)
            gate.ready()
        if gate.state is State.ACTIVE:
            self.trip(guidance.follow(elapsed, settings))
        elif gate.state is State.CALIBRATING:
            guidance.play_move(elapsed, settings)
        else:
            guidance.hold(elapsed, settings)
        # The arm was measured `age` ago, so it is compared with where the setpoint was then.
        self.errors = [
            goal - speed * age - angle
            for goal, speed, angle in zip(setpoint.angles, setpoint.speeds, joints.angles, strict=True)
        ]
        # The drives may be off and the arm moved by hand. It must not spring back afterwards.
        if self.emergency_stop and max(map(abs, self.errors)) > self.limits.tracking_limit(now, settings):
            self._anchor(now)
        torques = []
        if self._takes_effort:
            self._pd.glide(settings, elapsed)
            torques = self._pd.torques(joints.q, self.errors, setpoint.speeds, joints.speeds)
        if gate.fault is None:
            self.trip(self.limits.check_motion(now, setpoint, self.errors, joints.speeds, torques, settings))
        return torques or setpoint.angles

    def _coast(self, elapsed: float) -> list[float]:
        """Brake without feedback, so that the command which stays with the robot only carries the load."""
        setpoint = self.guidance.setpoint
        self.guidance.pause(elapsed, self.settings)
        if not self._takes_effort:
            return setpoint.angles
        return self._pd.torques(self.joints.q, self.errors, setpoint.speeds, setpoint.speeds)

    def _anchor(self, now: float) -> None:
        """Hold the arm where it is now, with the effort that held it before."""
        most = self.limits.tracking_limit(now, self.settings)
        self.errors = errors = [clamp(error, -most, most) for error in self.errors]
        self.guidance.forget()
        self.guidance.setpoint.place([a + e for a, e in zip(self.joints.angles, errors, strict=True)])
