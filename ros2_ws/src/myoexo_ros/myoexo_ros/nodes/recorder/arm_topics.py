"""The robot's joint states and force sensor in the wearer's terms, derived for the recording. No ROS import.

rosbags does the serializing: rclpy's leaves padding after an empty array, which other readers refuse.
"""

from bisect import bisect_left
from typing import Any

import numpy as np
from rosbags.typesys import Stores, get_typestore

from myoexo.recordings.bags.settings import ARM_TOPIC, HANDLE_FORCE_TOPIC
from myoexo.recordings.bags.tables import JOINT_STATE, WRENCH
from myoexo.robot.description import LIMB_JOINTS
from myoexo.robot.model import RobotModel

TYPES = {ARM_TOPIC: JOINT_STATE, HANDLE_FORCE_TOPIC: WRENCH}
PERIOD = 20_000_000  # ns; 50 Hz is ten times the bandwidth of an arm, and a quarter of the work
OLDEST_FORCE = 50_000_000  # ns

Batch = list[tuple[int, bytes]]  # time in nanoseconds, serialized message


class ArmTopics:
    def __init__(self, robot: RobotModel) -> None:
        self._robot = robot
        self._types: Any = get_typestore(Stores.ROS2_JAZZY)
        self._last_wrench: Batch = []
        self._slot = -1

    def derive(self, joint_states: Batch, wrenches: Batch) -> dict[str, Batch]:
        """Limb angles, with τ = Jᵀf as their `effort`: NaN while the sensor is silent, absent without one."""
        wrenches = self._last_wrench + wrenches
        self._last_wrench = wrenches[-1:]
        robot, arms, forces = self._robot, [], []
        for time_sent, data in joint_states:
            if time_sent // PERIOD == self._slot:
                continue
            message = self._types.deserialize_cdr(data, JOINT_STATE)
            q = robot.ordered(message.name, message.position)
            if q is None:
                continue
            self._slot = time_sent // PERIOD
            message.name, message.position = list(LIMB_JOINTS), robot.limb_angles(q)
            message.velocity = np.empty(0)
            message.effort = np.full(2 if robot.description.sensor_frame else 0, np.nan)
            if robot.description.sensor_frame and (reading := _nearest(wrenches, time_sent)):
                stamped = self._types.deserialize_cdr(reading, WRENCH)
                force, torque = stamped.wrench.force, stamped.wrench.torque
                turned = robot.force_from_sensor(q, (force.x, force.y, force.z))
                message.effort = robot.limb_torque(q, turned)
                force.x, force.y, force.z = turned.tolist()
                torque.x = torque.y = torque.z = 0.0
                stamped.header.frame_id = "wearer"
                forces.append((time_sent, bytes(self._types.serialize_cdr(stamped, WRENCH))))
            arms.append((time_sent, bytes(self._types.serialize_cdr(message, JOINT_STATE))))
        return {ARM_TOPIC: arms, HANDLE_FORCE_TOPIC: forces}


def _nearest(batch: Batch, time: int) -> bytes | None:
    after = bisect_left(batch, time, key=lambda message: message[0])
    near = [(abs(time_sent - time), data) for time_sent, data in batch[max(0, after - 1) : after + 1]]
    return min(near)[1] if near and min(near)[0] < OLDEST_FORCE else None
