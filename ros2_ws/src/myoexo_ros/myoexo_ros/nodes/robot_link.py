"""The gate's side of ros2_control: joint states and handle force in, commands out."""

from myoexo.arrays import FloatArray
from myoexo.control.position_controller import PositionController
from myoexo_ros import topics, wire
from myoexo_ros.clock import now
from myoexo_ros.joint_poll import JointPoll
from myoexo_ros.node import GraphNode


class RobotLink:
    """Inputs are polled at each tick, so that a fast driver causes no callbacks."""

    def __init__(self, node: GraphNode, controller: PositionController) -> None:
        self._controller = controller
        self._joints = JointPoll(node, controller.model)
        self._take_wrench = node.poll(topics.WRENCH, raw=True)
        self._commands = node.publisher(topics.commands(controller.model.description.command))

    def read(self, time: float) -> None:
        self._read_joints(time)
        if (wrench := self._take_wrench()) is not None:
            stamp, force = wire.wrench_force(wrench)
            self._controller.receive_force(time, stamp or time, force)

    def angles(self) -> FloatArray | None:
        """The shoulder's and the elbow's, if fresh."""
        time = now()
        self._read_joints(time)
        return self._joints.limb_angles(time)

    def send(self, command: list[float]) -> None:
        self._commands.publish(wire.pack_float64_array(command))

    def _read_joints(self, time: float) -> None:
        if (message := self._joints.take(time)) is not None:
            stamp = message.stamp or time  # some drivers do not stamp
            self._controller.receive_joints(time, stamp, message.name, message.position, message.velocity)
