"""What the gate reads from ros2_control: joint states and the force or torque sensors."""

from collections.abc import Callable
from typing import Any

from myoexo.arrays import FloatArray
from myoexo.control.position_controller import PositionController
from myoexo.safety.inputs.simulated_clock import SET_BACK, SimulatedClockMonitor
from myoexo_ros.interfaces.messages import seconds
from myoexo_ros.interfaces.robot_messages import reading_of
from myoexo_ros.interfaces.robot_topics import sensor_topic, torques_are_efforts
from myoexo_ros.nodes.common.graph_node import GraphNode
from myoexo_ros.nodes.common.joint_states import JointStates
from myoexo_ros.nodes.position_controller.robot_outputs import RobotOutputs
from myoexo_ros.realtime.clock import wall_time


class RobotInputs:
    """Inputs are polled at each tick, so that a fast driver causes no callbacks.

    Attributes:
        force: The newest reading, of the handle's sensor or the joints'.
    """

    def __init__(self, node: GraphNode, controller: PositionController, outputs: RobotOutputs) -> None:
        self._node, self._controller, self._outputs = node, controller, outputs
        self._joints = JointStates(node, controller.model, self._receive_undriven)
        self._readings = node.poll(sensor_topic(node.config, controller.model.description))
        self._knows_efforts = not torques_are_efforts(node.config, controller.model.description)
        self._polls_force = True
        self.force: tuple[float, ...] = ()
        graph = node.config.graph
        timeout = None if graph.simulated else graph.clock_timeout
        stale_after = controller.settings.stale_after
        self._simulated_clock = SimulatedClockMonitor(stale_after, timeout) if node.uses_sim_time else None

    @property
    def clock_problem(self) -> str:
        """Why a simulated clock cannot time the gate now."""
        return self._simulated_clock.problem(wall_time()) if self._simulated_clock else ""

    @property
    def real_robot(self) -> str:
        """What has shown that the robot is real though the clock is simulated. Only a restart mends that."""
        return self._simulated_clock.real_robot if self._simulated_clock else ""

    def read(self) -> None:
        self._read_joints()
        for message in reversed(self._readings.take_all()) if self._polls_force else ():
            if self._receive_force(message):
                break

    def wake_on_force(self, callback: Callable[[], None] | None) -> None:
        """Call back after each reading, which a tick then leaves alone. None goes back to polling."""

        def on_reading(message: Any) -> None:
            if self._receive_force(message) and callback:
                callback()

        self._polls_force = callback is None
        self._readings.wake_with(None if self._polls_force else on_reading)

    def angles(self) -> FloatArray | None:
        """The shoulder's and the elbow's, if fresh."""
        self._read_joints()
        return self._joints.limb_angles(self._node.now())

    def configuration(self) -> FloatArray | None:
        """Every joint's angle, if fresh."""
        self._read_joints()
        return self._joints.configuration(self._node.now())

    def _receive_force(self, message: Any) -> bool:
        """Whether the message was this robot's."""
        if (reading := reading_of(message, self._controller.model)) is None:
            return False
        (time, stamp), self.force = self._node.arrival(seconds(message.header.stamp)), reading
        self._controller.receive_force(time, stamp or time, reading)
        return True

    def _receive_undriven(self, stamp: float, angle: float) -> None:
        time, stamp = self._node.arrival(stamp)
        self._controller.receive_undriven_angle(time, stamp or time, angle)

    def _read_joints(self) -> None:
        node, controller = self._node, self._controller
        monitor = self._simulated_clock if node.uses_sim_time else None
        problem = monitor.follow(node.now(), wall_time()) if monitor else ""
        if problem and (problem == SET_BACK or controller.may_move):
            controller.trip(problem)
        if (message := self._joints.take(node.now())) is None:
            return
        stamp = seconds(message.header.stamp)
        if monitor is None or monitor.accepts(stamp, wall_time()):
            time, stamp = node.arrival(stamp)
            stamp = time if self.real_robot else stamp or time  # some drivers do not stamp
            efforts = message.effort if self._knows_efforts else ()
            controller.receive_joints(time, stamp, message.name, message.position, message.velocity, efforts)
        elif monitor.real_robot:
            controller.trip(monitor.real_robot)
            if self._outputs.has_commanded:  # the robot keeps the last command: hold it in real time
                node.leave_sim_time()
