"""A look round before a graph's nodes join ROS: a simulator's controller must never command a real robot."""

import time

from myoexo.errors import MyoexoError
from myoexo_ros import topics
from myoexo_ros.bringup.graph import describe
from myoexo_ros.client import Client
from myoexo_ros.config import Config, has_node, has_robot

DISCOVERY_TIME = 4.0  # s; on a busy host the first round can be lost, and Fast DDS repeats it after 3 s


def listening_client(config: Config, timeout: float = 30.0) -> Client:
    """For a starter. It listens from now on, and claims the gate, so that two starters hear each other."""
    describe(config)  # a bad name gets a clear error here, and a traceback from ROS
    client = Client(config, timeout)
    if has_node(config, "position_controller"):
        client.node.create_publisher(topics.CLAIM.type, topics.CLAIM.name, topics.CLAIM.offered)
    return client


def find_conflict(client: Client) -> str:
    """Why the nodes of the client's configuration must not join the graph; empty if they may."""
    while not (found := known_conflict(client)) and (left := listening_left(client)):
        client.spin(min(left, 0.1))
    return found


def listening_left(client: Client) -> float:
    """Seconds until a rival would have been heard. A client listens from its birth, without being spun."""
    return max(0.0, client.born + DISCOVERY_TIME - time.monotonic())


def refuse_conflicts(client: Client) -> None:
    if problem := find_conflict(client):
        raise MyoexoError(problem)


def known_conflict(client: Client) -> str:
    config, node = client.config, client.node
    simulates = has_node(config, "exo_sim")
    # Graphs with and without a robot share the EMG's topics, so no part of one may join the other.
    has_gate = has_node(config, "position_controller")
    estimates = has_node(config, "torque_estimator")
    for would_clash, topic, who, setting in (
        (has_gate or not has_robot(config), topics.STATE.name, "another myoexo", "namespace"),
        (has_gate or not has_robot(config), topics.CLAIM.name, "another myoexo", "namespace"),
        (estimates or has_robot(config), topics.ESTIMATES.name, "another myoexo", "namespace"),
        (simulates, topics.JOINT_STATES.name, "a robot", "namespace"),
        (
            simulates and config.graph.use_sim_time,
            config.graph.clock_topic,
            "a simulator",
            "graph.clock_topic",
        ),
    ):
        name = node.resolve_topic_name(topic)
        own = sum(publisher.topic_name == name for publisher in node.publishers)
        if would_clash and node.count_publishers(name) > own:
            return f"{who} already publishes {name}; end it, or choose another {setting} or ROS_DOMAIN_ID"
    return ""
