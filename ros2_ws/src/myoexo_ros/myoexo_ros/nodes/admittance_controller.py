"""`admittance_controller`: each torque becomes reference angles."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.control.admittance import Admittance, AdmittanceSettings, Reference, arm_admittance
from myoexo.robot.description import LIMB_JOINTS
from myoexo_ros import topics
from myoexo_ros.config import Config
from myoexo_ros.interfaces.messages import OK, diagnostic, limb_values, seconds
from myoexo_ros.interfaces.status import Status
from myoexo_ros.nodes.common.graph_node import GraphNode
from myoexo_ros.realtime.tick_statistics import TickStatistics


class AdmittanceStage:
    """The admittance with its topic. It runs in this node, or fused into `position_controller`."""

    def __init__(self, node: GraphNode) -> None:
        self._now, self._settings = node.now, node.config.admittance
        self._tick_statistics = TickStatistics(node.config.graph.rate)
        self._status = Status(state="")
        self._admittance: Admittance | None = None
        self._references = node.joint_state_publisher(topics.REFERENCE)

    @property
    def neutral_torque(self) -> Sequence[float]:
        """The torque on the handle at which the admittance rests, as of the last step."""
        return self._admittance.neutral_torque if self._admittance else ()

    def configure(self, settings: AdmittanceSettings) -> None:
        self._settings = settings
        if self._admittance:
            self._admittance.settings = settings

    def follow(self, status: Status) -> None:
        """The gate says whether the arm is active, and how far it may go."""
        if status.limb_range != self._status.limb_range:
            self._admittance = arm_admittance(status.limb_range, self._settings)
        self._status = status

    def step(
        self, time: float, muscle: FloatArray, weight: FloatArray, angles: FloatArray
    ) -> Reference | None:
        if self._admittance is None:
            return None
        self._tick_statistics.tick(time)
        reference = self._admittance.step(time, muscle, weight, angles, active=self._status.state == "active")
        if reference and reference.holding == "non-finite input":  # only the gate can latch a fault
            return reference._replace(speeds=np.full(2, math.nan))
        return reference

    def publish(self, stamp: float, reference: Reference) -> None:
        position, velocity = reference.angles.tolist(), reference.speeds.tolist()
        self._references.publish(
            stamp, LIMB_JOINTS, position=position, velocity=velocity, effort=self.neutral_torque
        )

    def diagnose(self) -> list[Any]:
        gains = self._settings.model_dump(include={"gain", "support", "damping"})
        message = "assisting" if self._status.state == "active" else "following the arm"
        return [
            diagnostic("myoexo/admittance", OK, message, self._tick_statistics.report(self._now()) | gains)
        ]


class AdmittanceControllerNode(GraphNode):
    sections = ("admittance",)
    priority = 44

    def __init__(self, name: str, config: Config) -> None:
        super().__init__(name, config)
        self._stage = AdmittanceStage(self)
        self._weight_stamp, self._weight = -math.inf, np.full(len(LIMB_JOINTS), math.nan)
        self._weights = self.poll(topics.LIMB_WEIGHT)
        self.subscribe(topics.STATUS, lambda text: self._stage.follow(Status.model_validate_json(text.data)))
        self.subscribe(topics.TORQUE, self._on_torque)

    def reconfigure(self, config: Config) -> None:
        self._stage.configure(config.admittance)

    def diagnose(self) -> list[Any]:
        return self._stage.diagnose()

    def _on_torque(self, torque: Any) -> None:
        """The weight is read afterwards, as that of the tick before is as good and the arm is waiting."""
        stamp = seconds(torque.header.stamp)
        if stamp - self._weight_stamp <= self.config.admittance.timeout:
            muscle = self._weight + limb_values(torque, "effort")
            angles = np.array(limb_values(torque, "position"))
            if reference := self._stage.step(self.now(), muscle, self._weight, angles):
                self._stage.publish(stamp, reference)
        if (weight := self._weights.take()) is not None:
            self._weight_stamp = seconds(weight.header.stamp)
            self._weight = np.array(limb_values(weight, "effort"))
