"""The nodes, a driver on the shipped profile and visitors, on a host with a network card. Prints JSON.

Start it under `support.namespaces.LOOPBACK_ONLY`, with a profile's path. The card leads nowhere.
"""

import json
import os
import socket
import subprocess
import sys

from support.graph import running_graph

from myoexo_ros.realtime.transport import loopback_profile

CARD = """link add near type veth peer name far
link set near addrgenmode none
link set far addrgenmode none
address add 192.0.2.1/24 dev near
link set near up
link set far up
route add default via 192.0.2.2
"""
VISITOR = """
import sys, rclpy
from rclpy.wait_for_message import wait_for_message
from sensor_msgs.msg import JointState
rclpy.init()
node = rclpy.create_node("visitor", namespace=sys.argv[1])
heard, _ = wait_for_message(JointState, node, "joint_states", time_to_wait=float(sys.argv[2]))
print(int(heard), int("/dev/shm/fastrtps" in open("/proc/self/maps").read()))
"""


def packets_sent():
    [link] = json.loads(subprocess.check_output(["ip", "-json", "-stats", "link", "show", "near"]))
    return link["stats64"]["tx"]["packets"]


def visit(namespace, patience=60, **environment):
    words = [sys.executable, "-c", VISITOR, namespace, str(patience)]
    heard, shared_memory = subprocess.check_output(words, env=os.environ | environment).split()[-2:]
    return {"heard": heard == b"1", "shared_memory": shared_memory == b"1"}


def main(profile):
    if [name for _, name in socket.if_nameindex()] != ["lo"]:
        sys.exit("refusing to add a network card outside a network namespace of its own")
    subprocess.run(["ip", "-batch", "-"], input=CARD, text=True, check=True)
    # The first as a sourced ROS 2 has it; the others as a lab's shell may.
    os.environ.update(
        ROS_AUTOMATIC_DISCOVERY_RANGE="SUBNET",
        ROS_STATIC_PEERS="192.0.2.2",
        ROS_DISCOVERY_SERVER="192.0.2.2:11811",
    )
    system_default = {"ROS_AUTOMATIC_DISCOVERY_RANGE": "SYSTEM_DEFAULT"}
    with running_graph({"profile": profile, "graph.fused": True}) as graph:
        namespace = graph.config.graph.namespace
        graph.client.enable()
        seen = {
            "ordinary": [visit(namespace, ROS_AUTOMATIC_DISCOVERY_RANGE="LOCALHOST") for _ in range(3)],
            "driver": visit(
                namespace, **system_default, FASTRTPS_DEFAULT_PROFILES_FILE=str(loopback_profile())
            ),
        }
        graph.client.spin(0.2)
        seen |= {"state": graph.client.state, "packets": packets_sent()}
    visit(namespace, patience=0.5, **system_default)
    print(json.dumps(seen | {"packets_without_the_profile": packets_sent()}))


if __name__ == "__main__":
    main(sys.argv[1])
