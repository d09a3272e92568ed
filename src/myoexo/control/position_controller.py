"""Everything between the admittance's reference and the motors. It reads no clock and does no I/O.

`now` is the receiver's monotonic time and `stamp` the sender's time on any clock, both in seconds.
`age` is how old a message is already known to be, if the caller has measured the sender's clock.
"""

import math
from collections.abc import Mapping, Sequence
from typing import get_args

from myoexo.arrays import clamp
from myoexo.control.holding.hold import Hold
from myoexo.control.lowering import Lowering
from myoexo.control.motors import EffortMotors, PositionMotors
from myoexo.control.setpoint import LONGEST_TICK, SetpointGenerator
from myoexo.errors import MyoexoError, unknown_name
from myoexo.robot.handle import Handle
from myoexo.robot.model import RobotModel
from myoexo.safety.faults import Fault, FaultKind, FaultLevel
from myoexo.safety.gate import SafetyGate, State
from myoexo.safety.handle_reach import felt_range
from myoexo.safety.inputs.joint_states import JUMP
from myoexo.safety.inputs.latest import LatestInputs
from myoexo.safety.inputs.stream import first_problem
from myoexo.safety.limits import NO_PROFILE, AssistInput, ControllerSettings, Range, narrowed_range
from myoexo.safety.monitors.interface import Observation
from myoexo.safety.region_guard import GuardState, RegionGuard
from myoexo.safety.supervision import Finding, Supervision
from myoexo.safety.watchdog import WatchdogCount

MAX_START_GAP = 0.1  # rad between the reference and the setpoint, for enabling
MVC_GRACE = 2.0  # s; the wearer lets go a while after the cue ends
SERVO_SLACK = 0.02  # rad that a position command may be off an arm which is moved by hand


