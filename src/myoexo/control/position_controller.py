"""Everything between the admittance's reference and the motors. It reads no clock and does no I/O.

`now` is the receiver's monotonic time and `stamp` the sender's time on any clock, both in seconds.
`age` is how old a message is already known to be, if the caller has measured the sender's clock.
"""

import math
from collections.abc import Mapping, Sequence

from myoexo.arrays import clamp
from myoexo.control.pd import PdLaw
from myoexo.control.setpoint import LONGEST_TICK, SetpointGenerator
from myoexo.errors import MyoexoError
from myoexo.robot.model import RobotModel
from myoexo.safety.faults import Fault, FaultKind
from myoexo.safety.gate import SafetyGate, State
from myoexo.safety.inputs.joint_states import JointStateMonitor
from myoexo.safety.inputs.stream import HeartbeatMonitor, InputMonitor, first_problem
from myoexo.safety.limit_monitor import LimitMonitor
from myoexo.safety.limits import NO_PROFILE, ControllerSettings, Range, narrowed_range

MAX_START_GAP = 0.1  # rad between the reference and the setpoint, for enabling
MAX_FEEDBACK_AGE = 0.05  # s; feedback on older angles could shake the arm
_OVERLOADS = (FaultKind.TORQUE, FaultKind.TRACKING, FaultKind.FORCE)


