"""The topics that differ from one robot to the next."""

from sensor_msgs.msg import JointState

from myoexo.errors import MyoexoError
from myoexo.robot.description import RobotDescription
from myoexo_ros import topics
from myoexo_ros.config import ROS_NAME, Config

SHARED_DEPTH = 10  # so that another publisher's messages cannot crowd out the arm's


def angle_lifetime(config: Config) -> float:
    """Seconds for which other nodes use an angle: twice the gate's limit, so the gate names the cause."""
    return 2 * config.controller.stale_after


def sensor_topic(config: Config, robot: RobotDescription) -> topics.Topic:
    """The handle's wrench, or the joints' torques."""
    return _joint_states(config, "robot.torque_topic") if robot.torque_sensors else topics.WRENCH


def undriven_topic(config: Config, robot: RobotDescription) -> topics.Topic | None:
    """None unless the angle of a joint without a motor is measured."""
    if not config.robot.undriven_topic:
        return None
    if not robot.undriven:
        raise MyoexoError("robot.undriven_topic is for a one-joint robot; this drives shoulder and elbow")
    return _joint_states(config, "robot.undriven_topic")


def torques_are_efforts(config: Config, robot: RobotDescription) -> bool:
    """The efforts in the joint states are the sensors', and so say nothing more about the motors."""
    return bool(robot.torque_sensors) and config.robot.torque_topic.lstrip("/") == topics.JOINT_STATES.name


def _joint_states(config: Config, setting: str) -> topics.Topic:
    if not ROS_NAME.fullmatch(name := config.value(setting)):
        raise MyoexoError(f"{setting}: {name!r} is no ROS topic name")
    return topics.stream(name, JointState, SHARED_DEPTH)
