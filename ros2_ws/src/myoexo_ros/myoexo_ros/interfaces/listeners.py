"""Whether a topic's subscribers include a robot. Recorders and tools subscribe too."""

from rclpy.node import Node

from myoexo_ros import topics

_OBSERVERS = ("recorder", "rosbag2_recorder", "_ros2cli", "foxglove_bridge", "rqt_gui", "plotjuggler")
_WATCHDOG_CONTROLLER = topics.WATCHDOG.name.partition("/")[0]


def has_only_observers(node: Node, topic: str) -> bool:
    """An unknown subscriber may be the robot, which must not be left without commands."""
    subscribers = node.get_subscriptions_info_by_topic(node.resolve_topic_name(topic))
    return bool(subscribers) and all(each.node_name.startswith(_OBSERVERS) for each in subscribers)


def has_second_robot(node: Node, topic: str) -> bool:
    """Whether two publish joint states and two take the commands. Either alone may be a harmless tool."""
    if node.count_publishers(topics.JOINT_STATES.name) < 2:
        return False
    subscribers = node.get_subscriptions_info_by_topic(node.resolve_topic_name(topic))
    return sum(not each.node_name.startswith(_OBSERVERS) for each in subscribers) > 1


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
