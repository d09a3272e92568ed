"""CPU time and peak memory of `myoexo calibrate` on a simulated table of 16 channels at 2 kHz.

    python benchmarks/speed/long_recording.py [--minutes 6 60] [calibrate's options]

The hour needs 1.5 GB of temporary disk space.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

RATE, CHANNELS, CYCLE = 2000, 16, 10  # Hz, count, s
MUSCLES = ["biceps", "triceps", "deltoid_anterior", "deltoid_posterior"]


def write_recording(path: Path, minutes: float) -> None:
    """One cycle of effort in µV, repeated: the cost of reading does not depend on the values."""
    random = np.random.default_rng(0)
    phase = 2 * np.pi * np.arange(CYCLE * RATE)[:, None] / (CYCLE * RATE)
    effort = np.maximum(np.sin(phase * random.integers(1, 5, CHANNELS) + np.arange(CHANNELS)), 0.02)
    emg = 500 * effort * random.standard_normal(effort.shape)
    angles = [0.6, 1.2] + 0.3 * np.sin(phase * [1, 2])
    torques = 8 * (effort[:, [2, 0]] - effort[:, [3, 1]])
    rows = [",".join(f"{value:.6g}" for value in row) for row in np.hstack([emg, angles, torques])]
    channels = [f"emg_{name} (uV)" for name in (*MUSCLES, *range(len(MUSCLES) + 1, CHANNELS + 1))]
    with path.open("w") as file:
        file.write(f"time,{','.join(channels)},angle_shoulder,angle_elbow,torque_shoulder,torque_elbow\n")
        for first in range(0, round(minutes * 60 * RATE), len(rows)):
            file.writelines(f"{sample / RATE:.4f},{row}\n" for sample, row in enumerate(rows, first))


def measure(command: list[str]) -> tuple[float, float]:
    """CPU seconds and peak gigabytes."""
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{' '.join(command)} failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e9


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--minutes", type=float, nargs="+", default=[6, 60])
    arguments, options = parser.parse_known_args()
    reading = (
        "import sys; from myoexo.recordings.reading import read_recordings; read_recordings(sys.argv[1:])"
    )
    with tempfile.TemporaryDirectory() as folder:
        table, profile = f"{folder}/long.csv", f"{folder}/profile.json"
        commands = {
            "reading alone": ["-c", reading, table],
            "calibrate": [
                "-m",
                "myoexo",
                "calibrate",
                table,
                "--out",
                profile,
                "--model",
                "generic",
                *options,
            ],
        }
        for minutes in arguments.minutes:
            write_recording(Path(table), minutes)
            for name, command in commands.items():
                seconds, gigabytes = measure([sys.executable, *command])
                print(f"{minutes:4g} min  {name:14}{seconds:7.1f} s CPU {gigabytes:6.2f} GB", flush=True)


if __name__ == "__main__":
    main()
