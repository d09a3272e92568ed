"""`torque_estimator`: each EMG block becomes excitation and joint torque."""

import json
from typing import Any

import scipy.signal  # noqa: F401  (a second to load: too long to leave until the first block)
from std_msgs.msg import String

from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError
from myoexo.estimators.profile import Profile
from myoexo.live.adaptation.settings import AdaptationSettings
from myoexo.live.estimation import Estimate, Estimation
from myoexo.recordings.emg_table import read_emg_table
from myoexo.robot.description import LIMB_JOINTS
from myoexo.robot.model import RobotModel
from myoexo.safety.inputs.simulated_clock import EmgSurplusMonitor
from myoexo_ros import topics
from myoexo_ros.config import Config
from myoexo_ros.interfaces.handle_torque import read_handle_torque
from myoexo_ros.interfaces.messages import ERROR, OK, WARN, by_name, diagnostic
from myoexo_ros.interfaces.status import Status, Verdict, fingerprint
from myoexo_ros.loaders import robot_of, usable_profile
from myoexo_ros.nodes.common.adaptation_stage import AdaptationStage
from myoexo_ros.nodes.common.graph_node import GraphNode
from myoexo_ros.nodes.common.joint_states import JointStates
from myoexo_ros.realtime.executor import take
from myoexo_ros.realtime.tick_statistics import TickStatistics


class EstimatorStage:
    """The estimator with its topics. It runs in this node, or fused into `position_controller`.

    `stamp` is that of the newest EMG block, and `verdict` is as last published.
    """

    def __init__(self, node: GraphNode, robot: RobotModel) -> None:
        self._estimation = Estimation(node.config.estimator, simulated=node.config.graph.simulated)
        self.adaptation = AdaptationStage(node, self._estimation, robot)
        self._tick_statistics = TickStatistics(node.config.graph.rate)
        self._now = node.now
        self._emg_surplus = EmgSurplusMonitor() if node.uses_sim_time else None
        self._profile_json = self._bad_profile = ""
        self._is_needed = True
        self.stamp = 0.0
        self.verdict = Verdict(profile="", problem="")
        self._verdicts = node.publisher(topics.VERDICT)
        self._torques = node.joint_state_publisher(topics.TORQUE)
        self._weights = node.joint_state_publisher(topics.LIMB_WEIGHT)
        self._excitations = node.joint_state_publisher(topics.EXCITATION)
        self._stiffnesses = node.joint_state_publisher(topics.STIFFNESS)
        is_replay = node.config.emg.source == "replay"
        self._recorded_angles = node.poll(topics.RECORDED_ANGLES) if is_replay else None
        self._announce(self._estimation.problem, renew=True)

    def load(self, profile_json: str) -> None:
        """An empty text unloads the profile."""
        if profile_json == self._profile_json:
            return
        self._profile_json, self._bad_profile = profile_json, ""
        try:
            self._estimation.set_profile(Profile.parse(json.loads(profile_json)) if profile_json else None)
        except ValueError as error:
            self._estimation.set_profile(None)
            self._bad_profile = f"the estimator cannot use the profile: {error}"
        self._announce(self._estimation.problem, renew=True)

    def follow(self, status: Status) -> None:
        self._is_needed = status.input != "force"
        self.adaptation.follow(status)

    def configure(self, settings: AdaptationSettings) -> None:
        self.adaptation.configure(settings)
        if settings.enabled != self.verdict.adapting:
            self._announce(self.verdict.problem, renew=True)

    def consume(self, cloud: Any, subscription: Any, angles: FloatArray | None) -> Estimate | None:
        """Take this block and all behind it, so that a backlog gives one estimate, of the newest EMG."""
        estimate = None
        if self._recorded_angles and (recorded := self._recorded_angles.take()):
            self._estimation.recorded_angles = by_name(recorded, "position")
        while cloud is not None:
            try:
                table = read_emg_table(cloud)
            except MyoexoError as error:
                self._announce(str(error))
                return None
            if len(table.samples):
                estimate, self.stamp = self._estimation.step(table, angles), table.stamp
                duration = len(table.samples) / table.layout.rate
                surplus = self._emg_surplus and self._emg_surplus.problem(table.stamp, duration)
                self._announce(surplus or self._estimation.problem)
                if self.verdict.problem:  # the gate must learn of it, even if the next block is good
                    estimate = None
                    break
            cloud = take(subscription)
        self._tick_statistics.tick(self._now())
        return estimate

    def publish(self, estimate: Estimate | None) -> None:
        if estimate:
            stamp, angles, _, weight, stiffness = estimate
            self._torques.publish(stamp, LIMB_JOINTS, position=angles.tolist(), effort=estimate.net.tolist())
            # Second, since the arm waits for the torque.
            self._weights.publish(stamp, LIMB_JOINTS, effort=weight.tolist())
            if stiffness is not None:
                self._stiffnesses.publish(stamp, LIMB_JOINTS, effort=stiffness.tolist())
        if estimator := self._estimation.estimator:
            self._excitations.publish(self.stamp, estimator.channels, effort=estimator.excitation.tolist())

    def diagnose(self) -> list[Any]:
        problem, monitor = self.verdict.problem, self._estimation.monitor
        timing = self._tick_statistics.report(self._now())
        statuses = [diagnostic("myoexo/estimator", WARN if problem else OK, problem or "estimating", timing)]
        unusable = ERROR if self._is_needed else WARN
        if monitor and timing["rate"]:
            verdicts = dict(zip(self._estimation.monitored, monitor.verdicts, strict=True))
            level = unusable if monitor.problem else OK
            statuses.append(diagnostic("myoexo/signal", level, monitor.problem or "usable", verdicts))
        else:
            statuses.append(diagnostic("myoexo/signal", unusable, "no EMG arrives"))
        return [*statuses, self.adaptation.diagnose(has_emg=bool(timing["rate"]))]

    def _announce(self, problem: str, *, renew: bool = False) -> None:
        problem = self._bad_profile or problem
        if renew or problem != self.verdict.problem:
            self.verdict = Verdict(
                profile=fingerprint(self._profile_json), problem=problem, adapting=self.adaptation.enabled
            )
            self._verdicts.publish(String(data=self.verdict.model_dump_json()))


