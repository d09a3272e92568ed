"""The latest of every input. Each `take_` method gives what is wrong with its message, if anything is."""

import math
from collections.abc import Callable, Sequence

from myoexo.robot.handle import reading_length
from myoexo.robot.model import RobotModel
from myoexo.safety.faults import Fault, FaultKind
from myoexo.safety.gate import State
from myoexo.safety.inputs.emg_gaps import EmgGaps
from myoexo.safety.inputs.joint_states import JointStateMonitor
from myoexo.safety.inputs.stream import InputMonitor
from myoexo.safety.inputs.undriven_angle import UndrivenAngleMonitor
from myoexo.safety.limits import AssistInput


class LatestInputs:
    """A flawed message leaves its values empty, or for the reference as they were.

    Attributes:
        undriven: None unless the angle of a joint without a motor is measured.
        fed_by_emg: The inputs of an active arm that fall silent with the EMG.
    """

    def __init__(self, model: RobotModel, measures_undriven: bool = False) -> None:
        description = model.description
        self.joints = JointStateMonitor(model)
        self.undriven = UndrivenAngleMonitor(description.undriven) if measures_undriven else None
        self._in_joints, self._reading_length = bool(description.torque_sensors), reading_length(model)
        name = "joint torque" if self._in_joints else "handle force"
        self.force = InputMonitor(name, required=description.has_sensor)
        self.emg = InputMonitor("EMG")
        self.gaps = EmgGaps(self.emg)
        self.torque = InputMonitor("torque estimate", required=False)
        self.reference = InputMonitor("reference")
        self.force_reading: Sequence[float] = ()
        self.predicted_torque: Sequence[float] = ()
        self.reference_angles = self.reference_speeds = self.neutral_torque = [0.0, 0.0]
        self.use("emg")

    def use(self, source: AssistInput) -> None:
        """Say what the reference is made from, whose stamps it carries."""
        self.reference.forget_clock()
        needs = {
            "emg": (self.emg, self.torque, self.reference, self.force),
            "force": (self.force, self.reference),
            "both": (self.emg, self.torque, self.force, self.reference),
        }
        pose = (self.undriven,) if self.undriven else ()
        self._needs = {State.CALIBRATING: (*pose, self.force), State.ACTIVE: (*pose, *needs[source])}
        fed = {"emg": (self.emg, self.torque, self.reference), "force": (), "both": (self.emg, self.torque)}
        self.fed_by_emg: tuple[InputMonitor, ...] = fed[source]

    def needed_by(self, state: State) -> tuple[InputMonitor, ...]:
        """Besides the joint states, which every state needs. From the source onwards."""
        return self._needs.get(state, ())

    def take_force(
        self,
        now: float,
        stamp: float,
        reading: Sequence[float],
        limit: float,
        newtons: Callable[[Sequence[float]], float] = lambda force: math.hypot(*force),
    ) -> Fault | None:
        """The limit is checked here and not at the tick, by which a knock may be over."""
        force, self.force_reading = self.force, ()
        if len(reading) != self._reading_length:
            cause = f"the {force.name} has {len(reading)} values, not {self._reading_length}"
            force.flaw = Fault(FaultKind.NON_FINITE, cause)
        elif force.accept(now, stamp, reading):
            self.force_reading = [*map(float, reading)]
            if (size := newtons(reading)) > limit:
                where = "at the hand, by the joints' torque" if self._in_joints else "on the handle"
                force.flaw = Fault(FaultKind.FORCE, f"{size:.0f} N {where}; the limit is {limit:g} N")
        return force.flaw

    def take_signal(self, now: float, stamp: float, problem: str, age: float) -> Fault | None:
        if self.emg.accept(now, stamp, (), age) and problem:
            self.emg.flaw = Fault(FaultKind.SIGNAL, problem)
        return self.emg.flaw

    def take_torque(self, now: float, stamp: float, torque: Sequence[float], age: float) -> Fault | None:
        is_usable = self.torque.accept(now, stamp, torque, age) and len(torque) == 2
        self.predicted_torque = [*map(float, torque)] if is_usable else ()
        return self.torque.flaw

    def take_reference(
        self,
        now: float,
        stamp: float,
        angles: Sequence[float],
        speeds: Sequence[float],
        neutral: Sequence[float],
        age: float,
    ) -> Fault | None:
        values = [*map(float, (*angles, *speeds, *(neutral if len(neutral) == 2 else (0, 0))))]
        if len(angles) != 2 or len(speeds) != 2:
            self.reference.flaw = Fault(
                FaultKind.REFERENCE, "the reference lacks a shoulder or elbow angle or speed"
            )
        elif self.reference.accept(now, stamp, values, age):
            self.reference_angles, self.reference_speeds, self.neutral_torque = (
                values[:2],
                values[2:4],
                values[4:],
            )
        return self.reference.flaw
