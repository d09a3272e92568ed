"""A device's failures, from its socket to the gate and the recording."""

import contextlib
import threading
import time

import numpy as np
import pytest
from support.graph import running_graph
from support.trigno import TrignoServer

from myoexo.reports.run import load_run
from myoexo.reports.run_events import emg_gaps

pytestmark = pytest.mark.graph


class Amplifier:
    """Samples noise in real time, and keeps what a stall holds back."""

    def __init__(self, server):
        self.gains = np.full(16, 10e-6)
        self.stalled_until = 0.0
        self.running = True
        self._server = server

    def stream(self):
        random, start, frames = np.random.default_rng(0), time.monotonic(), 0
        while self.running:
            time.sleep(0.005)
            due = int((time.monotonic() - start) / 0.0135)
            if time.monotonic() > self.stalled_until:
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
    values |= {"graph.fused": True, "recorder.directory": str(tmp_path), "admittance.support": 1.0}
    with running_graph(values, ["exo_sim", "position_controller", "emg_input", "recorder"]) as graph:
        client = graph.client

        def source_reports(key, test):
            entry = client.diagnostics.get("myoexo/emg_input")
            return entry and entry.message == "streaming" and test(int(entry.values[key]))

        client.wait_for(lambda: client.spin(0.1) or "triceps is flat" in client.call("enable").message)
        client.wait_for(lambda: "myoexo/recorder" in client.diagnostics, "the recorder")
        amplifier.gains[1] = 10e-6
        client.enable()
        amplifier.stalled_until = time.monotonic() + 1.5
        client.wait_for(lambda: source_reports("lost", lambda lost: lost > 1500), "the backlog to be dropped")
        assert client.state == "fault"
        assert "stale EMG" in client.status.cause

        graph.settle()
        client.enable()
        server.drop()
        client.wait_for(lambda: source_reports("disconnections", bool), "a new connection")
        client.spin(0.3)
        assert client.state == "fault"

    *_, stall, drop = (length for _, length in emg_gaps(load_run(tmp_path)) if length > 0.5)
    # The newest half second of the backlog is fresh enough for this test's patient settings.
    assert stall == pytest.approx(1.0, abs=0.2)
    assert drop >= 1.5
