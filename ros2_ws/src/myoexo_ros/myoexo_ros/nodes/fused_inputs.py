"""The estimator and the admittance inside the gate's own process: one callback a tick in place of three."""

import math
from collections.abc import Callable
from typing import Any

from myoexo.arrays import FloatArray
from myoexo.control.position_controller import PositionController
from myoexo_ros import topics
from myoexo_ros.clock import now
from myoexo_ros.config import Config
from myoexo_ros.node import GraphNode
from myoexo_ros.nodes.admittance_controller import AdmittanceStage
from myoexo_ros.nodes.estimator_stage import EstimatorStage
from myoexo_ros.nodes.gate_inputs import EmgClock
from myoexo_ros.status import Status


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
        self._clock = EmgClock(node)
        self._estimator, self._admittance = EstimatorStage(node), AdmittanceStage(node)
        self._monitor_period = 1 / node.config.graph.monitor_rate
        self._next_monitor = -math.inf
        self._blocks = node.subscribe(topics.EMG, self._on_block, raw=True)

    def refresh(self, time: float) -> None:
        """Nothing is polled."""

    def load(self, profile_json: str) -> None:
        self._estimator.load(profile_json)
        if self._estimator.stamp:
            self._pass_signal(now())

    def follow(self, status: Status) -> None:
        self._admittance.follow(status)

    def configure(self, config: Config) -> None:
        self._admittance.configure(config.admittance)

    def diagnose(self) -> list[Any]:
        return self._estimator.diagnose() + self._admittance.diagnose()

    def _pass_signal(self, time: float) -> float:
        stamp = self._estimator.stamp
        age = self._clock.age(stamp, time)
        self._controller.receive_signal(time, stamp, self._estimator.verdict.problem, age)
        return age

    def _on_block(self, cloud: bytes) -> None:
        estimate = self._estimator.consume(cloud, self._blocks, self._angles())
        time, stamp = now(), self._estimator.stamp
        age = self._pass_signal(time)
        reference = estimate and self._admittance.step(
            time, estimate.muscle, estimate.weight, estimate.angles
        )
        if reference:
            self._controller.receive_reference(
                time, stamp, reference.angles.tolist(), reference.speeds.tolist(), age
            )
        self._command()
        if time >= self._next_monitor:
            self._next_monitor = max(self._next_monitor + self._monitor_period, time)
            self._estimator.publish(estimate)
            if reference:
                self._admittance.publish(stamp, reference)
