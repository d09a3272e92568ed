"""The EMG and the robot's measurements, as the protocol takes them."""

import math
from collections.abc import Iterator

from myoexo.calibration.protocol.capture import ArmSample
from myoexo.recordings.emg_table import EmgTable, read_emg_table
from myoexo.robot.model import RobotModel
from myoexo_ros import topics
from myoexo_ros.clock import now
from myoexo_ros.messages import seconds
from myoexo_ros.node import GraphNode
from myoexo_ros.on_demand import OnDemand

JOINTS_TIMEOUT = 0.25  # s; an older pose may not be the one that the force was measured in
_WRENCH = topics.stream(topics.WRENCH.name, topics.WRENCH.type, depth=200)


class Streams:
    """Polled, so they cost no callbacks; and not subscribed to between protocols."""

    def __init__(self, node: GraphNode, robot: RobotModel) -> None:
        self._robot = robot
        self._emg = OnDemand(node, topics.EMG)
        self._joints = OnDemand(node, topics.JOINT_STATES)
        self._wrench = OnDemand(node, _WRENCH)
        self._configuration = robot.configuration(robot.description.home)
        self._joints_heard = -math.inf

    def want(self, wanted: bool) -> None:
        for stream in (self._emg, self._joints, self._wrench):
            stream.want(wanted)

    def emg(self) -> Iterator[EmgTable]:
        while (message := self._emg.take()) is not None:
            yield read_emg_table(message)

    def arm(self) -> Iterator[ArmSample]:
        """Each handle force with the newest pose, which hardly changes in an isometric trial."""
        if (joints := self._joints.take()) is not None:
            ordered = self._robot.ordered(joints.name, joints.position)
            if ordered is not None:
                self._configuration, self._joints_heard = ordered, now()
        while (message := self._wrench.take()) is not None:
            if now() - self._joints_heard <= JOINTS_TIMEOUT:
                force, stamp = message.wrench.force, seconds(message.header.stamp) or now()
                yield ArmSample.measure(self._robot, stamp, self._configuration, (force.x, force.y, force.z))