class TorqueEstimatorNode(GraphNode):
    sections = ("estimator", "adaptation")
    priority = 43

    def __init__(self, name: str, config: Config) -> None:
        super().__init__(name, config)
        robot = robot_of(self.config)
        self._stage = EstimatorStage(self, robot)
        if profile := usable_profile(self.config, robot):
            self._stage.load(profile.model_dump_json())
        self._joints, self._description = JointStates(self, robot), robot.description
        self.subscribe(topics.PROFILE, lambda message: self._stage.load(message.data))
        self._handle_torques = self.poll(topics.HANDLE_TORQUE, is_open=self.config.adaptation.enabled)
        self.subscribe(topics.STATUS, self._on_status)
        self._blocks = self.subscribe(topics.EMG, self._on_block)

    def reconfigure(self, config: Config) -> None:
        self._handle_torques.set_open(config.adaptation.enabled)
        self._stage.configure(config.adaptation)

    def diagnose(self) -> list[Any]:
        return self._stage.diagnose()

    def _on_status(self, message: Any) -> None:
        self._stage.follow(Status.model_validate_json(message.data))

    def _on_block(self, cloud: Any) -> None:
        time = self.now()
        self._joints.take(time)
        stage = self._stage
        estimate = stage.consume(cloud, self._blocks, self._joints.limb_angles(time))
        stage.publish(estimate)
        if (felt := self._handle_torques.take()) is not None:
            stage.adaptation.handle = read_handle_torque(felt, self._description)
        stage.adaptation.step(estimate, stage.verdict.problem)
