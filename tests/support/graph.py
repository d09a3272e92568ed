"""A real ROS 2 graph for tests: a process for each node, in a namespace of its own."""

import functools
import itertools
import os
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import pytest

from myoexo_ros.config import Config
from myoexo_ros.graph import describe
from myoexo_ros.preparation import prepared
from myoexo_ros.registry import CONTROL_NODES
from myoexo_ros.runner import Runner

# A busy test machine stalls processes for longer than the defaults allow.
PATIENT = {
    "controller.stale_after": 0.5,
    "admittance.timeout": 0.5,
    "emg.max_age": 0.5,
    "sim.watchdog": 0.2,
    "sim.patience": 0.3,
}
_numbers = itertools.count()


@functools.cache
def wearer_profile():
    """The path of the default simulated wearer's profile, made once."""
    return prepared(Config().with_values({"graph.simulated": True})).profile


def new_namespace():
    return f"test_{os.getpid()}_{next(_numbers)}"


@dataclass
class Graph:
    config: Config
    runner: Runner
    client: object
    log: Path

    def kill(self, name):
        process = self.runner.processes[name]
        process.kill()
        process.wait()

    def restart(self, name):
        self.runner.start(next(process for process in describe(self.config) if process.name == name))

    def output(self):
        return self.log.read_text(errors="replace")

    def settle(self):
        """Come back to holding from wherever the last test left the arm."""
        client = self.client
        client.call("disable")
        client.wait_for(lambda: client.spin(0.05) or client.call("reset").success, "a reset")
        client.wait_for_state("holding")


@contextmanager
def running_graph(values=None, nodes=CONTROL_NODES, calibrated=True):
    """Yields once the gate holds, if it and the simulator are among `nodes`. `values` go by dotted name."""
    pytest.importorskip("rclpy")
    from myoexo_ros.client import Client

    with tempfile.TemporaryDirectory() as folder:
        defaults = {
            "graph.simulated": True,
            "graph.rate": 100.0,  # at 200 Hz the nodes can fill two slow cores
            "graph.namespace": new_namespace(),
            "graph.nodes": list(nodes),
            "protocol.store": f"{folder}/store",
        }
        values = defaults | PATIENT | (values or {})
        if calibrated and "profile" not in values:
            values["profile"] = wearer_profile()
        config = prepared(Config().with_values(values), calibrate=False)
        log = Path(folder) / "output.txt"
        with (
            log.open("ab") as output,
            Runner(describe(config), output) as runner,
            Client(config, 40) as client,
        ):
            graph = Graph(config, runner, client, log)
            try:
                if {"exo_sim", "position_controller"} <= set(runner.processes):
                    started = len(runner.processes)
                    client.wait_for(
                        lambda: client.state == "holding" or len(runner.alive) < started, "holding"
                    )
                    assert len(runner.alive) == started, graph.output()
                yield graph
            finally:
                print(graph.output())
