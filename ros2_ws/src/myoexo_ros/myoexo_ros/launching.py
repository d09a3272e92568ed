"""The graph as a `ros2 launch` description. The three launch files differ only in their arguments."""

from collections.abc import Mapping
from typing import Any

from ament_index_python.packages import get_packages_with_prefixes
from launch.actions import DeclareLaunchArgument, OpaqueFunction, Shutdown
from launch.launch_context import LaunchContext
from launch.launch_description import LaunchDescription
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from myoexo.files import shipped
from myoexo_ros.client import Client
from myoexo_ros.config import Config
from myoexo_ros.graph import describe, discovery_environment
from myoexo_ros.preparation import OPTIONS, prepared, requested
from myoexo_ros.process import BAD_SETTINGS
from myoexo_ros.rivals import refuse_rivals
from myoexo_ros.robot import robot_of


def launch_description(*, simulated: bool, replay: bool = False) -> LaunchDescription:
    """An empty argument leaves its setting as the `config` file, or the default, has it."""
    left_out = {"source" if replay else "replay", *(() if simulated else ("gui",))}
    arguments = {
        "config": ("", "A YAML file of settings"),
        **{key: (None if key == "replay" else "", OPTIONS[key]) for key in OPTIONS if key not in left_out},
        "rviz": ("false", "Start RViz, where it is installed"),
        # A real robot's own launch file has usually started one.
        "state_publisher": (str(simulated).lower(), "Start robot_state_publisher, where it is installed"),
    }

    def start(context: LaunchContext) -> list[Any]:
        options = {key: context.launch_configurations[key] for key in arguments}
        config = prepared(requested(options, simulated=simulated))
        with Client(config) as client:
            refuse_rivals(client)
        return [*_nodes(config), *_viewers(config, options)]

    declared = [
        DeclareLaunchArgument(key, default_value=default, description=description)
        for key, (default, description) in arguments.items()
    ]
    return LaunchDescription([*declared, OpaqueFunction(function=start)])


def _nodes(config: Config) -> list[Node]:
    def on_exit(event: Any, context: LaunchContext) -> list[Any] | None:
        """Any other death leaves the rest running: they hold the arm."""
        return [Shutdown(reason="a node refused its settings")] if event.returncode == BAD_SETTINGS else None

    return [
        Node(
            executable=process.command[0],
            arguments=list(process.command[1:]),
            exec_name=process.name,
            namespace=config.graph.namespace or None,
            additional_env=process.environment,
            output="screen",
            on_exit=on_exit,
        )
        for process in describe(config)
    ]


def _viewers(config: Config, options: Mapping[str, str]) -> list[Node]:
    urdf = ParameterValue(robot_of(config).urdf, value_type=str)
    viewers: dict[str, tuple[str, dict[str, Any]]] = {
        "state_publisher": ("robot_state_publisher", {"parameters": [{"robot_description": urdf}]}),
        "rviz": ("rviz2", {"arguments": ["-d", str(shipped("config/myoexo.rviz"))]}),
    }
    installed = get_packages_with_prefixes()
    return [
        Node(
            package=package,
            executable=package,
            namespace=config.graph.namespace or None,
            additional_env=discovery_environment(config),
            **details,
        )
        for option, (package, details) in viewers.items()
        if options[option].lower() in ("true", "1") and package in installed
    ]
