"""Everything that asks the gate for something: services, the emergency stop, heartbeats and poses."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

from myoexo.control.position_controller import PositionController
from myoexo.errors import MyoexoError
from myoexo.safety.gate import State
from myoexo_ros import topics
from myoexo_ros.interfaces.messages import limb_values
from myoexo_ros.nodes.common.graph_node import GraphNode
from myoexo_ros.nodes.common.heartbeat import LEAVING
from myoexo_ros.nodes.position_controller.robot_inputs import RobotInputs

PROTOCOL = "the calibration protocol"
# No one subscription gets the most from every kind of publisher, and a pressed button must not be missed.
_EMERGENCY_QOS = (
    QoSProfile(depth=20, reliability=ReliabilityPolicy.BEST_EFFORT),
    QoSProfile(depth=20),
    QoSProfile(depth=20, durability=DurabilityPolicy.TRANSIENT_LOCAL),
)


class GateRequests:
    """`announce` publishes the state, so that it is out before a service answers."""

    def __init__(
        self,
        node: GraphNode,
        controller: PositionController,
        robot: RobotInputs,
        lower_refusal: Callable[[], str],
        announce: Callable[[], None],
    ) -> None:
        self._now, self._controller, self._announce = node.now, controller, announce
        self._pressed = [False] * len(_EMERGENCY_QOS)
        requests: dict[str, Callable[[], str]] = {
            "enable": lambda: robot.clock_problem or controller.enable(self._now()),
            "disable": controller.disable,
            "stop": controller.stop,
            "lower": partial(self._lower, lower_refusal),
            "reset": lambda: robot.real_robot or controller.reset(self._now()),
            "begin_calibration": lambda: robot.clock_problem or self._begin_calibration(),
        }
        for name, request in requests.items():
            node.serve(f"myoexo/{name}", partial(self._ask, request))
        for index, qos in enumerate(_EMERGENCY_QOS):
            node.subscribe(
                replace(topics.EMERGENCY_STOP, requested=qos), partial(self._on_emergency_stop, index)
            )
        node.subscribe(topics.HEARTBEAT, self._on_heartbeat)
        node.subscribe(topics.CALIBRATION_POSE, self._on_pose)

    def _ask(self, request: Callable[[], str]) -> str:
        if self._controller.state is not State.CALIBRATING:
            self._controller.sign_off(PROTOCOL)
        refusal = request()
        self._announce()
        if refusal:
            raise MyoexoError(refusal)
        return str(self._controller.state)

    def _lower(self, refusal: Callable[[], str]) -> str:
        """Asking again is no mistake."""
        if self._controller.state is State.LOWERING:
            return ""
        return refusal() or self._controller.lower(self._now())

    def _begin_calibration(self) -> str:
        if not (refusal := self._controller.begin_calibration(self._now())):
            self._controller.heartbeat(self._now(), PROTOCOL)
        return refusal

    def _on_emergency_stop(self, index: int, message: Any) -> None:
        self._pressed[index] = message.data
        self._controller.set_emergency_stop(any(self._pressed))
        self._announce()

    def _on_heartbeat(self, message: Any) -> None:
        if message.value == LEAVING:
            self._controller.sign_off(message.key)
        else:
            self._controller.heartbeat(self._now(), message.key)

    def _on_pose(self, message: Any) -> None:
        if self._controller.state is not State.CALIBRATING:
            return
        self._controller.heartbeat(self._now(), PROTOCOL)
        if message.name and (
            refusal := self._controller.move_to(self._now(), limb_values(message, "position"))
        ):
            self._controller.trip(f"a calibration move was refused: {refusal}")
