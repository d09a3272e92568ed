"""How late a Stop is whose packet was lost, with the shipped Fast DDS profile and with default heartbeats.

It needs root, and drops packets only in a network namespace that it makes for itself.
"""

import argparse
import os
import random
import re
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from std_srvs.srv import Trigger

from myoexo_ros.bringup.graph import describe
from myoexo_ros.bringup.runner import Runner
from myoexo_ros.client import Client
from myoexo_ros.config import Config
from myoexo_ros.realtime.transport import loopback_profile

LOOPBACK_ONLY = ["unshare", "--net", "sh", "-c", 'ip link set lo up && exec "$@"', "sh"]


def delays(trials: int) -> list[float]:
    """From the link's return to the gate's answer, in seconds."""
    config = Config().with_values({"graph.nodes": ["position_controller"]})
    seen = []
    with Runner(describe(config)), Client(config) as client:
        stop = client.node.create_client(Trigger, "myoexo/stop")
        client.wait_for(stop.service_is_ready, "the gate")
        client.call("stop")
        for _ in range(trials):
            client.spin(random.uniform(0.2, 1.0))
            subprocess.run(["tc", "qdisc", "add", "dev", "lo", "root", "pfifo", "limit", "0"], check=True)
            answer = stop.call_async(Trigger.Request())
            subprocess.run(["tc", "qdisc", "del", "dev", "lo", "root"], check=True)
            start = time.monotonic()
            client.wait_for(answer.done, "the answer")
            seen.append(time.monotonic() - start)
    return seen


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=10)
    parser.add_argument("--inside", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.inside:
        if [name for _, name in socket.if_nameindex()] != ["lo"]:
            sys.exit("refusing to drop packets outside a network namespace of its own")
        median, worst = np.percentile(delays(arguments.trials), [50, 100])
        print(f"answered after {median:.3f} s (median), {worst:.3f} s at worst")
        return
    shipped = loopback_profile().read_text()
    profiles = {"Shipped": shipped, "Default": re.sub(r"(?s)<data_writer.*</data_writer>", "", shipped)}
    with tempfile.TemporaryDirectory() as folder:
        for name, text in profiles.items():
            (path := Path(folder) / f"{name}.xml").write_text(text)
            print(f"{name} heartbeat of the caller: ", end="", flush=True)
            words = [*LOOPBACK_ONLY, sys.executable, __file__, "--inside", f"--trials={arguments.trials}"]
            subprocess.run(words, env=os.environ | {"FASTRTPS_DEFAULT_PROFILES_FILE": str(path)}, check=True)


if __name__ == "__main__":
    main()
