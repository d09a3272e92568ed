"""A look round before a graph starts: a simulator's controller must never command a real robot."""

import time

from myoexo.errors import MyoexoError
from myoexo_ros import topics
from myoexo_ros.client import Client
from myoexo_ros.graph import node_names

DISCOVERY_TIME = 4.0  # s; on a busy host the first round can be lost, and Fast DDS repeats it after 3 s


def rival(client: Client) -> str:
    """Why the nodes of the client's configuration must not join the graph; empty if they may."""
    while not (found := _known_rival(client)) and time.monotonic() < client.born + DISCOVERY_TIME:
        client.spin(0.1)
    return found


def _known_rival(client: Client) -> str:
    names = node_names(client.config)
    for name, topic, what in (
        ("position_controller", topics.STATE, "another myoexo"),
        ("exo_sim", topics.JOINT_STATES, "a robot"),
    ):
        if name in names and client.node.count_publishers(topic.name):
            return f"{what} already publishes {client.node.resolve_topic_name(topic.name)}"
    return ""


def refuse_rivals(client: Client) -> None:
    if problem := rival(client):
        raise MyoexoError(f"{problem}; end it, or choose another namespace or ROS_DOMAIN_ID")
