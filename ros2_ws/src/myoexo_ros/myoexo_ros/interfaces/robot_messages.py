"""What a robot's sensors say of the wearer, from rclpy's messages or a bag's. No ROS import."""

import math
from typing import Any

from myoexo.robot.model import RobotModel


def reading_of(message: Any, robot: RobotModel) -> tuple[float, ...] | None:
    """The handle's force, or each driven joint's torque. None for a message about other joints."""
    if not robot.description.torque_sensors:
        force = message.wrench.force
        return force.x, force.y, force.z
    if not set(robot.driven) & set(message.name):
        return None
    efforts = dict(zip(message.name, message.effort, strict=False))
    return tuple(float(efforts.get(name, math.nan)) for name in robot.driven)


def undriven_angle_of(message: Any, robot: RobotModel) -> float | None:
    """None for a message about other joints."""
    angle = dict(zip(message.name, message.position, strict=False)).get(robot.description.undriven)
    return None if angle is None else float(angle)
