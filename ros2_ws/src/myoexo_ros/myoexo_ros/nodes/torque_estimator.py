"""`torque_estimator`: each EMG block becomes excitation and joint torque."""

from typing import Any

from myoexo_ros import topics
from myoexo_ros.clock import now
from myoexo_ros.config import Config
from myoexo_ros.joint_poll import JointPoll
from myoexo_ros.node import GraphNode
from myoexo_ros.nodes.estimator_stage import EstimatorStage
from myoexo_ros.robot import robot_of
from myoexo_ros.usable_profile import usable_profile


class TorqueEstimatorNode(GraphNode):
    sections = ("estimator",)
    priority = 43

    def __init__(self, name: str, config: Config) -> None:
        super().__init__(name, config)
        robot = robot_of(self.config)
        self._stage = EstimatorStage(self)
        if profile := usable_profile(self.config, robot):
            self._stage.load(profile.model_dump_json())
        self._joints = JointPoll(self, robot)
        self.subscribe(topics.PROFILE, lambda message: self._stage.load(message.data))
        self._blocks = self.subscribe(topics.EMG, self._on_block, raw=True)

    def diagnose(self) -> list[Any]:
        return self._stage.diagnose()

    def _on_block(self, cloud: bytes) -> None:
        time = now()
        self._joints.take(time)
        self._stage.publish(self._stage.consume(cloud, self._blocks, self._joints.limb_angles(time)))
