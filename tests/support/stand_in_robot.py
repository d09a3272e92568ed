"""A driver like ros2_control, on plain rclpy: `python -m support.stand_in_robot ROBOT NAMESPACE`.

It shuffles its joints in every message, adds joints, shares /joint_states with a gripper, gives NaN for
effort, and stamps by a clock that is an hour off. The simulated wearer is in it, behind an EMG driver.
"""

import math
import os
import random
import sys
import time

import rclpy
import rclpy.executors
from geometry_msgs.msg import WrenchStamped
from sensor_msgs.msg import JointState
from std_msgs.msg import Float32MultiArray, Float64MultiArray, String

from myoexo.sim.exoskeleton import Exoskeleton
from myoexo.sim.recordings import robot_for
from myoexo.sim.wearer import Wearer
from myoexo.sim.worn import WornExoskeleton
from myoexo_ros.process import raise_priority
from myoexo_ros.topics import STATE

PERIOD = 0.005


def main(robot, namespace):
    wearer, parent, order = Wearer(), os.getppid(), random.Random(0)
    model = robot_for(wearer, robot)
    plant = Exoskeleton(model, 0.0025)
    worn = WornExoskeleton(plant, wearer)
    rclpy.init()
    node = rclpy.create_node("stand_in_robot", namespace=namespace)
    joints = node.create_publisher(JointState, "joint_states", 10)
    wrenches = node.create_publisher(WrenchStamped, "myoexo/handle/wrench", 1)
    emg = node.create_publisher(Float32MultiArray, "myoexo/emg/driver", 10)
    controller = {"effort": "effort_controller", "position": "joint_position_controller"}[
        model.description.command
    ]
    node.create_subscription(Float64MultiArray, f"{controller}/commands", lambda m: plant.command(m.data), 1)
    node.create_subscription(
        String, STATE.name, lambda m: worn.follow(active=m.data == "active"), STATE.requested
    )

    def tick():
        block = worn.step(PERIOD)
        rows = [
            *zip(model.joints, plant.positions, plant.velocities, strict=True),
            ("lift_column", 9.0, math.nan),
        ]
        order.shuffle(rows)
        names, positions, velocities = map(list, zip(*rows, strict=True))
        state = JointState(
            name=names, position=positions, velocity=velocities, effort=[math.nan] * len(names)
        )
        state.header.stamp.sec, state.header.stamp.nanosec = divmod(time.time_ns() - 3600 * 10**9, 10**9)
        joints.publish(state)
        joints.publish(JointState(name=["gripper"], position=[0.01]))
        wrench = WrenchStamped()
        wrench.wrench.force.x, wrench.wrench.force.y, wrench.wrench.force.z = plant.sensor_force().tolist()
        wrenches.publish(wrench)
        emg.publish(Float32MultiArray(data=(1e6 * block).ravel().tolist()))

    node.create_timer(PERIOD, tick)
    executor = rclpy.executors.SingleThreadedExecutor()
    executor.add_node(node)
    raise_priority(41)
    while os.getppid() == parent:
        executor.spin_once()


if __name__ == "__main__":
    main(*sys.argv[1:])
