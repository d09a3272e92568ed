"""The graph against a robot that ros2_control drives, as `myoexo run`."""

from launch import LaunchDescription
from myoexo_ros.bringup.launch import launch_description


def generate_launch_description() -> LaunchDescription:
    return launch_description(simulated=False)
