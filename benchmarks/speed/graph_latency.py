"""From an EMG block's publication to the effort command's, beside empty rclpy nodes in the same graph.

Both run behind the same `exo_sim` and `emg_input`, at the same priorities. The times are the middleware's
source timestamps, so the observer's own delays do not count. With `--input force` or `both` they start at the
handle's wrench, and the baseline is our own graph with `emg`.
"""

import argparse
import os
import sys
import time
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from host import StolenTime

from myoexo.cli.common.terminal import print_table
from myoexo_ros import topics
from myoexo_ros.bringup.graph import Process, describe
from myoexo_ros.bringup.preflight import preflight
from myoexo_ros.bringup.registry import CONTROL_NODES
from myoexo_ros.bringup.runner import Runner
from myoexo_ros.client import Client
from myoexo_ros.config import Config
from myoexo_ros.interfaces import messages
from myoexo_ros.realtime.executor import PolledSubscription

WARM_UP = 2.0  # s


def observe(client: Client, seconds: float) -> list[list[tuple[float, Any]]]:
    """For the input, the reference and the command: when each message was published, and the message."""
    cause = topics.EMG if client.config.admittance.input == "emg" else topics.WRENCH
    watched = (cause, topics.REFERENCE, topics.EFFORT_COMMANDS)
    subscriptions = [PolledSubscription(client.node, topic.with_depth(5000)) for topic in watched]
    seen: list[list[tuple[float, Any]]] = [[] for _ in watched]
    start = time.time() + WARM_UP
    while time.time() < start + seconds:
        time.sleep(0.25)
        for subscription, heard in zip(subscriptions, seen, strict=True):
            while taken := subscription.take_with_info():
                if (published := taken[1]["source_timestamp"] * 1e-9) >= start:
                    heard.append((published, taken[0]))
    for subscription in subscriptions:
        subscription.set_open(False)
    return seen


def latencies(client: Client, seconds: float, fused: bool) -> np.ndarray:
    """Milliseconds, for every block. One that was overtaken counts until the command of the next."""
    blocks, references, commands = observe(client, seconds)
    published = ready = np.array([when for when, _ in blocks])
    if not fused:
        stamps = [messages.seconds(reference.header.stamp) for _, reference in references]
        first = np.searchsorted(stamps, [messages.seconds(block.header.stamp) - 1e-6 for _, block in blocks])
        ready = np.array([*(when for when, _ in references), np.inf])[first]
    commanded = np.array([*(when for when, _ in commands), np.inf])
    delays = commanded[np.searchsorted(commanded, ready)] - published
    return 1000 * delays[np.isfinite(delays)]


def measure(config: Config, seconds: float, *, empty: bool) -> np.ndarray:
    fused, processes = config.graph.fused, describe(config)
    if empty:
        relay = (sys.executable, str(Path(__file__).with_name("graph_relay.py")))
        stages = ["fused"] if fused else ["estimator", "admittance", "controller"]
        processes = [process for process in processes if process.name in ("exo_sim", "emg_input")]
        processes += [Process(stage, (*relay, stage, config.graph.namespace), {}) for stage in stages]
    with Client(config, timeout=60) as client, Runner(processes):
        client.newest(topics.EFFORT_COMMANDS)
        if not empty:
            client.enable()
        delays = latencies(client, seconds, fused)
        client.spin(0.2)
        if not empty and client.state != "active":
            print(f"The arm did not stay active: {client.status.cause}")
    return delays


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=10, help="for each graph in each round")
    parser.add_argument("--rounds", type=int, default=3, help="in which ours and the empty nodes take turns")
    parser.add_argument("--rate", type=float, default=200, help="Hz")
    parser.add_argument("--input", choices=("emg", "force", "both"), default="emg")
    arguments = parser.parse_args()
    by_emg = arguments.input == "emg"
    values = {"graph.simulated": True, "graph.nodes": CONTROL_NODES, "graph.rate": arguments.rate}
    config = preflight(Config().with_values(values))
    rows, stolen = [], StolenTime()
    for shape in ("split", "fused"):
        delays: dict[bool, list[float]] = {False: [], True: []}
        for lap, is_baseline in product(range(arguments.rounds), delays):
            namespace = f"latency_{os.getpid()}_{shape}_{lap}_{is_baseline}"
            graph = config.with_values({"graph.fused": shape == "fused", "graph.namespace": namespace})
            graph = graph.with_values({"admittance.input": "emg" if is_baseline else arguments.input})
            delays[is_baseline].extend(measure(graph, arguments.seconds, empty=is_baseline and by_emg))
        figures = [np.percentile(each, [50, 99]) for each in delays.values()]
        targets = (1.3, 2) if by_emg else (1, 1)
        for name, ours, baseline, target in zip(("median", "99%"), *figures, targets, strict=True):
            rows.append([shape, name, f"{ours:.2f}", f"{baseline:.2f}", f"{ours / baseline:.2f}", target])
    cause, against = ("EMG block", "Empty nodes") if by_emg else ("Wrench", "With emg")
    print(f"{cause} published to effort command at {arguments.rate:g} Hz, simulated wearer reaching")
    print_table(["Graph", "", "Ours (ms)", f"{against} (ms)", "Ratio", "Target"], rows)
    print(stolen)


if __name__ == "__main__":
    main()
