"""The graph on two hosts. Prints what happened as JSON.

This process is the robot's host. Start it under `support.namespaces.LOOPBACK_ONLY`; settings by dotted name
may follow as JSON. By hand, as root on Linux with libfaketime, from tests/:

    unshare --pid --fork --kill-child --mount-proc --net sh -c \\
        'ip link set lo up && mount -t tmpfs tmpfs /dev/shm && ../.venv/bin/python -m support.two_hosts_trial'
"""

import json
import math
import re
import socket
import sys
import time

import numpy as np
from support.arm_watch import wait_for_rest
from support.graph import HUNG, assist
from support.other_host import here, other_host, packets_from_other_host

from myoexo_ros import topics
from myoexo_ros.bringup.graph import describe
from myoexo_ros.bringup.preflight import preflight
from myoexo_ros.bringup.runner import Runner
from myoexo_ros.client import Client
from myoexo_ros.config import Config
from myoexo_ros.interfaces.messages import seconds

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
        self._causes = client.collect(topics.STATUS)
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
        offset, first = self.emg_clock_offset(), len(self._causes)
        assist(self.client)
        start = time.monotonic()
        midway()
        self.client.spin(seconds)
        assist(self.client, lambda: self.travel(max(start, time.monotonic() - 0.2)) > 1, "movement")
        faults = [cause for status in self._causes[first:] if (cause := json.loads(status.data)["cause"])]
        ages = [int(age) / 1000 for age in re.findall(r"(\d+) ms old", " ".join(faults))]
        return {
            "offset": offset,
            "faults": faults,
            "oldest_input": max(ages, default=0),
            "moved": self.travel(start),
        }

    def disturb(self, host, harm, mend):
        client = self.client
        host.run(*harm.split())
        start = time.monotonic()
        client.wait_for_state("fault")
        seen = {"detected_after": time.monotonic() - start, "cause": client.status.cause}
        wait_for_rest(client, within=20)
        seen["travel"], rested = self.travel(start), time.monotonic()
        client.wait_for(lambda: self.commands[-1] > rested, "a command")
        seen["commands_at_rest"] = sum(sent > rested for sent in self.commands)
        seen["refusal"] = client.wait_for(self._refusal_of_the_emg, "stale EMG")
        if harm == CHOKE[0]:
            refused = time.monotonic()
            seen["emg_keeps_coming"] = client.wait_for(lambda: self.emg_heard > refused, "late EMG")
        host.run(*mend.split())
        self.emg_clock_offset()
        client.spin(0.3)
        return seen | {"state_once_mended": client.state}

    def _refusal_of_the_emg(self):
        """Whatever tripped the gate first, it must not let the arm go on."""
        self.client.spin(0.1)
        refusal = self.client.call("enable").message if self.client.call("reset").success else ""
        return "stale EMG" in refusal and refusal


def main():
    if [name for _, name in socket.if_nameindex()] != ["lo"]:
        sys.exit("refusing to use subnet discovery outside a network namespace of its own")
    values = json.loads(sys.argv[1]) if sys.argv[1:] else {}
    values |= {"graph.simulated": True, "graph.discovery": "subnet", "graph.nodes": ROBOT_NODES}
    config = preflight(Config().with_values(values))
    with other_host() as host:
        host.run(sys.executable, "-P", "-m", "myoexo_ros.commands.ros_check")
        seen = {"packets_by_default": packets_from_other_host(), "assisted": [], "disturbed": []}
        host.set_clock(3 * HOURS)
        theirs = config.with_values({"graph.nodes": EMG_NODES, "profile": ""})
        remote = {process.name: host.hosted(process) for process in describe(theirs)}
        with (
            Runner([*map(here, describe(config)), *remote.values()], sys.stderr) as runner,
            Client(config, HUNG) as client,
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
