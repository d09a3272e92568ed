"""What the recorder costs on the simulated graph, and what SIGKILL loses."""

import tempfile
import time
from pathlib import Path

import psutil

from myoexo.reports.run import load_run
from myoexo_ros.bringup.graph import describe
from myoexo_ros.bringup.preflight import preflight
from myoexo_ros.bringup.runner import Runner
from myoexo_ros.client import Client
from myoexo_ros.config import Config

SECONDS = 20
NODES = [
    "exo_sim",
    "position_controller",
    "emg_input",
    "torque_estimator",
    "admittance_controller",
    "recorder",
]


def main(folder: Path) -> None:
    values = {"graph.simulated": True, "graph.nodes": NODES, "recorder.directory": str(folder)}
    config = preflight(Config().with_values(values | {"graph.namespace": "recorder_benchmark"}))
    with Runner(describe(config)) as runner, Client(config, 60) as client:
        client.wait_for(lambda: client.state == "holding" and "myoexo/recorder" in client.diagnostics)
        client.enable()
        recorder = psutil.Process(runner.processes["recorder"].pid)
        size = (folder / "run_0.mcap").stat().st_size
        recorder.cpu_percent()
        client.spin(SECONDS)
        print(f"CPU: {recorder.cpu_percent():.1f}% of a core")
        print(
            f"disk: {((folder / 'run_0.mcap').stat().st_size - size) / SECONDS * 3600 / 1e6:.0f} MB an hour"
        )
        killed = time.time()
        recorder.kill()
        client.spin(1)
        gate = client.diagnostics["myoexo/gate"].values
        print(f"gate: {client.state}, {gate['late_ticks']} of {gate['ticks']} ticks late")
    run = load_run(folder)
    print(f"lost to SIGKILL: {killed - run.start - run.duration:.2f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
