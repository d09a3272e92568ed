"""The messages that the position controller takes.

`now` is the receiver's monotonic time and `stamp` the sender's time on any clock, both in seconds.
`age` is how old a message is already known to be, if the caller has measured the sender's clock.
"""

from collections.abc import Sequence

from myoexo.control.control_loop import ControlLoop
from myoexo.control.faults import Fault, FaultKind
from myoexo.control.gate import State
from myoexo.control.inputs import Stream
from myoexo.control.limits import ControllerSettings
from myoexo.control.robot_model import RobotModel


class Receivers:
    """A bad message trips the gate at once, so a good one before the next tick cannot hide it."""

    def __init__(self, model: RobotModel, settings: ControllerSettings) -> None:
        self.model = model
        self._loop = ControlLoop(model, settings)

    def ages(self, now: float) -> dict[str, float]:
        """Seconds, for each input that has been heard."""
        streams = (self._loop.joints, *self._loop.needs[State.ACTIVE])
        return {stream.name: stream.age(now) for stream in streams if stream.heard}

    def receive_joints(
        self,
        now: float,
        stamp: float,
        names: Sequence[str],
        positions: Sequence[float],
        velocities: Sequence[float] = (),
    ) -> None:
        loop = self._loop
        loop.joints.read(now, stamp, names, positions, velocities)
        if loop.joints.flaw and self._loop.gate.state is not State.STARTING:
            loop.trip(loop.joints.flaw)
            # After a jump, efforts must not chase the false angle, and positions must not copy it.
            if loop.joints.flaw.kind is FaultKind.SPEED and self.model.description.command == "effort":
                loop.lost_track = True

    def receive_force(self, now: float, stamp: float, force: Sequence[float]) -> None:
        loop = self._loop
        if loop.force.accept(now, stamp, force):
            loop.force.flaw = loop.limits.check_force(now, force, loop.settings)
        if self._loop.gate.state is not State.STARTING:
            loop.trip(loop.force.flaw)

    def receive_signal(self, now: float, stamp: float, problem: str = "", age: float = 0.0) -> None:
        """The newest EMG sample's stamp, and `SignalMonitor.problem`."""
        if self._loop.emg.accept(now, stamp, (), age) and problem:
            self._loop.emg.flaw = Fault(FaultKind.SIGNAL, problem)
        self._trip_if_active(self._loop.emg)

    def receive_torque(self, now: float, stamp: float, torque: Sequence[float], age: float = 0.0) -> None:
        """Optional. It lets a fault name the stage that failed."""
        self._loop.torque.accept(now, stamp, torque, age)
        self._trip_if_active(self._loop.torque)

    def receive_reference(
        self, now: float, stamp: float, angles: Sequence[float], speeds: Sequence[float], age: float = 0.0
    ) -> None:
        """Shoulder and elbow. While the arm is not active, they must follow the measured angles."""
        stream = self._loop.reference
        if len(angles) != 2 or len(speeds) != 2:
            stream.flaw = Fault(FaultKind.REFERENCE, "the reference lacks a shoulder or elbow angle or speed")
        elif stream.accept(now, stamp, values := [*map(float, angles), *map(float, speeds)], age):
            self._loop.guidance.reference, self._loop.guidance.reference_speeds = values[:2], values[2:]
        self._trip_if_active(stream)

    def _trip_if_active(self, stream: Stream) -> None:
        if stream.flaw and self._loop.gate.state is State.ACTIVE:
            self._loop.trip(stream.flaw)
