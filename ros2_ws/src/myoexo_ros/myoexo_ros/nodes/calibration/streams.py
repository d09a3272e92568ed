"""The EMG and the robot's measurements, as the protocol takes them."""

import math
from collections.abc import Iterator

import numpy as np

from myoexo.calibration.protocol.capture import ArmSample
from myoexo.recordings.emg_table import EmgTable, read_emg_table
from myoexo.robot.model import RobotModel
from myoexo_ros import topics
from myoexo_ros.interfaces.messages import seconds
from myoexo_ros.interfaces.robot_messages import reading_of
from myoexo_ros.interfaces.robot_topics import SHARED_DEPTH, sensor_topic
from myoexo_ros.nodes.common.graph_node import GraphNode
from myoexo_ros.nodes.common.undriven_angle import UndrivenAngle

JOINTS_TIMEOUT = 0.25  # s; an older pose may not be the one that the force was measured in


class Streams:
    """Polled, so they cost no callbacks; and not subscribed to between protocols."""

    def __init__(self, node: GraphNode, robot: RobotModel) -> None:
        self._now, self._robot = node.now, robot
        self._emg = node.poll(topics.EMG, is_open=False)
        self._joints = node.poll(topics.JOINT_STATES.with_depth(SHARED_DEPTH), is_open=False)
        self._readings = node.poll(
            sensor_topic(node.config, robot.description).with_depth(200), is_open=False
        )
        self._undriven = UndrivenAngle(node, robot)
        self._configuration = robot.configuration(robot.home)
        self._joints_heard = -math.inf

    def want(self, wanted: bool) -> None:
        for stream in (self._emg, self._joints, self._readings, self._undriven):
            stream.set_open(wanted)

    def emg(self) -> Iterator[EmgTable]:
        """Taken now, and unpacked by the protocol, which ends on a bad message."""
        return map(read_emg_table, self._emg.take_all())

    def arm(self) -> list[ArmSample]:
        """Each reading with its pose. The two streams share no clock, so they are paired by order."""
        before = self._configuration if self._now() - self._joints_heard <= JOINTS_TIMEOUT else None
        self._undriven.take(self._now())
        for joints in self._joints.take_all():  # the topic may have other publishers
            ordered = self._undriven.placed_in(self._robot.ordered(joints.name, joints.position), self._now())
            if ordered is not None:
                self._configuration, self._joints_heard = ordered, self._now()
        messages = self._readings.take_all()
        if self._now() - self._joints_heard > JOINTS_TIMEOUT:
            return []
        poses = np.linspace(
            self._configuration if before is None else before, self._configuration, len(messages) + 1
        )
        samples = []
        for message, pose in zip(messages, poses[1:], strict=True):
            if reading := reading_of(message, self._robot):
                stamp = seconds(message.header.stamp) or self._now()
                samples.append(ArmSample.measure(self._robot, stamp, pose, reading))
        return samples
