"""From `myoexo sim --profile P` until the arm can be enabled, beside one Python that imports its libraries.

The two take turns, on the wall clock. The whole default graph starts, with a `motion` profile, and the time
ends when the terminal says that the gate is ready.
"""

import argparse
import compileall
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from host import StolenTime
from pairs import HEADER, Row

import myoexo
import myoexo_ros
from myoexo.cli.common.terminal import print_table
from myoexo.sim.recordings import simulated_profile
from myoexo.sim.wearer import Wearer

IMPORTS = "import rclpy, scipy.signal, pinocchio, pydantic"


def seconds_to_import() -> float:
    started = time.monotonic()
    subprocess.run([sys.executable, "-c", IMPORTS], check=True)
    return time.monotonic() - started


def seconds_to_ready(profile: Path) -> float:
    command = [sys.executable, "-m", "myoexo", "sim", "--profile", str(profile)]
    command += ["--namespace", f"start_up_{os.getpid()}", "--set", f"protocol.store={profile.parent}"]
    started = time.monotonic()
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True) as process:
        try:
            line = next((line for line in process.stdout if line.startswith(("ready", "fault"))), "no word")
            seconds = time.monotonic() - started
        finally:
            process.terminate()
            process.communicate()
    if not line.startswith("ready"):
        raise SystemExit(f"the graph did not get ready: {line}")
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=5)
    rounds = parser.parse_args().rounds
    for package in (myoexo, myoexo_ros):  # as pip does, or a first run where Python may write its cache
        compileall.compile_dir(package.__path__[0], quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        simulated_profile(Wearer(), "motion").save(profile := Path(folder) / "profile.json")
        stolen = StolenTime()
        ours, baseline = zip(
            *((seconds_to_ready(profile), seconds_to_import()) for _ in range(rounds)), strict=True
        )
    spread = f"median of {rounds}, from {min(ours):.1f} to {max(ours):.1f} s"
    row = Row(
        "`myoexo sim` until ready", statistics.median(ours), IMPORTS, statistics.median(baseline), 5, spread
    )
    print_table(HEADER, [row.cells()])
    print(stolen)


if __name__ == "__main__":
    main()
