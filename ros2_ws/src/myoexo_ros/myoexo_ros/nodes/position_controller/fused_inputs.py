"""The estimator and the admittance inside the gate's own process: one callback a tick in place of three."""

import math
from collections.abc import Callable
from typing import Any

from myoexo.arrays import FloatArray
from myoexo.control.position_controller import PositionController
from myoexo_ros import topics
from myoexo_ros.config import Config
from myoexo_ros.interfaces.status import Status
from myoexo_ros.nodes.admittance_controller import AdmittanceStage
from myoexo_ros.nodes.common.graph_node import GraphNode
from myoexo_ros.nodes.position_controller.split_inputs import EmgClock
from myoexo_ros.nodes.torque_estimator import EstimatorStage


class FusedInputs:
    """Each EMG block causes a `command`. The topics in between are published afterwards, and less often."""

    def __init__(
        self,
        node: GraphNode,
        controller: PositionController,
        command: Callable[[], None],
        angles: Callable[[], FloatArray | None],
    ) -> None:
        self._controller, self._command, self._angles = controller, command, angles
        self._node, self._clock = node, EmgClock(node)
        self._stamp = 0.0
        self._estimator, self._admittance = EstimatorStage(node), AdmittanceStage(node)
        self._monitor_period = 1 / node.config.graph.monitor_rate
        self._next_monitor = -math.inf
        self._blocks = node.subscribe(topics.EMG, self._on_block)

    def refresh(self) -> None:
        """Nothing is polled."""

    def load(self, profile_json: str) -> None:
        self._estimator.load(profile_json)
        if self._stamp:
            self._pass_signal(self._node.now())

    def follow(self, status: Status) -> None:
        self._admittance.follow(status)

    def configure(self, config: Config) -> None:
        self._admittance.configure(config.admittance)

    def diagnose(self) -> list[Any]:
        return self._estimator.diagnose() + self._admittance.diagnose()

    def _pass_signal(self, time: float) -> float:
        stamp = self._stamp
        age = self._clock.age(stamp, time)
        self._controller.receive_signal(time, stamp, self._estimator.verdict.problem, age)
        return age

    def _on_block(self, cloud: Any) -> None:
        estimate = self._estimator.consume(cloud, self._blocks, self._angles())
        time, self._stamp = self._node.arrival(self._estimator.stamp)
        age = self._pass_signal(time)
        reference = estimate and self._admittance.step(
            time, estimate.muscle, estimate.weight, estimate.angles
        )
        if estimate:
            self._controller.receive_torque(time, self._stamp, estimate.net.tolist(), age)
        if reference:
            angles, speeds = reference.angles.tolist(), reference.speeds.tolist()
            neutral_torque = self._admittance.neutral_torque
            self._controller.receive_reference(time, self._stamp, angles, speeds, age, neutral_torque)
        self._command()
        if not 0 < self._next_monitor - time <= 2 * self._monitor_period:  # due, or the clock was set back
            self._next_monitor = max(min(self._next_monitor, time) + self._monitor_period, time)
            self._estimator.publish(estimate)
            if reference:
                self._admittance.publish(self._estimator.stamp, reference)
