"""The robot that a configuration names. No ROS import."""

from myoexo.robot.model import RobotModel, load_robot
from myoexo_ros.config import Config


def robot_of(config: Config) -> RobotModel:
    robot = config.robot
    return load_robot(robot.description, robot.upper_arm or None, robot.forearm or None)
