"""Everything between the admittance's reference and the motors. It reads no clock and does no I/O.

`now` is monotonic time in seconds. A request returns the reason why it is refused, or an empty string.
"""

from collections.abc import Mapping, Sequence

from myoexo.control.faults import Fault, FaultKind
from myoexo.control.gate import State
from myoexo.control.inputs import first_problem
from myoexo.control.limits import NO_PROFILE, ControllerSettings, Range, narrowed_range
from myoexo.control.receivers import Receivers
from myoexo.control.robot_model import RobotModel
from myoexo.errors import MyoexoError

MAX_START_GAP = 0.1  # rad between the reference and the setpoint, for enabling


class PositionController(Receivers):
    """Feed it messages and requests, and call `step` every tick, whether or not anything has arrived."""

    def __init__(self, model: RobotModel, settings: ControllerSettings | None = None) -> None:
        super().__init__(model, settings or ControllerSettings())
        self._gate, self._guidance = self._loop.gate, self._loop.guidance
        self._range_of_motion = model.limb_range
        self._profile_problem = NO_PROFILE
        self._range_problem = ""

    def step(self, now: float) -> list[float] | None:
        """The command for `model.driven`. On None send nothing, so that the robot's watchdog brakes."""
        return self._loop.step(now)

    @property
    def state(self) -> State:
        return self._gate.state

    @property
    def fault(self) -> Fault | None:
        return self._gate.fault

    @property
    def settings(self) -> ControllerSettings:
        return self._loop.settings

    @property
    def limb_range(self) -> tuple[Range, ...]:
        """Where shoulder and elbow may be driven: the range of motion less its margin."""
        return self._guidance.limb_range

    @property
    def setpoint_angles(self) -> list[float]:
        """Shoulder and elbow."""
        return self._guidance.limb_angles

    @property
    def moving(self) -> bool:
        return self._guidance.moving

    def set_profile(self, problem: str = "", range_of_motion: Mapping[str, Range] | None = None) -> None:
        """`problem` says why there is no usable profile. The range binds calibration moves even then."""
        self._profile_problem, self._range_problem = problem, ""
        try:
            self._range_of_motion = narrowed_range(self.model, range_of_motion or {})
        except MyoexoError as error:
            self._profile_problem = self._range_problem = str(error)
        self._guidance.set_range(self._range_of_motion, self.settings)
        if self._profile_problem and (self.state is State.ACTIVE or (self._range_problem and self.moving)):
            self._loop.trip(Fault(FaultKind.PROFILE, self._profile_problem))

    def configure(self, settings: ControllerSettings) -> None:
        """Change settings at any moment, without a step in the command."""
        self._loop.settings = settings
        self._guidance.set_range(self._range_of_motion, settings)

    def set_emergency_stop(self, pressed: bool) -> None:
        if pressed:
            self._loop.trip(Fault(FaultKind.EMERGENCY_STOP, "the emergency stop was pressed"))
        elif self._loop.emergency_stop:
            self._guidance.relieve(self._loop.errors)
        self._loop.emergency_stop = pressed

    def enable_refusal(self, now: float) -> str:
        """Why `enable` would be refused."""
        refusal = self._refusal() or self._profile_problem or self._input_problem(now, State.ACTIVE)
        if not refusal and self._guidance.reference_gap() > MAX_START_GAP:
            return "the reference is not at the held pose; ask the wearer to relax"
        return refusal

    def enable(self, now: float) -> str:
        """Start assisting."""
        if not (refusal := self.enable_refusal(now)):
            self._guidance.start_following()
            self._loop.limits.end_mvc()
            self._gate.release(State.ACTIVE)
        return refusal

    def disable(self) -> str:
        """Brake and hold. It also ends a calibration."""
        if self._gate.may_move:
            self._guidance.forget()
        self._gate.hold()
        return ""

    def stop(self) -> str:
        self._loop.trip(Fault(FaultKind.STOP, "stop was requested"))
        return ""

    def trip(self, cause: str) -> None:
        """Latch a fault that was found elsewhere."""
        self._loop.trip(Fault(FaultKind.EXTERNAL, cause))

    def reset(self, now: float) -> str:
        """Clear a fault. The arm goes on holding until a new `enable`."""
        if self.state is not State.FAULT:
            return ""
        if self._loop.emergency_stop:
            return "the emergency stop is still pressed"
        if problem := first_problem([self._loop.joints], now, self.settings.stale_after):
            return problem.cause
        self._guidance.relieve(self._loop.errors)
        self._gate.reset()
        return ""

    def heartbeat(self, now: float, who: str) -> None:
        """From now until `sign_off`, the silence of `who` is a fault if the arm is free to move."""
        self._loop.heartbeats.latest[who] = now

    def sign_off(self, who: str) -> None:
        self._loop.heartbeats.latest.pop(who, None)

    def begin_calibration(self, now: float) -> str:
        """Allow `move_to` and `allow_maximal_force`. Whoever commands them should send heartbeats."""
        if not (refusal := self._refusal() or self._input_problem(now, State.CALIBRATING)):
            self._guidance.forget()
            self._gate.release(State.CALIBRATING)
        return refusal

    def end_calibration(self) -> str:
        return self.disable() if self.state is State.CALIBRATING else ""

    def move_to(self, now: float, limb_angles: Sequence[float]) -> str:
        """Start a jerk-bounded move. Repeating the goal changes nothing."""
        refusal = self._calibration_refusal() or self._range_problem
        refusal = refusal or self._guidance.start_move(limb_angles, self.settings)
        if not refusal and self.moving:
            self._loop.limits.end_mvc()
        return refusal

    def allow_maximal_force(self, now: float) -> str:
        """Widen the limits on force, torque and tracking for two seconds. Repeat it to keep them so."""
        if not (refusal := self._calibration_refusal() or ("the arm is still moving" if self.moving else "")):
            self._loop.limits.allow_mvc(now)
        return refusal

    def _refusal(self) -> str:
        flaw = self._loop.joints.flaw
        return flaw.cause if flaw and self.state is State.STARTING else self._gate.refusal()

    def _calibration_refusal(self) -> str:
        return "" if self.state is State.CALIBRATING else f"the state is {self.state}, not calibrating"

    def _input_problem(self, now: float, state: State) -> str:
        problem = first_problem((self._loop.joints, *self._loop.needs[state]), now, self.settings.stale_after)
        return problem.cause if problem else ""