class PositionController:
    """Feed it messages and requests, and call `step` every tick, whether or not anything has arrived."""

    def __init__(self, model: RobotModel, settings: ControllerSettings | None = None) -> None:
        self.model = model
        self._settings = settings = settings or ControllerSettings()
        self._takes_effort = model.description.command == "effort"
        if self._takes_effort:
            self._gate = SafetyGate([-torque for torque in model.max_torque], model.max_torque)
        else:
            driven = model.driven_indices
            self._gate = SafetyGate(model.lower[driven].tolist(), model.upper[driven].tolist())
        self._generator = SetpointGenerator(model, settings)
        self._pd = PdLaw(model, settings)
        self._limits = LimitMonitor(model)
        self._heartbeats = HeartbeatMonitor()
        self._joints = JointStateMonitor(model)
        self._force = InputMonitor("handle force", required=bool(model.description.sensor_frame))
        self._emg = InputMonitor("EMG")
        self._torque = InputMonitor("torque estimate", required=False)
        self._reference = InputMonitor("reference")
        self._required_inputs = {
            State.CALIBRATING: (self._force,),
            State.ACTIVE: (self._emg, self._torque, self._reference, self._force),
        }
        self._range_of_motion = model.limb_range
        self._profile_problem = NO_PROFILE
        self._range_problem = ""
        self._emergency_stop = False
        self._tracking_errors = [0.0] * len(model.driven)  # setpoint minus arm, when the arm was last seen
        self._lost_track = True
        self._last_tick = self._last_feedback = math.nan

    @property
    def state(self) -> State:
        return self._gate.state

    @property
    def may_move(self) -> bool:
        return self._gate.may_move

    @property
    def fault(self) -> Fault | None:
        return self._gate.fault

    @property
    def settings(self) -> ControllerSettings:
        return self._settings

    @property
    def limb_range(self) -> tuple[Range, ...]:
        """Where shoulder and elbow may be driven: the range of motion less its margin."""
        return self._generator.limb_range

    @property
    def setpoint_angles(self) -> list[float]:
        """Shoulder and elbow."""
        return self._generator.limb_angles

    @property
    def moving(self) -> bool:
        return self._generator.moving

    def ages(self, now: float) -> dict[str, float]:
        """Seconds, for each input that has arrived."""
        monitors = (self._joints, *self._required_inputs[State.ACTIVE])
        return {monitor.name: monitor.age(now) for monitor in monitors if monitor.has_arrived}

    # Messages. A bad one trips the gate at once, so a good one before the next tick cannot hide it.

    def receive_joints(
        self,
        now: float,
        stamp: float,
        names: Sequence[str],
        positions: Sequence[float],
        velocities: Sequence[float] = (),
    ) -> None:
        self._joints.read(now, stamp, names, positions, velocities)
        if self._joints.flaw and self._gate.state is not State.STARTING:
            self._trip(self._joints.flaw)
            # After a jump, efforts must not chase the false angle, and positions must not copy it.
            if self._joints.flaw.kind is FaultKind.SPEED and self._takes_effort:
                self._lost_track = True

    def receive_force(self, now: float, stamp: float, force: Sequence[float]) -> None:
        if self._force.accept(now, stamp, force):
            self._force.flaw = self._limits.check_force(now, force, self._settings)
        if self._gate.state is not State.STARTING:
            self._trip(self._force.flaw)

    def receive_signal(self, now: float, stamp: float, problem: str = "", age: float = 0.0) -> None:
        """The newest EMG sample's stamp, and `SignalMonitor.problem`."""
        if self._emg.accept(now, stamp, (), age) and problem:
            self._emg.flaw = Fault(FaultKind.SIGNAL, problem)
        self._trip_if_active(self._emg)

    def receive_torque(self, now: float, stamp: float, torque: Sequence[float], age: float = 0.0) -> None:
        """Optional. It lets a fault name the stage that failed."""
        self._torque.accept(now, stamp, torque, age)
        self._trip_if_active(self._torque)

    def receive_reference(
        self, now: float, stamp: float, angles: Sequence[float], speeds: Sequence[float], age: float = 0.0
    ) -> None:
        """Shoulder and elbow. While the arm is not active, they must follow the measured angles."""
        monitor = self._reference
        if len(angles) != 2 or len(speeds) != 2:
            monitor.flaw = Fault(
                FaultKind.REFERENCE, "the reference lacks a shoulder or elbow angle or speed"
            )
        elif monitor.accept(now, stamp, values := [*map(float, angles), *map(float, speeds)], age):
            self._generator.reference, self._generator.reference_speeds = values[:2], values[2:]
        self._trip_if_active(monitor)

    def _trip_if_active(self, monitor: InputMonitor) -> None:
        if monitor.flaw and self._gate.state is State.ACTIVE:
            self._trip(monitor.flaw)

    # Requests. One that returns text gives the reason why it is refused, or an empty string.

    def set_profile(self, problem: str = "", range_of_motion: Mapping[str, Range] | None = None) -> None:
        """`problem` says why there is no usable profile. The range binds calibration moves even then."""
        self._profile_problem, self._range_problem = problem, ""
        try:
            self._range_of_motion = narrowed_range(self.model, range_of_motion or {})
        except MyoexoError as error:
            self._profile_problem = self._range_problem = str(error)
        self._generator.set_range(self._range_of_motion, self.settings)
        if self._profile_problem and (self.state is State.ACTIVE or (self._range_problem and self.moving)):
            self._trip(Fault(FaultKind.PROFILE, self._profile_problem))

    def configure(self, settings: ControllerSettings) -> None:
        """Change settings at any moment, without a step in the command."""
        self._settings = settings
        self._generator.set_range(self._range_of_motion, settings)

    def set_emergency_stop(self, pressed: bool) -> None:
        if pressed:
            self._trip(Fault(FaultKind.EMERGENCY_STOP, "the emergency stop was pressed"))
        elif self._emergency_stop:
            self._generator.back_off(self._tracking_errors)
        self._emergency_stop = pressed

    def enable_refusal(self, now: float) -> str:
        """Why `enable` would be refused."""
        refusal = self._refusal() or self._profile_problem or self._input_problem(now, State.ACTIVE)
        if not refusal and self._generator.reference_gap() > MAX_START_GAP:
            return "the reference is not at the held pose; ask the wearer to relax"
        return refusal

    def enable(self, now: float) -> str:
        """Start assisting."""
        if not (refusal := self.enable_refusal(now)):
            self._generator.start_following()
            self._limits.end_mvc()
            self._gate.release(State.ACTIVE)
        return refusal

    def disable(self) -> str:
        """Brake and hold. It also ends a calibration."""
        if self._gate.may_move:
            self._generator.drop_goals()
        self._gate.hold()
        return ""

    def stop(self) -> str:
        self._trip(Fault(FaultKind.STOP, "stop was requested"))
        return ""

    def trip(self, cause: str) -> None:
        """Latch a fault that was found elsewhere."""
        self._trip(Fault(FaultKind.EXTERNAL, cause))

    def reset(self, now: float) -> str:
        """Clear a fault. The arm goes on holding until a new `enable`."""
        if self.state is not State.FAULT:
            return ""
        if self._emergency_stop:
            return "the emergency stop is still pressed"
        if problem := first_problem([self._joints], now, self.settings.stale_after):
            return problem.cause
        self._generator.back_off(self._tracking_errors)
        self._gate.reset()
        return ""

    def heartbeat(self, now: float, who: str) -> None:
        """From now until `sign_off`, the silence of `who` is a fault if the arm is free to move."""
        self._heartbeats.beat(now, who)

    def sign_off(self, who: str) -> None:
        self._heartbeats.sign_off(who)

    def begin_calibration(self, now: float) -> str:
        """Allow `move_to` and `allow_maximal_force`. Whoever commands them should send heartbeats."""
        if not (refusal := self._refusal() or self._input_problem(now, State.CALIBRATING)):
            self._generator.drop_goals()
            self._gate.release(State.CALIBRATING)
        return refusal

    def end_calibration(self) -> str:
        return self.disable() if self.state is State.CALIBRATING else ""

    def move_to(self, now: float, limb_angles: Sequence[float]) -> str:
        """Start a jerk-bounded move. Repeating the goal changes nothing."""
        refusal = self._calibration_refusal() or self._range_problem
        refusal = refusal or self._generator.start_move(limb_angles, self.settings)
        if not refusal and self.moving:
            self._limits.end_mvc()
        return refusal

    def allow_maximal_force(self, now: float) -> str:
        """Widen the limits on force, torque and tracking for two seconds. Repeat it to keep them so."""
        if not (refusal := self._calibration_refusal() or ("the arm is still moving" if self.moving else "")):
            self._limits.allow_mvc(now)
        return refusal

    def _refusal(self) -> str:
        flaw = self._joints.flaw
        return flaw.cause if flaw and self.state is State.STARTING else self._gate.refusal()

    def _calibration_refusal(self) -> str:
        return "" if self.state is State.CALIBRATING else f"the state is {self.state}, not calibrating"

    def _input_problem(self, now: float, state: State) -> str:
        problem = first_problem((self._joints, *self._required_inputs[state]), now, self.settings.stale_after)
        return problem.cause if problem else ""

    # The tick: check, move the setpoint, compute the command, check again.

    def step(self, now: float) -> list[float] | None:
        """The command for `model.driven`. On None send nothing, so that the robot's watchdog brakes."""
        joints, settings, gate = self._joints, self._settings, self._gate
        gap, self._last_tick = now - self._last_tick, now
        if not joints.angles:
            return None
        age = joints.age(now)
        if gap > settings.stale_after:
            # The robot has braked by now, and newer joint states may be waiting: judge them next tick.
            if gate.may_move:
                self._lost_track = True
                self._trip(Fault(FaultKind.STALE, f"the position controller stalled for {1000 * gap:.0f} ms"))
            self._last_feedback = now
            return None
        if age <= MAX_FEEDBACK_AGE:
            self._last_feedback = now
        if not (age <= settings.stale_after and now - self._last_feedback <= settings.stale_after):
            if gate.state is not State.STARTING:
                self._trip(joints.staleness(now))
            self._lost_track = True
            return None
        elapsed = min(gap, LONGEST_TICK) if gap > 0 else 0.0
        silence = self._heartbeats.silence(now, settings.heartbeat_timeout)
        if gate.may_move:
            self._trip(first_problem(self._required_inputs[gate.state], now, settings.stale_after) or silence)
        if age <= MAX_FEEDBACK_AGE:
            return gate.limit(self._command_with_feedback(now, age, elapsed))
        return None if self._lost_track else gate.limit(self._command_without_feedback(elapsed))

    def _command_with_feedback(self, now: float, age: float, elapsed: float) -> list[float]:
        joints, settings, gate, generator = self._joints, self._settings, self._gate, self._generator
        setpoint = generator.setpoint
        if self._lost_track:
            self._lost_track = False
            self._hold_measured_pose(now)
            gate.ready()
        if gate.state is State.ACTIVE:
            self._trip(generator.follow(elapsed, settings))
        elif gate.state is State.CALIBRATING:
            generator.play_move(elapsed, settings)
        else:
            generator.hold(elapsed, settings)
        # The arm was measured `age` ago, so it is compared with where the setpoint was then.
        self._tracking_errors = [
            goal - speed * age - angle
            for goal, speed, angle in zip(setpoint.angles, setpoint.speeds, joints.angles, strict=True)
        ]
        # The drives may be off and the arm moved by hand. It must not spring back afterwards.
        if self._emergency_stop:
            worst = max(map(abs, self._tracking_errors))
            if worst > self._limits.tracking_limit(now, settings):
                self._hold_measured_pose(now)
        torques = []
        if self._takes_effort:
            self._pd.glide(settings, elapsed)
            torques = self._pd.torques(joints.q, self._tracking_errors, setpoint.speeds, joints.speeds)
        if gate.fault is None:
            fault = self._limits.check_motion(
                now, setpoint.angles, setpoint.ranges, self._tracking_errors, joints.speeds, torques, settings
            )
            self._trip(fault)
        return torques or setpoint.angles

    def _command_without_feedback(self, elapsed: float) -> list[float]:
        """Brake, so that the command which stays with the robot only carries the load."""
        setpoint = self._generator.setpoint
        self._generator.brake(elapsed, self._settings)
        if not self._takes_effort:
            return setpoint.angles
        return self._pd.torques(self._joints.q, self._tracking_errors, setpoint.speeds, setpoint.speeds)

    def _hold_measured_pose(self, now: float) -> None:
        """Hold the arm where it is now, with the effort that held it before."""
        most = self._limits.tracking_limit(now, self._settings)
        self._tracking_errors = errors = [clamp(error, -most, most) for error in self._tracking_errors]
        self._generator.drop_goals()
        self._generator.setpoint.place([a + e for a, e in zip(self._joints.angles, errors, strict=True)])

    def _trip(self, fault: Fault | None) -> None:
        if fault is None:
            return
        if self._gate.may_move:
            self._generator.drop_goals()
            if fault.kind in _OVERLOADS:
                # Holding the setpoint as it is would keep a blocked arm pressed against the obstacle.
                self._generator.back_off(self._tracking_errors, only_driving=True)
        self._gate.trip(fault)
