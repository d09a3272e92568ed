"""The one description of the graph, which the runner and the launch files both start. No ROS import."""

import os
import sys
from dataclasses import dataclass

from myoexo.errors import MyoexoError, unknown_name
from myoexo_ros.bringup.permit import Permit
from myoexo_ros.bringup.registry import NODES, PARENT_VARIABLE
from myoexo_ros.config import CONFIG_VARIABLE, ROS_NAME, Config, has_node


@dataclass(frozen=True)
class Process:
    """A node's process. Settings go by `environment`, so that its command line names no other node."""

    name: str
    command: tuple[str, ...]
    environment: dict[str, str]


def node_names(config: Config) -> list[str]:
    for name in config.graph.nodes:
        if name not in NODES:
            raise unknown_name("node", name, NODES)
    names = [name for name in NODES if has_node(config, name)]
    if not names:
        raise MyoexoError(f"this graph has no {' or '.join(config.graph.nodes)} to start")
    return names


def describe(config: Config, permit: Permit | None = None) -> list[Process]:
    """The processes to start from this one. They wait for the `permit`, and end when this one does."""
    if config.graph.namespace not in ("", "/") and not ROS_NAME.fullmatch(config.graph.namespace):
        raise MyoexoError(
            f"{config.graph.namespace!r} is no ROS namespace; use letters, digits and _, and no digit first"
        )
    if not ROS_NAME.fullmatch(config.graph.clock_topic):
        raise MyoexoError(f"graph.clock_topic: {config.graph.clock_topic!r} is no ROS topic name")
    environment = {CONFIG_VARIABLE: config.model_dump_json(), PARENT_VARIABLE: str(os.getpid())}
    environment |= permit.environment if permit else {}
    return [
        Process(name, (sys.executable, "-P", "-m", "myoexo_ros", name), environment)
        for name in node_names(config)
    ]