class PositionController:
    """Feed it messages and requests, and call `step` every tick, whether or not anything has arrived.

    Args:
        measures_undriven: A one-joint robot moves only while `receive_undriven_angle` is fed too.
    """

    def __init__(
        self,
        model: RobotModel,
        settings: ControllerSettings | None = None,
        *,
        measures_undriven: bool = False,
    ) -> None:
        if measures_undriven and not model.description.undriven:
            raise MyoexoError(
                "this robot drives shoulder and elbow, so there is no undriven angle to measure"
            )
        self.model = model
        settings = settings or ControllerSettings()
        self._seen = Observation(settings, errors=[0.0] * len(model.driven))
        self._inputs = LatestInputs(model, measures_undriven)
        self._joints, self._supervision = self._inputs.joints, Supervision(model, self._inputs)
        self._generator = SetpointGenerator(model, settings)
        self._takes_effort = model.description.command == "effort"
        self._knows_motors = self._takes_effort
        self._motors = (
            EffortMotors(model, settings, self._joints, self._generator.setpoint)
            if self._takes_effort
            else PositionMotors(model, self._joints, self._generator.setpoint)
        )
        self._gate, self._watchdog = SafetyGate(*self._motors.bounds), WatchdogCount()
        self._handle = Handle(model, settings.payload)
        self._hold, self._lowering = Hold(model), Lowering(model, self._generator)
        self._profile_range: Mapping[str, Range] = {}
        self._profile_problem, self._range_problem = NO_PROFILE, ""
        self._guard, self._region_problem = RegionGuard({}), ""
        self._emergency_stop, self._error_when_pressed = False, 0.0
        self._lost_track = True  # the setpoint must start again from the arm
        self._lost_load = False  # and the last errors no longer say what the arm weighs
        self._doubts_pose = False  # a servo that is sent a false angle leaps to it
        self._last_tick = math.nan
        self._mvc_asked = -math.inf
        self._speeds_before_gap: list[float] = []  # if the gap ends in a fault, the hold goes by these
        self._set_ranges()

    @property
    def input(self) -> AssistInput:
        return self._seen.input

    @property
    def state(self) -> State:
        return self._gate.state

    @property
    def may_move(self) -> bool:
        return self._gate.state.may_move

    @property
    def fault(self) -> Fault | None:
        return self._gate.fault

    @property
    def fault_level(self) -> FaultLevel | None:
        return self._gate.level

    @property
    def brake(self) -> Fault | None:
        """Why the arm is braked, which may be a later cause than `fault`."""
        return self._gate.brake

    @property
    def watchdog_count(self) -> int:
        """For the hardware, after `step`: it changes with each command, and 0 asks for the brakes."""
        return self._watchdog.value

    @property
    def restrained(self) -> bool:
        """The arm is being slowed, because a witness does not bear the input out."""
        return self.state is State.ACTIVE and self._generator.setpoint.is_restrained

    @property
    def emg_gaps(self) -> int:
        """How many have been ridden out or, if too long, have ended in a fault."""
        return self._inputs.gaps.count

    @property
    def settings(self) -> ControllerSettings:
        return self._seen.settings

    @property
    def limb_range(self) -> tuple[Range, ...]:
        """Where shoulder and elbow are assisted: what the guard leaves of `motion_range`."""
        return self._generator.following_range

    @property
    def motion_range(self) -> tuple[Range, ...]:
        """Where calibration, lowering and the hold may take them: the range of motion less its margin."""
        return self._generator.limb_range

    @property
    def region(self) -> Mapping[str, Range]:
        """Where the profile was calibrated, for each of shoulder and elbow of which that is known."""
        return self._guard.region

    @property
    def guard(self) -> GuardState:
        return self._guard.state(self.settings, self.input)

    @property
    def setpoint_angles(self) -> list[float]:
        """Shoulder and elbow."""
        return self._generator.limb_angles

    @property
    def moving(self) -> bool:
        return self._generator.moving

    def force_age(self, now: float) -> float:
        """Seconds since the newest reading of the handle or the joints' sensors was sent."""
        return self._inputs.force.age(now)

    def ages(self, now: float) -> dict[str, float]:
        """Seconds, for each input that has arrived."""
        monitors = (self._joints, *self._inputs.needed_by(State.ACTIVE))
        return {monitor.name: monitor.age(now) for monitor in monitors if monitor.has_arrived}

    # Messages. A bad one trips the gate at once, so a good one before the next tick cannot hide it.

    def receive_joints(
        self,
        now: float,
        stamp: float,
        names: Sequence[str],
        positions: Sequence[float],
        velocities: Sequence[float] = (),
        efforts: Sequence[float] = (),
    ) -> None:
        self._joints.read(now, stamp, names, positions, velocities, efforts)
        self._knows_motors = self._knows_motors or bool(self._joints.efforts)
        if (flaw := self._joints.flaw) and self._gate.state is not State.STARTING:
            has_jumped = flaw.kind is FaultKind.SPEED
            self._doubts_pose |= has_jumped and not self._takes_effort and not self._emergency_stop
            self._trip(flaw, FaultLevel.BRAKE if has_jumped else FaultLevel.HOLD)

    def receive_undriven_angle(self, now: float, stamp: float, angle: float) -> None:
        """Of the wearer's joint that has no motor."""
        if (monitor := self._inputs.undriven) is None:
            raise MyoexoError("this controller was made without measures_undriven")
        monitor.read(now, stamp, angle)
        if monitor.flaw and self.state in (State.ACTIVE, State.CALIBRATING):
            self._trip(monitor.flaw)
        if monitor.angle is not None:
            self._joints.q[self.model.undriven_index] = self._generator.undriven_angle = monitor.angle
        if problem := self._undriven_problem():
            self._trip_if_active(Fault(FaultKind.INPUT, problem))

    def receive_force(self, now: float, stamp: float, force: Sequence[float]) -> None:
        """The handle sensor's axes, or with `torque_sensors` each driven joint's reading."""
        limit = self.settings.mvc_handle_force if self._is_mvc(now) else self.settings.max_handle_force
        flaw = self._inputs.take_force(now, stamp, force, limit, self._handle.force_size)
        if flaw is None or self.state is State.STARTING:
            return
        if self.state is not State.LOWERING or flaw.kind is FaultKind.FORCE:  # a dead sensor strands nobody
            self._trip(flaw)

    def receive_signal(self, now: float, stamp: float, problem: str = "", age: float = 0.0) -> None:
        """The newest EMG sample's stamp, and `SignalMonitor.problem`."""
        self._trip_if_heeded(self._inputs.take_signal(now, stamp, problem, age))

    def receive_torque(self, now: float, stamp: float, torque: Sequence[float], age: float = 0.0) -> None:
        """The predicted net torque of shoulder and elbow. Without it the handle force is no witness."""
        self._trip_if_heeded(self._inputs.take_torque(now, stamp, torque, age))

    def receive_reference(
        self,
        now: float,
        stamp: float,
        angles: Sequence[float],
        speeds: Sequence[float],
        age: float = 0.0,
        neutral_torque: Sequence[float] = (),
    ) -> None:
        """Shoulder and elbow. While the arm is not active, they must follow the measured angles."""
        inputs, generator = self._inputs, self._generator
        self._trip_if_active(inputs.take_reference(now, stamp, angles, speeds, neutral_torque, age))
        generator.reference, generator.reference_speeds = inputs.reference_angles, inputs.reference_speeds

    def _trip_if_active(self, flaw: Fault | None) -> None:
        if flaw and self.state is State.ACTIVE:
            self._trip(flaw)

    def _trip_if_heeded(self, emg_flaw: Fault | None) -> None:
        if self.input != "force":
            self._trip_if_active(emg_flaw)

    # Requests. One that returns text gives the reason why it is refused, or an empty string.

    def set_profile(
        self,
        problem: str = "",
        range_of_motion: Mapping[str, Range] | None = None,
        torque_error: Mapping[str, float | None] | None = None,
        region: Mapping[str, Range] | None = None,
    ) -> None:
        """`problem` says why there is no usable profile. The range binds calibration moves even then.

        `torque_error` names the joints that the EMG drives, each with its calibration's RMS error if known.
        `region` is where the profile was calibrated, and binds assistance only.
        """
        if torque_error and not set(torque_error) & set(self.model.description.driven_limbs):
            problem = problem or f"the profile is for the {', '.join(torque_error)}, which has no motor here"
        self._profile_problem, self._profile_range = problem, range_of_motion or {}
        self._supervision.witness.expect(torque_error)
        self._guard = RegionGuard(region or {})
        self._set_ranges()

    def set_input(self, source: AssistInput) -> None:
        """Say what the reference is made from. `force` needs no profile, EMG or estimate."""
        if source not in get_args(AssistInput):
            raise unknown_name("input", source, get_args(AssistInput))
        if source != self.input:
            self._seen.input = source
            self._inputs.use(source)
            self._set_ranges()

    def configure(self, settings: ControllerSettings) -> None:
        """Change settings at any moment, without a step in the command."""
        self._seen.settings = settings
        self._set_ranges()

    def exempt_from_guard(self) -> None:
        """Until the next profile: its torque does not depend on the robot's pose, as in a replay."""
        self._guard.is_exempt = True
        self._set_ranges()

    def _set_ranges(self) -> None:
        settings, generator = self.settings, self._generator
        self._range_problem = self._region_problem = ""
        try:
            generator.set_range(
                narrowed_range(self.model, self._profile_range, settings.range_of_motion), settings
            )
        except MyoexoError as error:
            self._range_problem = str(error)
        try:
            assisted = self._guard.narrow(self.motion_range, settings, self.input)
            is_blind = self.input != "emg" and self.model.description.misses_straight_arm
            generator.narrow_following(felt_range(assisted) if is_blind else assisted)
        except MyoexoError as error:
            self._region_problem = str(error)
        if problem := self._handle_problem():
            self._trip_if_active(Fault(FaultKind.INPUT, problem))
        problem = self._assistance_problem()
        if problem and (self.state is State.ACTIVE or (self._range_problem and self.moving)):
            self._trip(Fault(FaultKind.PROFILE, problem))

    def _handle_problem(self) -> str:
        source = self.input
        if source != "emg" and not self.model.description.has_sensor:
            return f"the input {source} needs a force sensor, and this robot's mapping has no sensor_frame"
        if source != "emg" and self.model.description.torque_sensors == "drive" and not self._knows_motors:
            return (
                f"the input {source} needs the motors' efforts in the joint states, apart from the torque "
                "sensors': a dead sensor reads as a wearer who lifts the robot"
            )
        # To the handle, a payload that is put down is a wearer who lifts it.
        if source != "emg" and self.settings.payload:
            return f"with the input {source} the wearer bears any load; unload, and set the payload to 0"
        if source != "emg" and self._handle.payload:
            return f"the robot is still letting go of the payload; the input {source} must wait for that"
        return ""

    def _assistance_problem(self) -> str:
        profile_problem = "" if self.input == "force" else self._profile_problem
        return self._range_problem or profile_problem or self._region_problem or self._undriven_problem()

    def _undriven_problem(self) -> str:
        joint, angle = self.model.description.undriven, self._generator.undriven_angle
        return joint and self._guard.undriven_problem(joint, angle, self.settings, self.input)

    def set_emergency_stop(self, pressed: bool) -> None:
        if pressed:
            self._trip(Fault(FaultKind.EMERGENCY_STOP, "the emergency stop was pressed"))
        if pressed and not self._emergency_stop:
            self._error_when_pressed = max(map(abs, self._seen.errors))
        elif self._emergency_stop and not pressed:
            self._lost_track, self._lost_load, self._doubts_pose = True, True, False
            self._gate.end_passing_cause(FaultKind.EMERGENCY_STOP)
        self._emergency_stop = pressed

    def enable_refusal(self, now: float) -> str:
        """Why `enable` would be refused."""
        refusal = self._refusal() or self._handle_problem() or self._assistance_problem()
        refusal = refusal or self._input_problem(now, State.ACTIVE)
        if not refusal and self._generator.reference_gap() > MAX_START_GAP:
            return "the reference is not at the held pose; ask the wearer to relax"
        return refusal

    def enable(self, now: float) -> str:
        """Start assisting."""
        if not (refusal := self.enable_refusal(now)):
            self._leave_hold()
            self._generator.start_following()
            self._gate.release(State.ACTIVE)
        return refusal

    def disable(self) -> str:
        """Slow down and hold. It also ends a calibration or a lowering."""
        self._end_movement()
        self._gate.hold()
        return ""

    def stop(self) -> str:
        self._trip(Fault(FaultKind.STOP, "stop was requested"))
        return ""

    def trip(self, cause: str) -> None:
        """Latch a fault that was found elsewhere."""
        self._trip(Fault(FaultKind.EXTERNAL, cause))

    def reset(self, now: float) -> str:
        """Clear a fault, and open the brakes. The arm goes on holding until a new `enable`."""
        if self.state is not State.FAULT:
            return ""
        if refusal := self._robot_problem(now):
            return refusal
        if self._doubts_pose and math.dist(self._joints.angles, self._generator.setpoint.angles) > JUMP:
            return "the angles are still off; if they are right, press and release the emergency stop"
        if self.brake and self.brake.kind is FaultKind.ENCODER:
            self._hold.doubt_encoders()
        self._doubts_pose = False
        self._gate.reset()
        return ""

    def lower_refusal(self, now: float) -> str:
        """Why `lower` would be refused."""
        return self._gate.lowering_refusal() or self._robot_problem(now) or self._range_problem

    def lower(self, now: float) -> str:
        """Bring the arm down slowly, without EMG. A fault stays latched."""
        if self.state is State.LOWERING:
            return ""
        if not (refusal := self.lower_refusal(now)):
            self._leave_hold()
            self._lowering.begin()
            self._gate.lower()
        return refusal

    def heartbeat(self, now: float, who: str) -> None:
        """From now until `sign_off`, the silence of `who` is a fault if the arm is free to move."""
        self._supervision.silence.beat(now, who)

    def sign_off(self, who: str) -> None:
        self._supervision.silence.sign_off(who)

    def begin_calibration(self, now: float) -> str:
        """Allow `move_to` and `allow_maximal_force`. Whoever commands them should send heartbeats."""
        if not (refusal := self._refusal() or self._input_problem(now, State.CALIBRATING)):
            self._leave_hold()
            self._gate.release(State.CALIBRATING)
        return refusal

    def end_calibration(self) -> str:
        return self.disable() if self.state is State.CALIBRATING else ""

    def move_to(self, now: float, limb_angles: Sequence[float]) -> str:
        """Start a jerk-bounded move. Repeating the goal changes nothing."""
        refusal = self._calibration_refusal() or self._range_problem
        refusal = refusal or self._generator.start_move(limb_angles, self.settings)
        if not refusal and self.moving:
            self._mvc_asked = -math.inf
        return refusal

    def allow_maximal_force(self, now: float) -> str:
        """Widen the limits on force, torque and tracking for two seconds. Repeat it to keep them so."""
        if not (refusal := self._calibration_refusal() or ("the arm is still moving" if self.moving else "")):
            self._mvc_asked = now
        return refusal

    def _is_mvc(self, now: float) -> bool:
        return abs(now - self._mvc_asked) <= MVC_GRACE

    def _refusal(self) -> str:
        flaw = self._joints.flaw
        return flaw.cause if flaw and self.state is State.STARTING else self._gate.refusal()

    def _calibration_refusal(self) -> str:
        return "" if self.state is State.CALIBRATING else f"the state is {self.state}, not calibrating"

    def _input_problem(self, now: float, state: State) -> str:
        problem = first_problem(
            (self._joints, *self._inputs.needed_by(state)), now, self.settings.stale_after
        )
        return problem.cause if problem else ""

    def _robot_problem(self, now: float) -> str:
        if self._emergency_stop:
            return "the emergency stop is still pressed"
        return self._input_problem(now, State.HOLDING)

    def _leave_hold(self) -> None:
        self._generator.drop_goals()
        self._mvc_asked = -math.inf
        if not self.may_move:
            self._hold.leave(self._seen)

    def _end_movement(self) -> None:
        if self.may_move:
            self._generator.drop_goals()
            self._hold.relieve(self._speeds_before_gap or self._generator.setpoint.speeds)

    def _trip(self, fault: Fault, level: FaultLevel = FaultLevel.HOLD) -> None:
        self._end_movement()
        self._gate.trip(fault, level)
        if level is FaultLevel.BRAKE:
            self._generator.setpoint.place(self._generator.setpoint.angles)
            self._lost_track = True
            self._lost_load |= fault.kind is not FaultKind.STALE

    def _trip_on(self, findings: list[Finding]) -> None:
        for finding in findings:
            self._trip(*finding)

    # The tick: check the inputs, move the setpoint, compute the command, check the motion.

    def step(self, now: float) -> list[float] | None:
        """The command for `model.driven`, or None if nothing is to be sent. See also `watchdog_count`."""
        gate = self._gate
        command = self._command(now)
        if command is not None and not gate.brake:
            command = gate.limit(command)
        if gate.brake:
            return gate.limit(self._parting_command(gate.brake)) if self._watchdog.brake() else None
        if command is None:
            return None
        self._watchdog.advance()
        return list(command)

    def _parting_command(self, cause: Fault) -> Sequence[float]:
        if cause.kind is FaultKind.STALE:  # the last errors were sound
            return self._motors.blind_command(self._seen.errors)
        return self._motors.parting_command()

    def _command(self, now: float) -> Sequence[float] | None:
        seen, gate, feedback = self._seen, self._gate, self._supervision.feedback
        gap, self._last_tick = now - self._last_tick, now
        seen.now, seen.state, seen.elapsed = now, gate.state, min(gap, LONGEST_TICK) if gap > 0 else 0.0
        self._trip_on(self._supervision.before_moving(seen))
        if feedback.is_fresh:
            if not (self._emergency_stop and self._takes_effort):  # the arm may have been moved by hand
                gate.end_passing_cause(FaultKind.STALE)
            return None if gate.brake else self._command_with_feedback(self._joints.age(now))
        if feedback.has_stalled:
            self._supervision.encoders.forget()
        if feedback.has_stalled or self._lost_track:
            return None
        # Slow down, so that the command which stays with the robot only carries the load.
        self._generator.brake(seen.elapsed, seen.settings)
        return self._motors.blind_command(seen.errors)

    def _command_with_feedback(self, age: float) -> Sequence[float]:
        seen, setpoint, supervision = self._seen, self._generator.setpoint, self._supervision
        self._observe_robot()
        if self._lost_track:
            self._hold_measured_pose()
        else:
            self._move_setpoint()
        # The arm was measured `age` ago, so it is compared with where the setpoint was then.
        seen.errors = [
            goal - speed * age - angle
            for goal, speed, angle in zip(setpoint.angles, setpoint.speeds, seen.angles, strict=True)
        ]
        seen.state, seen.setpoint_speeds, seen.ranges = self._gate.state, setpoint.speeds, setpoint.ranges
        command = self._motors.command(seen, self._handle)
        if not self._emergency_stop:
            self._trip_on(supervision.before_commanding(seen))
        elif self._takes_effort:
            self._trip_on(supervision.under_emergency_stop(seen, self._error_when_pressed))
        elif max(map(abs, seen.errors)) > SERVO_SLACK:
            # A servo that is switched on again goes to its last command, so that must follow the arm.
            self._lost_track = self._lost_load = True
        return command

    def _observe_robot(self) -> None:
        joints, seen, inputs, reading = self._joints, self._seen, self._inputs, self._inputs.force_reading
        seen.predicted, seen.neutral = inputs.predicted_torque, inputs.neutral_torque
        seen.angles, seen.speeds, seen.measured_at = joints.angles, joints.speeds, joints.sent_at
        seen.is_mvc = self._is_mvc(seen.now)
        self._handle.follow(joints.q, joints.angles, seen.settings.payload, seen.elapsed)
        is_felt = bool(reading) and inputs.force.age(seen.now) <= seen.settings.stale_after
        if is_felt != bool(seen.handle):
            self._supervision.encoders.forget()
        seen.handle = self._handle.wearer_torques(reading) if is_felt else ()
        seen.handle_share = self._handle.share

    def _move_setpoint(self) -> None:
        seen, generator, state = self._seen, self._generator, self._gate.state
        is_waiting = state is State.ACTIVE and self._inputs.gaps.is_open and self.input == "emg"
        before, self._speeds_before_gap = self._speeds_before_gap, []
        if is_waiting:
            self._speeds_before_gap = before or generator.setpoint.speeds.copy()
            generator.brake(seen.elapsed, seen.settings)
        elif state is State.ACTIVE:
            allowed = self._supervision.allowed_speeds
            if fault := generator.follow(allowed, seen.elapsed, seen.settings):
                self._trip(fault)
        elif state is State.CALIBRATING:
            generator.play_move(seen.elapsed, seen.settings)
        elif state is State.LOWERING:
            if not self._lowering.advance(seen):
                self.disable()
        else:
            generator.hold(
                self._hold.speeds(seen, self._supervision.encoders.has_moved), seen.elapsed, seen.settings
            )
        seen.giving_way = self._hold.giving_way

    def _hold_measured_pose(self) -> None:
        """Hold the arm where it is now, with the effort that carries it."""
        seen, most = self._seen, self._seen.settings.max_tracking_error
        errors = seen.errors
        if self._lost_load:
            errors = self._motors.carrying_errors(seen.handle)
            self._hold.start_anew()
        self._generator.drop_goals()
        self._generator.setpoint.place(
            [angle + clamp(error, -most, most) for angle, error in zip(seen.angles, errors, strict=True)]
        )
        self._supervision.encoders.forget()
        self._lost_track = self._lost_load = False
        self._gate.ready()
