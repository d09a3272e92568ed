"""A simulator behind ros2_control, on plain rclpy: `python -m support.stand_in_robot ROBOT NAMESPACE`.

It shuffles its joints in every message, adds joints, shares /joint_states with a gripper and gives NaN for
effort. The simulated wearer is in it, behind an EMG driver. Its clock does not start at zero, runs slower
than real time, and waits for the nodes.
"""

import math
import os
import random
import sys
import time

import rclpy
import rclpy.executors
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import WrenchStamped
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import JointState
from std_msgs.msg import Float32MultiArray
from support.graph import HUNG

from myoexo.sim.exoskeleton import Exoskeleton
from myoexo.sim.recordings import robot_for
from myoexo.sim.wearer import Wearer
from myoexo.sim.worn import WornExoskeleton
from myoexo_ros import topics
from myoexo_ros.interfaces.messages import OK, diagnostic, seconds, set_stamp
from myoexo_ros.realtime.lockstep import Lockstep

PERIOD = 0.01
REAL_TIME_FACTOR = 0.9


def main(robot, namespace):
    wearer, parent, order = Wearer(), os.getppid(), random.Random(0)
    model = robot_for(wearer, robot)
    plant = Exoskeleton(model, 0.0025)
    worn = WornExoskeleton(plant, wearer)
    rclpy.init()
    node = rclpy.create_node("stand_in_robot", namespace=namespace)
    clocks = node.create_publisher(Clock, "clock", 1)
    joints = node.create_publisher(JointState, "joint_states", 10)
    wrenches = node.create_publisher(WrenchStamped, "myoexo/handle/wrench", 1)
    emg = node.create_publisher(Float32MultiArray, "myoexo/emg/driver", 10)
    diagnostics = node.create_publisher(DiagnosticArray, "diagnostics", 1)
    lockstep, clock = Lockstep(HUNG), Clock()
    set_stamp(clock.clock, 1000.0)

    def subscribe(topic, callback):
        node.create_subscription(topic.type, topic.name, callback, topic.requested)

    subscribe(topics.commands(model.description.command), lambda message: plant.command(message.data))
    subscribe(topics.WATCHDOG, lambda message: plant.feed_watchdog(*message.data))
    subscribe(topics.STATE, lambda message: worn.follow(active=message.data == "active"))
    subscribe(topics.SIM_LOCKSTEP, lambda m: lockstep.grant(m.source, seconds(m.time_ref), time.monotonic()))

    def tick():
        if lockstep.awaited(seconds(clock.clock), time.monotonic()):
            clocks.publish(clock)
            return
        set_stamp(clock.clock, seconds(clock.clock) + PERIOD)
        clocks.publish(clock)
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
        state.header.stamp = clock.clock
        joints.publish(state)
        joints.publish(JointState(name=["gripper"], position=[0.01]))
        wrench = WrenchStamped()
        wrench.wrench.force.x, wrench.wrench.force.y, wrench.wrench.force.z = plant.sensor_force().tolist()
        wrenches.publish(wrench)
        emg.publish(Float32MultiArray(data=(1e6 * block).ravel().tolist()))

    def report():
        values = {"lockstep": " ".join(lockstep.members(time.monotonic()))}
        brakes = "braked" if plant.braked else "driven"
        diagnostics.publish(DiagnosticArray(status=[diagnostic("myoexo/sim", OK, brakes, values)]))

    node.create_timer(PERIOD / REAL_TIME_FACTOR, tick)
    node.create_timer(0.5, report)
    executor = rclpy.executors.SingleThreadedExecutor()
    executor.add_node(node)
    while os.getppid() == parent:
        executor.spin_once()


if __name__ == "__main__":
    main(*sys.argv[1:])
