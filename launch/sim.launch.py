"""The graph against the PyBullet exoskeleton and its simulated wearer, as `myoexo sim`."""

from launch import LaunchDescription
from myoexo_ros.bringup.launch import launch_description


def generate_launch_description() -> LaunchDescription:
    return launch_description(simulated=True)
