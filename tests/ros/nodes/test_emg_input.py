"""A device's failures, from its socket to the gate and the recording. A device keeps real time."""

import contextlib
import threading
import time
from copy import deepcopy
from types import SimpleNamespace

import numpy as np
import pytest
from support.devices.sources import numbered
from support.devices.trigno import TrignoServer
from support.graph import WALL_CLOCK, assist, new_namespace, running_graph

from myoexo import MyoexoError
from myoexo.recordings.emg_table import read_emg_table
from myoexo.reports.run import load_run
from myoexo.reports.run_events import emg_gaps
from myoexo_ros.config import Config

pytestmark = pytest.mark.graph


class Amplifier:
    """Samples noise in real time, and keeps what a stall holds back."""

    def __init__(self, server):
        self.gains = np.full(16, 10e-6)
        self.is_stalled = False
        self.running = True
        self._server = server

    def stream(self):
        random, start, frames = np.random.default_rng(0), time.monotonic(), 0
        while self.running:
            time.sleep(0.005)
            due = int((time.monotonic() - start) / 0.0135)
            if not self.is_stalled:
                rows = random.normal(size=(26 * (due - frames), 16)) * self.gains
                frames = due
                if self._server.started.is_set():
                    with contextlib.suppress(OSError):
                        self._server.send(rows.astype("<f4").tobytes())


@pytest.fixture
def device():
    with contextlib.closing(TrignoServer()) as server:
        amplifier = Amplifier(server)
        thread = threading.Thread(target=amplifier.stream)
        thread.start()
        yield server, amplifier
        amplifier.running = False
        thread.join()


def test_a_flat_sensor_a_stall_and_a_drop(device, tmp_path):
    server, amplifier = device
    amplifier.gains[1] = 0
    values = {f"emg.{name}": value for name, value in server.settings.items()}
    values |= WALL_CLOCK | {
        "emg.silence_timeout": 60,
        "graph.fused": True,
        "recorder.directory": str(tmp_path),
        "admittance.support": 1.0,
    }
    with running_graph(values, ["exo_sim", "position_controller", "emg_input", "recorder"]) as graph:
        client = graph.client

        def source_reports(key, test):
            entry = client.diagnostics.get("myoexo/emg_input")
            return entry and entry.message == "streaming" and test(int(entry.values[key]))

        def wait_for_refusal(cause):
            def is_named():
                client.spin(0.1)
                return client.call("reset").success and cause in client.call("enable").message

            client.wait_for(is_named, cause)

        wait_for_refusal("triceps is flat")
        client.wait_for(lambda: client.spin(0.5) or has_recorded_emg(tmp_path), "the recorder")
        amplifier.gains[1] = 10e-6
        assist(client)
        amplifier.is_stalled = True
        client.wait_for_state("fault")
        client.spin(1.5)
        wait_for_refusal("stale EMG")
        amplifier.is_stalled = False
        client.wait_for(lambda: source_reports("lost", lambda lost: lost > 1500), "the backlog to be dropped")
        assert client.state != "active"

        assist(client)
        server.drop()
        client.wait_for(lambda: source_reports("disconnections", bool), "a new connection")
        client.wait_for_state("fault")
        assist(client)

    # Of the stall's backlog, the newest half second is fresh enough for these limits.
    assert sum(length > 0.9 for _, length in emg_gaps(load_run(tmp_path))) >= 2


@pytest.fixture
def node():
    """The node alone, on a clock that the test sets."""
    rclpy = pytest.importorskip("rclpy")
    from myoexo_ros.nodes.emg_input import EmgInputNode

    values = {
        "emg.channels": ["a", "b"],
        "emg.rate": 1000,
        "emg.unit": "V",
        "graph.namespace": new_namespace(),
    }
    rclpy.init(args=[], signal_handler_options=rclpy.SignalHandlerOptions.NO)
    node = EmgInputNode("emg_input", Config().with_values(values))
    yield node
    node.destroy_node()
    rclpy.shutdown()


@pytest.mark.parametrize("are_lost", [False, True], ids=["delayed", "lost"])
def test_a_short_gap_is_published_as_it_was(node, are_lost):
    from std_msgs.msg import Float32MultiArray

    tables = []
    node._blocks = SimpleNamespace(publish=lambda cloud: tables.append(deepcopy(read_emg_table(cloud))))
    # Row n is taken n ms after 100 s. The link is silent from row 500 to row 620.
    packets = [(end - 10, end) for end in [*range(10, 510, 10), *range(630, 1010, 10)]]
    packets[50] = (620 if are_lost else 500, 630)
    for start, end in [(0, 1), *packets]:  # the first message only tells the width
        node.now = lambda end=end: 100 + end / 1000
        node._on_driver(Float32MultiArray(data=numbered(start, end - start).ravel().tolist()))
    published = np.concatenate([table.samples[:, 0] for table in tables])
    np.testing.assert_array_equal(published, np.concatenate([np.arange(*packet) for packet in packets]))
    for table in tables:
        first, end = table.samples[0, 0], table.samples[-1, 0] + 1
        if are_lost and 620 < end <= 700:
            assert table.stamp <= 100 + end / 1000 + 1e-6
        else:
            assert (table.first_sample, table.stamp) == (first, pytest.approx(100 + end / 1000, abs=1e-3))


def has_recorded_emg(folder):
    with contextlib.suppress(MyoexoError):
        return load_run(folder).tables_of("myoexo/emg/raw")
