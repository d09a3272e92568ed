"""The graph on two hosts. Prints what happened as JSON.

This process is the robot's host. Start it under `support.namespaces.LOOPBACK_ONLY`; settings by dotted name
may follow as JSON.
"""

import json
import math
import socket
import sys
import time

import numpy as np
from support.other_host import here, other_host, packets_from_other_host

from myoexo_ros import topics
from myoexo_ros.client import Client
from myoexo_ros.config import Config
from myoexo_ros.graph import describe
from myoexo_ros.messages import seconds
from myoexo_ros.preparation import prepared
from myoexo_ros.runner import Runner

ROBOT_NODES = ["exo_sim", "position_controller"]
EMG_NODES = ["emg_input", "torque_estimator", "admittance_controller"]
HOURS = 3600
CUT = ("ip link set far down", "ip link set far up")
# Too slow a link with a long queue: messages keep coming, ever later.
CHOKE = ("tc qdisc add dev far root tbf rate 1mbit burst 4k latency 5s", "tc qdisc del dev far root")


class Watch:
    """What the robot does, by this host's clock."""

    def __init__(self, client):
        self.client = client
        self._robot_time = math.nan
        self.times, self.poses, self.commands, self.emg_heard = [], [], [], 0.0
        client.subscribe(topics.JOINT_STATES, self._on_joints)
        client.subscribe(topics.EFFORT_COMMANDS, lambda _: self.commands.append(time.monotonic()), raw=True)
        client.subscribe(topics.EMG, lambda _: setattr(self, "emg_heard", time.monotonic()), raw=True)

    def emg_clock_offset(self):
        self.client.wait_for(lambda: self.times, "the robot")
        return seconds(self.client.newest(topics.EMG).header.stamp) - self._robot_time

    def _on_joints(self, message):
        self._robot_time = seconds(message.header.stamp)
        self.times.append(time.monotonic())
        self.poses.append(np.degrees(message.position[:4]))

    def travel(self, since):
        poses = np.array(self.poses[np.searchsorted(self.times, since) - 1 :])
        return float(np.abs(poses - poses[0]).max())

    def assist(self, seconds, midway=lambda: None):
        """Enable, and return in mid-movement."""
        client, offset = self.client, self.emg_clock_offset()
        client.wait_for(lambda: client.spin(0.1) or client.state == "holding" or client.call("reset").success)
        client.enable()
        start = time.monotonic()
        midway()
        client.spin(seconds)
        client.wait_for(
            lambda: client.state != "active" or self.travel(time.monotonic() - 0.1) > 1, "movement"
        )
        return {
            "offset": offset,
            "state": client.state,
            "cause": client.status.cause,
            "moved": self.travel(start),
        }

    def disturb(self, host, harm, mend):
        client = self.client
        host.run(*harm.split())
        start = time.monotonic()
        client.wait_for_state("fault", timeout=20)
        seen = {"detected_after": time.monotonic() - start, "cause": client.status.cause}
        seen["emg_silent_for"] = time.monotonic() - self.emg_heard
        client.spin(1.2)
        now = time.monotonic()
        seen |= {"travel": self.travel(start), "still_moving": self.travel(now - 0.2)}
        commands = [start, *(sent for sent in self.commands if sent > start), now]
        seen["longest_without_command"] = float(np.diff(commands).max())
        host.run(*mend.split())
        self.emg_clock_offset()
        client.spin(0.3)
        return seen | {"state_once_mended": client.state}


def main():
    if [name for _, name in socket.if_nameindex()] != ["lo"]:
        sys.exit("refusing to use subnet discovery outside a network namespace of its own")
    values = json.loads(sys.argv[1]) if sys.argv[1:] else {}
    values |= {"graph.simulated": True, "graph.discovery": "subnet", "graph.nodes": ROBOT_NODES}
    config = prepared(Config().with_values(values))
    with other_host() as host:
        host.run(sys.executable, "-P", "-m", "myoexo_ros.probe")
        seen = {"packets_by_default": packets_from_other_host(), "assisted": [], "disturbed": []}
        host.set_clock(3 * HOURS)
        theirs = config.with_values({"graph.nodes": EMG_NODES, "profile": ""})
        remote = {process.name: host.hosted(process) for process in describe(theirs)}
        with (
            Runner([*map(here, describe(config)), *remote.values()], sys.stderr) as runner,
            Client(config, 60) as client,
        ):
            watch = Watch(client)
            seen["assisted"].append(watch.assist(1.5, midway=lambda: host.set_clock(-3 * HOURS)))
            seen["disturbed"].append(watch.disturb(host, *CUT))
            seen["assisted"].append(watch.assist(0))
            seen["disturbed"].append(watch.disturb(host, *CHOKE))
            # Its stamps are on the clock that it started with.
            runner.processes["emg_input"].terminate()
            runner.processes["emg_input"].wait()
            runner.start(remote["emg_input"])
            seen["assisted"].append(watch.assist(1.5, midway=lambda: host.set_clock(3 * HOURS)))
            seen["disturbed"].append(watch.disturb(host, *CUT))
    print(json.dumps(seen, indent=1))


if __name__ == "__main__":
    main()
