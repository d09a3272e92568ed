"""A recording's EMG drives the simulated exoskeleton, as `myoexo sim --replay`."""

from launch import LaunchDescription
from myoexo_ros.bringup.launch import launch_description


def generate_launch_description() -> LaunchDescription:
    return launch_description(simulated=True, replay=True)
