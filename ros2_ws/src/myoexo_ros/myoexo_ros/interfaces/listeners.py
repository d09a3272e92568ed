"""Whether a topic's subscribers include a robot. Recorders and tools subscribe too."""

from rclpy.node import Node

from myoexo_ros import topics

_OBSERVERS = ("recorder", "rosbag2_recorder", "_ros2cli", "foxglove_bridge", "rqt_gui", "plotjuggler")
_WATCHDOG_CONTROLLER = topics.WATCHDOG.name.partition("/")[0]


def has_only_observers(node: Node, topic: str) -> bool:
    """An unknown subscriber may be the robot, which must not be left without commands."""
    subscribers = node.get_subscriptions_info_by_topic(node.resolve_topic_name(topic))
    return bool(subscribers) and all(each.node_name.startswith(_OBSERVERS) for each in subscribers)


def has_other_robot(node: Node, topic: str) -> bool:
    """Whether, besides the simulator, something publishes joint states and something takes the commands.

    Either alone may be a harmless tool.
    """
    drivers = node.get_publishers_info_by_topic(node.resolve_topic_name(topics.JOINT_STATES.name))
    subscribers = node.get_subscriptions_info_by_topic(node.resolve_topic_name(topic))
    takers = [each.node_name for each in subscribers if not each.node_name.startswith(_OBSERVERS)]
    return _has_stranger([each.node_name for each in drivers]) and _has_stranger(takers)


def _has_stranger(names: list[str]) -> bool:
    """A node is heard before its name, and is called `_…` meanwhile; a lone one may be the simulator."""
    return len(names) > 1 or any(name != "exo_sim" and not name.startswith("_") for name in names)


def robot_reads_count(node: Node) -> bool:
    """Here an unknown subscriber proves nothing: it must be ros2_control's, or publish the joint states."""
    subscribers = node.get_subscriptions_info_by_topic(node.resolve_topic_name(topics.WATCHDOG.name))
    if any(each.node_name == _WATCHDOG_CONTROLLER for each in subscribers):
        return True
    drivers = node.get_publishers_info_by_topic(node.resolve_topic_name(topics.JOINT_STATES.name))
    return any(
        (each.node_namespace, each.node_name) == (driver.node_namespace, driver.node_name)
        and not each.node_name.startswith("_")  # as are hidden nodes, and those whose name is not known yet
        for each in subscribers
        for driver in drivers
    )
