"""The robot's joint states and force sensor in the wearer's terms, derived for the recording. No ROS import.

rosbags does the serializing: rclpy's leaves padding after an empty array, which other readers refuse.
"""

from bisect import bisect_left
from collections import deque
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from rosbags.typesys import Stores, get_typestore

from myoexo.recordings.bags.settings import ARM_TOPIC, HANDLE_FORCE_TOPIC
from myoexo.recordings.bags.tables import JOINT_STATE, WRENCH
from myoexo.robot.description import LIMB_JOINTS
from myoexo.robot.felt_force import felt_effort, has_motor
from myoexo.robot.model import RobotModel
from myoexo_ros.interfaces.robot_messages import reading_of, undriven_angle_of

TYPES = {ARM_TOPIC: JOINT_STATE, HANDLE_FORCE_TOPIC: WRENCH}
PERIOD = 20_000_000  # ns; 50 Hz is ten times the bandwidth of an arm, and a quarter of the work
OLDEST_FORCE = 50_000_000  # ns

Batch = list[tuple[int, bytes]]  # time in nanoseconds, serialized message


class ArmTopics:
    def __init__(self, robot: RobotModel) -> None:
        self._robot = robot
        self._types: Any = get_typestore(Stores.ROS2_JAZZY)
        self._last_reading: Batch = []
        self._undriven_angle = robot.description.undriven_angle
        self._slot = -1

    def derive(self, joint_states: Batch, readings: Batch, undriven: Batch | None = None) -> dict[str, Batch]:
        """Limb angles, with the wearer's torque as their `effort`.

        That is NaN while the sensor is silent and at a joint without a motor, and absent without a sensor.
        """
        readings = self._last_reading + readings
        self._last_reading = readings[-1:]
        robot, arms, forces, angles = self._robot, [], [], self._undriven_angles(undriven or [])
        for time_sent, data in joint_states:
            if time_sent // PERIOD == self._slot:
                continue
            message = self._types.deserialize_cdr(data, JOINT_STATE)
            q = robot.ordered(message.name, message.position)
            if q is None:
                continue
            self._slot = time_sent // PERIOD
            while angles and angles[0][0] <= time_sent:
                self._undriven_angle = angles.popleft()[1]
            if self._undriven_angle is not None:
                q[robot.undriven_index] = self._undriven_angle
            message.name, message.position = list(LIMB_JOINTS), robot.limb_angles(q)
            message.velocity = np.empty(0)
            message.effort = np.full(2 if robot.description.has_sensor else 0, np.nan)
            if robot.description.has_sensor and (reading := self._reading(_nearest(readings, time_sent))):
                torques, (forward, up) = felt_effort(robot, q, reading)
                message.effort = np.where(has_motor(robot), torques, np.nan)
                force = (
                    robot.force_from_sensor(q, reading)
                    if robot.description.sensor_frame
                    else (forward, 0, up)
                )
                forces.append((time_sent, self._wrench(message.header, force)))
            arms.append((time_sent, bytes(self._types.serialize_cdr(message, JOINT_STATE))))
        return {ARM_TOPIC: arms, HANDLE_FORCE_TOPIC: forces}

    def _undriven_angles(self, batch: Batch) -> deque[tuple[int, float]]:
        """The topic may carry other joints too."""
        messages = ((time, self._types.deserialize_cdr(data, JOINT_STATE)) for time, data in batch)
        angles = ((time, undriven_angle_of(message, self._robot)) for time, message in messages)
        return deque((time, angle) for time, angle in angles if angle is not None)

    def _reading(self, data: bytes | None) -> tuple[float, ...] | None:
        kind = JOINT_STATE if self._robot.description.torque_sensors else WRENCH
        return reading_of(self._types.deserialize_cdr(data, kind), self._robot) if data else None

    def _wrench(self, header: Any, force: Iterable[float]) -> bytes:
        types = self._types.types
        vector = types["geometry_msgs/msg/Vector3"]
        wrench = types["geometry_msgs/msg/Wrench"](vector(*map(float, force)), vector(0.0, 0.0, 0.0))
        return bytes(
            self._types.serialize_cdr(types[WRENCH](replace(header, frame_id="wearer"), wrench), WRENCH)
        )


def _nearest(batch: Batch, time: int) -> bytes | None:
    after = bisect_left(batch, time, key=lambda message: message[0])
    near = [(abs(time_sent - time), data) for time_sent, data in batch[max(0, after - 1) : after + 1]]
    return min(near)[1] if near and min(near)[0] < OLDEST_FORCE else None
