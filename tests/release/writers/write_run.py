"""Write the sample run, from `myoexo sim --record`, and the sample EMG table. Both need ROS 2.

Run it as `write_snapshot` is run, with an empty folder to work in. A run holds that folder's path, so choose
one that says nothing about the machine: `python -m release.writers.write_run /srv/myoexo`.
"""

import contextlib
import shutil
import signal
import subprocess
import sys

import numpy as np
from rclpy.serialization import serialize_message
from release.stored.observations import SAMPLES, command, observe_recording, observe_scores
from release.writers.storing import release_checkout, write_json

from myoexo.recordings.emg_table import EmgLayout, EmgTable
from myoexo.recordings.reading import read_recordings
from myoexo_ros.client import Client
from myoexo_ros.messages import EmgPacker

SETTINGS = (
    "sim.wearer.seed=3 sim.wearer.rate=250 protocol.store=store graph.realtime=false"
    " controller.stale_after=0.5 admittance.timeout=0.5 emg.max_age=0.5 sim.watchdog=0.2 sim.patience=0.3"
)
NODES = "exo_sim,emg_input,torque_estimator,admittance_controller,position_controller"


def record_run():
    """It holds, assists, changes a setting, stops, and swaps its profile."""
    for name in ("arm-linear.json", "arm-range-of-motion.json"):
        shutil.copy(SAMPLES / "profiles" / name, name)
    words = f"-m myoexo sim --record run --profile arm-linear.json --rate 100 --nodes {NODES}".split()
    with subprocess.Popen([sys.executable, *words, *(f"--set={each}" for each in SETTINGS.split())]) as sim:
        try:
            with Client(timeout=60) as client:
                client.wait_for(lambda: "myoexo/recorder" in client.diagnostics, "the recorder")
                client.enable()
                client.spin(1.0)
                replies = [client.set({"admittance.gain": 1.2}), client.call("stop")]
                replies.append(client.set({"profile": "arm-range-of-motion.json"}))
                client.spin(0.3)
        finally:
            sim.send_signal(signal.SIGINT)
    if not all(reply.success for reply in replies):
        raise SystemExit(f"the graph refused: {replies}")


def write_emg_table():
    layout = EmgLayout(("triceps", "biceps", "deltoid_anterior"), 1925.926, "mV", is_envelope=True)
    table = EmgTable(layout, np.arange(12).reshape(4, 3) / 8, first_sample=2**33, stamp=12.5)
    (SAMPLES / "emg_table.cdr").write_bytes(serialize_message(EmgPacker().pack(table)))


if __name__ == "__main__":
    release_checkout()
    write_emg_table()
    run = SAMPLES / "run"
    with contextlib.chdir(sys.argv[1]):
        record_run()
        shutil.copytree("run", run, dirs_exist_ok=True)
        (recording,) = read_recordings([run])
        answers = {
            "recording": observe_recording(recording),
            "scores": observe_scores(run / "profile-1.json", [run]),
        }
        write_json(SAMPLES / "expected/run.json", answers)
        print(command("report", run, "--out", "report.html"))
