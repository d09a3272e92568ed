"""The wearer's torque on the handle, which the gate works out for the other stages."""

from collections.abc import Callable

from myoexo.control.position_controller import PositionController
from myoexo.live.handle_torque import HandleSensor, HandleTorque
from myoexo_ros import topics
from myoexo_ros.interfaces.handle_torque import publish_handle_torque
from myoexo_ros.nodes.common.graph_node import GraphNode
from myoexo_ros.nodes.position_controller.robot_inputs import RobotInputs
from myoexo_ros.realtime.pace import Pace


class HandleFeed:
    """The gate has the robot's messages anyway, so with `emg` no other node pays for them.

    Stamps are on the gate's clock.
    """

    def __init__(self, node: GraphNode, controller: PositionController, robot: RobotInputs) -> None:
        self._now, self._controller, self._robot = node.now, controller, robot
        self._sensor = HandleSensor(controller.model)
        self._pace = Pace(node.config.graph.rate)  # a fast sensor must not set the graph's
        self._torques = node.joint_state_publisher(topics.HANDLE_TORQUE)

    def take(self) -> HandleTorque | None:
        """Of the newest reading, if that is new and due, and it and the joint state are fresh."""
        controller, time = self._controller, self._now()
        age = controller.force_age(time)
        if age > controller.settings.stale_after or not self._pace.admits(time - age):
            return None
        if (q := self._robot.configuration()) is None:
            return None
        return self._sensor.read(time - age, q, self._robot.force)

    def publish(self, felt: HandleTorque) -> None:
        publish_handle_torque(self._torques, felt)

    def drive(self, consumer: Callable[[HandleTorque], None] | None) -> None:
        """From now on each reading wakes the node and goes to `consumer`; with None, none does."""

        def on_force() -> None:
            if consumer and (felt := self.take()):
                consumer(felt)

        self._robot.wake_on_force(on_force if consumer else None)
