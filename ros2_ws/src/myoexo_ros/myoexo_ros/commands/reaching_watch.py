"""A reaching run as the graph's topics tell it."""

from typing import Any

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.robot.model import RobotModel
from myoexo.sim.reaching import LOG_PERIOD
from myoexo.sim.reaching_log import ReachingLog
from myoexo.sim.reaching_targets import SAGITTAL
from myoexo_ros import topics
from myoexo_ros.client import Client
from myoexo_ros.messages import seconds
from myoexo_ros.wire import limb_values


class ReachingWatch:
    """Collects from now on. All nodes are on this host, so their stamps share a clock."""

    def __init__(self, client: Client, robot: RobotModel) -> None:
        self._robot = robot
        self._excitations = client.collect(topics.EXCITATION)
        self._torques = client.collect(topics.TORQUE)
        self._joints = client.collect(topics.JOINT_STATES)
        self._wrenches = client.collect(topics.WRENCH)
        self._targets = client.collect(topics.SIM_TARGET)

    def log(self, start: float, end: float, fault: str = "") -> ReachingLog:
        robot, time = self._robot, np.arange(start, end, LOG_PERIOD)
        poses = _table(self._joints, time, lambda joints: robot.ordered(joints.name, joints.position))
        readings = _table(self._wrenches, time, lambda m: [getattr(m.wrench.force, axis) for axis in "xyz"])
        forces = np.array([robot.force_from_sensor(*each) for each in zip(poses, readings, strict=True)])
        return ReachingLog(
            time=time - start,
            channels=tuple(self._excitations[0].name),
            excitation=_table(self._excitations, time, lambda message: message.effort),
            angles=np.array([robot.limb_angles(q) for q in poses]),
            predicted=_table(self._torques, time, lambda message: limb_values(message.name, message.effort)),
            measured=np.array([robot.limb_torque(*each) for each in zip(poses, forces, strict=True)]),
            hand=np.array([robot.handle_position(q)[SAGITTAL] for q in poses]),
            target=_table(self._targets, time, lambda message: (message.point.x, message.point.z)),
            force=forces[:, SAGITTAL],
            fault=fault,
        )


def _table(messages: list[Any], time: FloatArray, unpack: Any) -> FloatArray:
    """A row for each time, from the last message before it."""
    stamps = np.maximum.accumulate([seconds(message.header.stamp) for message in messages])
    newest = np.maximum(np.searchsorted(stamps, time, side="right") - 1, 0)
    return np.array([unpack(messages[index]) for index in newest], dtype=float)
