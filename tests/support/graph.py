"""A real ROS 2 graph for tests: a process for each node, in a namespace of its own.

It runs on the simulator's clock, which waits for every node, so the default limits hold on any host.
"""

import functools
import itertools
import os
import signal
import sys
import tempfile
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import pytest

from myoexo.estimators.profile import Profile
from myoexo_ros.bringup.graph import describe
from myoexo_ros.bringup.preflight import preflight
from myoexo_ros.bringup.registry import CONTROL_NODES
from myoexo_ros.bringup.runner import Runner
from myoexo_ros.config import Config
from myoexo_ros.realtime.lockstep import RELEASED

HUNG = 300  # s on the wall clock: no wait takes this long, however slow the host
SIMULATED_CLOCK = {
    "graph.use_sim_time": True,
    "graph.clock_topic": "clock",
    "sim.real_time_factor": 3.0,
    "sim.lockstep_timeout": HUNG,
}
# A host may stall a node past any limit. So a test on the wall clock waits for what must come in the end,
# with `assist` to get past such faults, and these limits only make them rare.
WALL_CLOCK = {
    "graph.use_sim_time": False,
    "graph.realtime": False,
    "controller.stale_after": 0.5,
    "controller.stiction_margin": 100.0,  # a simulator that lags answers late, like a stuck encoder
    "admittance.timeout": 0.5,
    "emg.max_age": 0.5,
    "sim.patience": 0.3,
}
_numbers = itertools.count()


@functools.cache
def wearer_profile():
    """The path of the default simulated wearer's `linear` profile, made once."""
    return preflight(Config().with_values({"graph.simulated": True, "sim.method": "linear"})).profile


def new_namespace():
    return f"test_{os.getpid()}_{next(_numbers)}"


def stallable(config, folder):
    script = Path(__file__).with_name("stallable_node.py")
    return [
        replace(each, command=(sys.executable, "-P", script, folder, each.name)) for each in describe(config)
    ]


def assist(client, until=lambda: True, what="assistance"):
    """On the wall clock: reset and enable as often as it takes to be active when `until` holds."""

    def has_come():
        client.spin(0.05)
        if client.state == "active":
            return until()
        client.call("reset" if client.state == "fault" else "enable")

    client.wait_for(has_come, what)


@contextmanager
def miscalibrated(client, folder):
    """The holding arm gets a profile by which the biceps seems five times as active as it is."""
    sound, path = Profile.load(client.config.profile), folder / "miscalibrated.json"
    sound.changed(mvc=(sound.mvc[0] / 5, *sound.mvc[1:])).save(path)
    assert client.set({"profile": str(path)}).success
    try:
        yield
    finally:
        client.call("disable")
        assert client.set({"profile": client.config.profile}).success


class Graph:
    def __init__(self, config, runner, client, log):
        from myoexo_ros import topics

        self.config, self.runner, self.client, self._log = config, runner, client, log
        self.time = 0.0  # simulated, as of the client's last spin
        self._released, self._each_tick = set(), None
        self._grants = client.node.create_publisher(topics.SIM_LOCKSTEP.type, topics.SIM_LOCKSTEP.name, 10)
        client.subscribe(replace(topics.SIM_CLOCK, name=config.graph.clock_topic), self._on_clock)
        client.subscribe(
            topics.STATUS, lambda status: print(f"{self.time:.2f} s: {status.data}")
        )  # for a failure

    def run_for(self, duration):
        """In simulated seconds."""
        end = self.client.wait_for(lambda: self.time, "the clock") + duration
        self.client.wait_for(lambda: self.time >= end, f"{duration} s to pass")

    @contextmanager
    def in_lockstep(self, each_tick):
        """The clock waits for this process too, which calls `each_tick` as it goes."""
        self._released.discard("test")
        self._each_tick = each_tick
        self._wait_for_lockstep(["test"])
        yield
        self._each_tick = None
        self._released.add("test")

    def kill(self, name):
        """The clock goes on without the node."""
        process = self.runner.processes[name]
        process.kill()
        process.wait()
        self._released.add(name)

    @contextmanager
    def stalled(self, name, *, awaited=False):
        marker = self._log.with_name(name)
        self.runner.processes[name].send_signal(signal.SIGUSR1)
        self.client.wait_for(marker.exists, f"{name} to stall")
        if not awaited:
            self._released.add(name)
        try:
            yield
        finally:
            self._released.discard(name)
            marker.unlink()

    def restart(self, name):
        self._released.discard(name)
        self.runner.start(
            next(process for process in stallable(self.config, self._log.parent) if process.name == name)
        )

    def output(self):
        return self._log.read_text(errors="replace")

    def settle(self):
        """Come back to holding from wherever the last test left the arm."""
        client = self.client
        if self.config.graph.use_sim_time:
            self._wait_for_lockstep(set(self.runner.alive) - {"exo_sim"})
        client.call("disable")
        client.wait_for(
            lambda: client.spin(0.05) or (client.call("reset").success and client.state == "holding"),
            "holding",
        )

    def _wait_for_lockstep(self, names):
        def are_awaited():
            simulator = self.client.diagnostics.get("myoexo/sim")
            assert not set(self.runner.newly_ended()) - self._released, self.output()
            return simulator and set(names) <= set(simulator.values["lockstep"].split())

        self.client.diagnostics.pop("myoexo/sim", None)
        self.client.wait_for(are_awaited, f"the clock to wait for {names}")

    def _on_clock(self, message):
        from myoexo_ros.interfaces.messages import seconds, set_stamp

        self.time = seconds(message.clock)
        # A node's own farewell is best-effort, and this clock would wait for HUNG without it.
        ended = self.runner.processes.keys() - self.runner.alive
        grants = dict.fromkeys(self._released | ended, RELEASED)
        if self._each_tick:
            self._each_tick()
            grants["test"] = self.time + 0.1
        for name, until in grants.items():
            grant = self._grants.msg_type(source=name)
            set_stamp(grant.time_ref, until)
            self._grants.publish(grant)


@contextmanager
def running_graph(values=None, nodes=CONTROL_NODES, calibrated=True):
    """Yields once the gate holds, if it and the simulator are among `nodes`. `values` go by dotted name."""
    pytest.importorskip("rclpy")
    from myoexo_ros.client import Client

    with tempfile.TemporaryDirectory() as folder:
        defaults = {
            "graph.simulated": True,
            "graph.rate": 100.0,  # half the work of the default
            "graph.namespace": new_namespace(),
            "graph.nodes": list(nodes),
            "protocol.store": f"{folder}/store",
        }
        values = defaults | SIMULATED_CLOCK | (values or {})
        if calibrated and "profile" not in values:
            values["profile"] = wearer_profile()
        config = preflight(Config().with_values(values), calibrate=False)
        log = Path(folder) / "output.txt"
        with (
            log.open("ab") as output,
            Runner(stallable(config, folder), output) as runner,
            Client(config, HUNG) as client,
        ):
            graph = Graph(config, runner, client, log)
            try:
                if {"exo_sim", "position_controller"} <= set(runner.processes):
                    graph.settle()
                yield graph
            finally:
                print(graph.output())
