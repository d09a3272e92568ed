"""The import path that the launch files of 0.1.0 use, and so users' copies of them."""

from myoexo_ros.bringup.launch import launch_description

__all__ = ["launch_description"]
