"""Processes that join and leave the graph, as the `ros2` commands do, while the simulated arm is active."""

import argparse
import os
import subprocess
import sys

from host import StolenTime

from myoexo_ros.bringup.graph import describe
from myoexo_ros.bringup.preflight import preflight
from myoexo_ros.bringup.registry import CONTROL_NODES
from myoexo_ros.bringup.runner import Runner
from myoexo_ros.client import Client
from myoexo_ros.config import Config

VISITOR = """
import sys, rclpy
from rclpy.wait_for_message import wait_for_message
from sensor_msgs.msg import JointState
rclpy.init()
node = rclpy.create_node("visitor", namespace=sys.argv[1])
heard, _ = wait_for_message(JointState, node, "joint_states", time_to_wait=10)
sys.exit(not heard)
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visits", type=int, default=40)
    visits, namespace = parser.parse_args().visits, f"visits_{os.getpid()}"
    values = {"graph.simulated": True, "graph.nodes": CONTROL_NODES, "graph.namespace": namespace}
    config = preflight(Config().with_values(values))
    with Client(config, 60) as client, Runner(describe(config)):
        client.wait_for_state("holding", "fault")
        faults, unheard, stolen = [], 0, StolenTime()
        for _ in range(visits):
            if client.state != "active":
                client.wait_for(lambda: client.spin(0.1) or client.call("reset").success)
                client.wait_for_state("holding")
                client.enable()
            with subprocess.Popen([sys.executable, "-c", VISITOR, namespace]) as visitor:
                client.wait_for(lambda: visitor.poll() is not None, "the visitor")
            unheard += bool(visitor.returncode)
            client.spin(0.3)
            if client.state == "fault":
                faults.append(client.status.cause)
    print(f"{visits} visits, of which {unheard} heard nothing. Faults: {len(faults)}", *faults, sep="\n  ")
    print(stolen)


if __name__ == "__main__":
    main()
