"""The baseline of graph_latency.py: an empty rclpy node that relays the same messages as one of ours."""

import math
import os
import sys

import rclpy
from rclpy.executors import SingleThreadedExecutor
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64MultiArray

from myoexo_ros import topics
from myoexo_ros.config import Config
from myoexo_ros.realtime.priority import raise_priority
from myoexo_ros.realtime.transport import node_environment

# What triggers it, what it sends (the first is next in the chain), what else it hears, and its priority.
STAGES = {
    "estimator": (topics.EMG, [topics.TORQUE, topics.EXCITATION], [topics.JOINT_STATES], 43),
    "admittance": (topics.TORQUE, [topics.REFERENCE], [], 44),
    "controller": (topics.REFERENCE, [topics.EFFORT_COMMANDS], [topics.JOINT_STATES, topics.WRENCH], 45),
    "fused": (topics.EMG, [topics.EFFORT_COMMANDS], [topics.JOINT_STATES, topics.WRENCH], 45),
}


def main(stage: str, namespace: str) -> None:
    trigger, outputs, others, priority = STAGES[stage]
    parent = os.getppid()
    os.environ.update(node_environment(Config(), rclpy.get_rmw_implementation_identifier()))
    rclpy.init(signal_handler_options=rclpy.SignalHandlerOptions.NO)
    node = rclpy.create_node(f"empty_{stage}", namespace=namespace)
    publishers = [node.create_publisher(topic.type, topic.name, topic.offered) for topic in outputs]
    joints = JointState(name=["shoulder", "elbow"], position=[0.0, 0.0], effort=[0.0, 0.0])
    command = Float64MultiArray(data=[math.nan] * 4)  # the plant drops it, and stays braked

    def relay(message: JointState) -> None:
        joints.header.stamp = message.header.stamp
        for publisher in publishers:
            publisher.publish(joints if publisher.msg_type is JointState else command)

    node.create_subscription(trigger.type, trigger.name, relay, trigger.requested)
    for topic in others:
        node.create_subscription(topic.type, topic.name, lambda message: None, topic.requested)
    executor = SingleThreadedExecutor()
    executor.add_node(node)
    raise_priority(priority)
    while os.getppid() == parent:
        executor.spin_once()


if __name__ == "__main__":
    main(*sys.argv[1:])
