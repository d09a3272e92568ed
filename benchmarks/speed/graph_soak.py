"""The whole graph for a long time, with the default limits, a recording and a tablet on the assist screen.

A tick is late if the gate's command comes more than two periods after the one before it. The tablet is a
socket that speaks as the page does: the browser would run on the tablet's own processor.
"""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import psutil
from host import StolenTime, take_from_every_core
from websockets.exceptions import ConnectionClosed
from websockets.sync.client import connect

from myoexo.cli.common.terminal import print_table
from myoexo_ros.bringup.graph import describe
from myoexo_ros.bringup.preflight import preflight
from myoexo_ros.bringup.registry import CONTROL_NODES
from myoexo_ros.bringup.runner import Runner
from myoexo_ros.client import Client
from myoexo_ros.config import Config

WARM_UP = 5.0  # s


def be_tablet(address: str, frames: list[str]) -> None:
    url = address.replace("http", "ws", 1).replace("/?", "/socket?tablet=soak-tablet&")
    with suppress(ConnectionClosed), connect(url, proxy=None) as socket:
        frame, spoke = json.loads(socket.recv()), 0.0
        socket.send(json.dumps({"do": "go", "id": 1, "step": "assist", "seen": frame["time"]}))
        while True:
            if "time" in (message := json.loads(socket.recv())):
                frame = message
                frames.append(frame["step"])
            if time.monotonic() - spoke > 0.2:
                socket.send(json.dumps({"do": "alive", "seen": frame["time"]}))
                spoke = time.monotonic()


def counters(client: Client, name: str) -> tuple[int, int]:
    values = client.diagnostics[name].values
    return int(values["ticks"]), int(values["late_ticks"])


def megabytes(nodes: dict[str, psutil.Process]) -> dict[str, float]:
    """Each node's own resident memory, without the libraries' pages, which the kernel drops at will.

    Queues and buffers fill early, so a leak is what also grows in the second half.
    """
    for name in (name for name, node in nodes.items() if node.status() == psutil.STATUS_ZOMBIE):
        raise SystemExit(f"{name} has died")
    usages = {name: node.memory_info() for name, node in nodes.items()}
    return {name: (usage.rss - usage.shared) / 1e6 for name, usage in usages.items()}


def keep_active(client: Client, seconds: float) -> list[str]:
    """Returns the faults. Each is reset, so that one does not hide the next."""
    faults, end = [], time.monotonic() + seconds
    while time.monotonic() < end:
        client.spin(0.5)
        if client.state == "fault":
            faults.append(client.status.cause)
            client.call("reset")
        if client.state != "active":
            client.call("enable")
    return faults


def soak(runner: Runner, client: Client, seconds: float, host_share: float) -> None:
    nodes = {name: psutil.Process(process.pid) for name, process in runner.processes.items()}
    keep_active(client, WARM_UP)
    stages = ("myoexo/gate", "myoexo/estimator")
    before, start = [counters(client, stage) for stage in stages], time.monotonic()
    for node in nodes.values():
        node.cpu_percent()
    memory, faults, stolen = [], [], StolenTime()
    timer = [Path(__file__).with_name("empty_timer.py"), str(client.config.graph.rate), str(seconds)]
    baseline = subprocess.Popen([sys.executable, *timer], stdout=subprocess.PIPE, text=True)
    thieves = take_from_every_core(host_share, seconds)
    for _ in range(2):
        memory.append(megabytes(nodes))
        faults += keep_active(client, seconds / 2)
    elapsed = time.monotonic() - start
    first, halfway, last = *memory, megabytes(nodes)
    growths = {name: (halfway[name] - first[name], last[name] - halfway[name]) for name in nodes}
    rows = [
        [name, f"{node.cpu_percent():.0f}", f"{first[name]:.1f}", *(f"{each:+.2f}" for each in growths[name])]
        for name, node in nodes.items()
    ]
    print_table(["Node", "CPU (% of a core)", "MB at the start", "Growth, first half", "Second half"], rows)
    for what, stage, (ticks, late) in zip(("Commands", "EMG blocks estimated"), stages, before, strict=True):
        ticks_now, late_now = counters(client, stage)
        share = (late_now - late) / (ticks_now - ticks)
        print(f"{what}: {(ticks_now - ticks) / elapsed:.0f} a second, {share:.3%} more than a period late")
    print(baseline.communicate()[0], end="")
    print(f"Faults in {elapsed:.0f} s: {len(faults)}", *dict.fromkeys(faults), sep="\n  ")
    print(stolen)
    for thief in thieves:
        thief.wait()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=600)
    parser.add_argument("--rate", type=float, default=200, help="Hz")
    parser.add_argument("--fused", action="store_true")
    parser.add_argument("--bare", action="store_true", help="without recorder, tablet and calibration")
    parser.add_argument("--stock-executor", action="store_true", help="run the nodes on rclpy's own")
    parser.add_argument(
        "--host-takes", type=float, default=0.0, metavar="SHARE", help="of each core; needs root"
    )
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        values = {
            "graph.simulated": True,
            "graph.rate": arguments.rate,
            "graph.fused": arguments.fused,
            "graph.nodes": CONTROL_NODES if arguments.bare else (),
            "graph.namespace": f"soak_{os.getpid()}",
            "protocol.store": f"{folder}/store",
            "recorder.directory": "" if arguments.bare else f"{folder}/run",
        }
        config, log = preflight(Config().with_values(values)), Path(folder) / "output.txt"
        frames: list[str] = []
        processes = describe(config)
        if arguments.stock_executor:
            script = str(Path(__file__).with_name("stock_executor.py"))
            processes = [replace(each, command=(sys.executable, script, each.name)) for each in processes]
        with (
            log.open("ab") as output,
            Runner(processes, output) as runner,
            Client(config, 60) as client,
        ):
            if not arguments.bare:
                address = client.wait_for(
                    lambda: re.findall(r"Tablet: (\S+)\n", log.read_text()), "the tablet"
                )
                threading.Thread(target=be_tablet, args=(address[0], frames), daemon=True).start()
                client.wait_for(lambda: "assist" in frames, "the assist screen")
                client.wait_for(lambda: "myoexo/recorder" in client.diagnostics, "the recorder")
            client.wait_for_state("holding", "fault")
            soak(runner, client, arguments.seconds, arguments.host_takes)
        if not arguments.bare:
            size = sum(file.stat().st_size for file in Path(folder, "run").rglob("*"))
            print(f"Frames to the tablet: {len(frames)}. Recorded: {size / 1e6:.1f} MB.")
            print(f"The recorder says: {client.diagnostics['myoexo/recorder'].message}")


if __name__ == "__main__":
    main()
