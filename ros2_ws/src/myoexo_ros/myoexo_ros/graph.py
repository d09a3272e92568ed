"""The one description of the graph, which the runner and the launch files both start. No ROS import."""

import os
import re
import sys
from dataclasses import dataclass

from myoexo.errors import MyoexoError, unknown_name
from myoexo_ros.config import CONFIG_VARIABLE, Config
from myoexo_ros.registry import NODES, PARENT_VARIABLE

_NAMESPACE = re.compile(r"/?([A-Za-z_]\w*(/[A-Za-z_]\w*)*)?", re.ASCII)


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
    absent = set()
    if config.graph.fused:
        absent |= {"torque_estimator", "admittance_controller"}
    if not config.graph.simulated:
        absent.add("exo_sim")
    wanted = {name: name in (config.graph.nodes or NODES) and name not in absent for name in NODES}
    wanted |= {"recorder": bool(config.recorder.directory), "viewer": config.sim.gui}
    names = [name for name in NODES if wanted[name]]
    if not names:
        raise MyoexoError(f"this graph has no {' or '.join(config.graph.nodes)} to start")
    return names


def describe(config: Config) -> list[Process]:
    """The processes to start from this one. They end when it does."""
    if not _NAMESPACE.fullmatch(config.graph.namespace):
        raise MyoexoError(
            f"{config.graph.namespace!r} is no ROS namespace; use letters, digits and _, and no digit first"
        )
    environment = {CONFIG_VARIABLE: config.model_dump_json(), PARENT_VARIABLE: str(os.getpid())}
    return [
        Process(name, (sys.executable, "-P", "-m", "myoexo_ros", name), environment)
        for name in node_names(config)
    ]


def discovery_environment(config: Config) -> dict[str, str]:
    """A sourced ROS 2 exports SUBNET by itself, so the variable is not taken as the user's wish."""
    return {"ROS_AUTOMATIC_DISCOVERY_RANGE": config.graph.discovery.upper()}


def host_of(setting: str, config: Config) -> str:
    """The node on which a live setting is changed."""
    section = setting.partition(".")[0]
    if section == "protocol":
        return "calibration"
    return (
        "admittance_controller"
        if section == "admittance" and not config.graph.fused
        else "position_controller"
    )
