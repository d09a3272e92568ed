"""The graph as a `ros2 launch` description. The three launch files differ only in their arguments."""

import os
import threading
from collections.abc import Mapping
from contextlib import ExitStack
from typing import Any

from ament_index_python.packages import get_packages_with_prefixes
from launch.actions import DeclareLaunchArgument, OpaqueFunction, RegisterEventHandler, Shutdown, TimerAction
from launch.event_handlers import OnShutdown
from launch.launch_context import LaunchContext
from launch.launch_description import LaunchDescription
from launch.logging import get_logger
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from myoexo.files import shipped
from myoexo_ros.bringup.conflicts import listening_client, listening_left, refuse_conflicts
from myoexo_ros.bringup.graph import describe
from myoexo_ros.bringup.news import news_of
from myoexo_ros.bringup.options import OPTIONS, config_from_options
from myoexo_ros.bringup.permit import Permit
from myoexo_ros.bringup.preflight import preflight
from myoexo_ros.bringup.process import BAD_SETTINGS
from myoexo_ros.bringup.status_log import is_warning
from myoexo_ros.client import Client
from myoexo_ros.config import Config, has_robot
from myoexo_ros.loaders import robot_of
from myoexo_ros.realtime.transport import discovery_environment


def launch_description(*, simulated: bool, replay: bool = False) -> LaunchDescription:
    """An empty argument leaves its setting as the `config` file, or the default, has it."""
    left_out = {"source" if replay else "replay", *(() if simulated else ("gui", "method"))}
    arguments = {
        "config": ("", "A YAML file of settings"),
        **{key: (None if key == "replay" else "", OPTIONS[key]) for key in OPTIONS if key not in left_out},
        "rviz": ("false", "Start RViz, where it is installed"),
        # A real robot's own launch file has usually started one.
        "state_publisher": (str(simulated).lower(), "Start robot_state_publisher, where it is installed"),
    }

    def start(context: LaunchContext) -> list[Any]:
        options = {key: context.launch_configurations[key] for key in arguments}
        return _start(config_from_options(options, simulated=simulated), options)

    declared = [
        DeclareLaunchArgument(key, default_value=default, description=description)
        for key, (default, description) in arguments.items()
    ]
    return LaunchDescription([*declared, OpaqueFunction(function=start)])


def _start(config: Config, options: Mapping[str, str]) -> list[Any]:
    """The client listens for a rival graph while the settings are checked and the nodes load."""
    with ExitStack() as on_error:
        client = on_error.enter_context(listening_client(config))
        config = client.config = preflight(config)
        permit, viewers = Permit(), _viewers(config, options)
        listening = on_error.pop_all()

    def admit(context: LaunchContext) -> list[Any]:
        refuse_conflicts(client)
        permit.grant()
        return [*viewers, _status_logger(config)]

    return [
        RegisterEventHandler(OnShutdown(on_shutdown=lambda *_: listening.close())),
        *_nodes(config, permit),
        TimerAction(period=listening_left(client), actions=[OpaqueFunction(function=admit)]),
    ]


def _nodes(config: Config, permit: Permit) -> list[Node]:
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
        for process in describe(config, permit)
    ]


def _status_logger(config: Config) -> RegisterEventHandler:
    """From a thread of the launch process, since the gate itself must never wait for a terminal."""
    ended = threading.Event()

    def log_status() -> None:
        with Client(config) as client:
            news = news_of(client)
            while not ended.is_set() and threading.main_thread().is_alive():
                client.spin(0.1)
                for line in news():
                    logger = get_logger("myoexo")
                    (logger.warning if is_warning(line) else logger.info)(line)

    threading.Thread(target=log_status).start()
    return RegisterEventHandler(OnShutdown(on_shutdown=lambda *_: ended.set()))


def _viewers(config: Config, options: Mapping[str, str]) -> list[Node]:
    if not has_robot(config):
        return []
    urdf = ParameterValue(robot_of(config).urdf, value_type=str)
    clock: dict[str, Any] = {"use_sim_time": config.graph.use_sim_time}
    viewers: dict[str, tuple[str, dict[str, Any]]] = {
        "state_publisher": ("robot_state_publisher", {"parameters": [clock | {"robot_description": urdf}]}),
        "rviz": ("rviz2", {"parameters": [clock], "arguments": ["-d", str(shipped("config/myoexo.rviz"))]}),
    }
    installed = get_packages_with_prefixes() if os.environ.get("AMENT_PREFIX_PATH") else {}
    return [
        Node(
            package=package,
            executable=package,
            namespace=config.graph.namespace or None,
            additional_env=discovery_environment(config),
            remappings=[("/clock", config.graph.clock_topic)],
            **details,
        )
        for option, (package, details) in viewers.items()
        if options[option].lower() in ("true", "1") and package in installed
    ]
