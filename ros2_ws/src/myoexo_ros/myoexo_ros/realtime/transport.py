"""Who can reach a process, and by which transport (docs/reference/network.md). No ROS import.

Shared memory is left out because a process that joins the graph can then block every `publish` for 333 ms, in
a health check of Fast DDS 2.14 (`SharedMemGlobal::Port::healthy_check`).
"""

import os
from pathlib import Path

from myoexo.errors import MyoexoError
from myoexo.files import shipped
from myoexo_ros.config import Config

_RANGE = "ROS_AUTOMATIC_DISCOVERY_RANGE"


def loopback_profile() -> Path:
    profile = shipped("config/dds/loopback_udp.xml")
    if not profile.is_file():  # Fast DDS would fall back on multicast
        raise MyoexoError(f"{profile} is missing; install myoexo again")
    return profile


def discovery_environment(config: Config) -> dict[str, str]:
    """For any process. A sourced ROS 2 exports SUBNET by itself, so that is not taken as the user's wish."""
    if config.graph.discovery == "subnet":
        return {_RANGE: "SUBNET"}
    return {_RANGE: "LOCALHOST", "ROS_STATIC_PEERS": "", "ROS_DISCOVERY_SERVER": ""}


def node_environment(config: Config, rmw_implementation: str) -> dict[str, str]:
    """Also keeps off shared memory. Fast DDS reads its profile once, so set this before any node is made."""
    if "fastrtps" not in rmw_implementation:
        return discovery_environment(config)
    if config.graph.discovery == "subnet":
        transports = os.environ.get("FASTDDS_BUILTIN_TRANSPORTS", "UDPv4")
        return discovery_environment(config) | {"FASTDDS_BUILTIN_TRANSPORTS": transports}
    return discovery_environment(config) | {
        _RANGE: "SYSTEM_DEFAULT",  # LOCALHOST adds shared memory, whatever the profile says
        "ROS_LOCALHOST_ONLY": "",  # as does this
        **dict.fromkeys(
            ("FASTRTPS_DEFAULT_PROFILES_FILE", "FASTDDS_DEFAULT_PROFILES_FILE"), str(loopback_profile())
        ),
        "SKIP_DEFAULT_XML_FILE": "1",  # a profile in the working folder would replace ours
    }
