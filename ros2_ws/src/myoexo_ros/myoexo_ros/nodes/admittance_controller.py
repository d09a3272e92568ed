"""`admittance_controller`: each torque, of the EMG or of the handle, becomes reference angles."""

import json
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from std_msgs.msg import String

from myoexo.arrays import FloatArray
from myoexo.control.admittance import Admittance, AdmittanceSettings, Reference, arm_admittance, with_width
from myoexo.estimators.profile import Profile
from myoexo.live.handle_torque import HandleTorque
from myoexo.live.intent import Intent
from myoexo.robot.description import LIMB_JOINTS
from myoexo.robot.model import RobotModel
from myoexo_ros import topics
from myoexo_ros.config import Config
from myoexo_ros.interfaces.handle_torque import read_handle_torque
from myoexo_ros.interfaces.messages import ERROR, OK, diagnostic, limb_values, seconds
from myoexo_ros.interfaces.status import Status
from myoexo_ros.loaders import refuse_unusable_input, robot_of
from myoexo_ros.nodes.common.graph_node import GraphNode
from myoexo_ros.realtime.tick_statistics import TickStatistics


class AdmittanceStage:
    """The admittance with its topic. It runs in this node, or fused into `position_controller`.

    It makes references only while the gate supervises the input that the settings name.
    """

    def __init__(self, node: GraphNode, robot: RobotModel) -> None:
        self._now, self._settings = node.now, node.config.admittance
        self._tick_statistics = TickStatistics(node.config.graph.rate)
        self._status = Status(state="")
        self._admittance: Admittance | None = None
        self._intent, self._bad_profile = Intent(robot), ""
        self._references = node.joint_state_publisher(topics.REFERENCE)
        self._references.set_frame(self._settings.input)

    @property
    def neutral_torque(self) -> Sequence[float]:
        """The torque on the handle at which the admittance rests, as of the last step."""
        return self._admittance.neutral_torque if self._admittance else ()

    def configure(self, settings: AdmittanceSettings) -> None:
        self._settings = settings
        self._references.set_frame(settings.input)
        if self._admittance:
            self._admittance.settings = settings

    def load(self, profile_json: str) -> None:
        """The profile gives the arm's weight. An empty text unloads it."""
        self._bad_profile = ""
        try:
            self._intent.set_profile(Profile.parse(json.loads(profile_json)) if profile_json else None)
        except ValueError as error:
            self._bad_profile = f"the admittance cannot use the profile: {error}"

    def follow(self, status: Status) -> None:
        """The gate says whether the arm is active, how far it may go, and which input it supervises."""
        if status.limb_range != self._status.limb_range:
            self._admittance = self._admittance or arm_admittance(status.limb_range, self._settings)
            self._admittance.set_range(with_width(status.limb_range))  # in place, as the arm may be moving
        self._status = status

    def hear(self, time: float, stamp: float, net_torque: Sequence[float]) -> None:
        """Take each estimate of the EMG."""
        if self._settings.input == "both":
            self._intent.hear(time, stamp, net_torque)

    def step_by_emg(
        self, time: float, muscle: FloatArray, weight: FloatArray, angles: FloatArray
    ) -> Reference | None:
        return self._step(time, muscle, weight, angles) if self._settings.input == "emg" else None

    def step_by_handle(self, time: float, felt: HandleTorque) -> Reference | None:
        if self._settings.input == "emg" or self._bad_profile:
            return None
        return self._step(time, *self._intent.from_handle(time, felt, self._settings), felt.angles)

    def _step(
        self, time: float, muscle: FloatArray, weight: FloatArray, angles: FloatArray
    ) -> Reference | None:
        if self._admittance is None or self._status.input != self._settings.input:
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
        values = self._tick_statistics.report(self._now())
        values |= self._settings.model_dump(include={"input", "gain", "support", "damping"})
        message = "assisting" if self._status.state == "active" else "following the arm"
        level = ERROR if self._bad_profile else OK
        return [diagnostic("myoexo/admittance", level, self._bad_profile or message, values)]


class AdmittanceControllerNode(GraphNode):
    sections = ("admittance",)
    priority = 44

    def __init__(self, name: str, config: Config) -> None:
        super().__init__(name, config)
        self._robot = robot_of(self.config)
        refuse_unusable_input(self.config, self._robot)
        self._stage = AdmittanceStage(self, self._robot)
        self._weight_stamp, self._weight = -math.inf, np.full(len(LIMB_JOINTS), math.nan)
        self._weights = self.poll(topics.LIMB_WEIGHT)
        self.subscribe(topics.STATUS, lambda text: self._stage.follow(Status.model_validate_json(text.data)))
        self.subscribe(topics.PROFILE, lambda text: self._stage.load(text.data))
        self.subscribe(topics.TORQUE, self._on_torque)
        self.subscribe(topics.HANDLE_TORQUE, self._on_handle)
        self._choices = self.publisher(topics.CHOSEN_INPUT)
        self._choices.publish(String(data=self.config.admittance.input))

    def reconfigure(self, config: Config) -> None:
        refuse_unusable_input(config, self._robot)
        self._stage.configure(config.admittance)
        if config.admittance.input != self.config.admittance.input:
            self._choices.publish(String(data=config.admittance.input))

    def diagnose(self) -> list[Any]:
        return self._stage.diagnose()

    def _on_torque(self, torque: Any) -> None:
        """The weight is read afterwards, as that of the tick before is as good and the arm is waiting."""
        time, stamp, net = self.now(), seconds(torque.header.stamp), limb_values(torque, "effort")
        self._stage.hear(time, stamp, net)
        if stamp - self._weight_stamp <= max(
            self.config.admittance.timeout, self.config.controller.longest_gap
        ):
            angles = np.array(limb_values(torque, "position"))
            if reference := self._stage.step_by_emg(time, self._weight + net, self._weight, angles):
                self._stage.publish(stamp, reference)
        if (weight := self._weights.take()) is not None:
            self._weight_stamp = seconds(weight.header.stamp)
            self._weight = np.array(limb_values(weight, "effort"))

    def _on_handle(self, message: Any) -> None:
        felt = read_handle_torque(message, self._robot.description)
        if reference := self._stage.step_by_handle(self.now(), felt):
            self._stage.publish(felt.stamp, reference)
