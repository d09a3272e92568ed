"""Write simulated recordings for docs/guides/your-recordings.md, with the habits of a laboratory's export.

python scripts/example_recordings.py FOLDER
"""

import argparse
from pathlib import Path

import numpy as np

from myoexo.recordings.recording import Recording
from myoexo.recordings.writing import write_table
from myoexo.sim.recordings import simulated_sweep
from myoexo.sim.wearer import Wearer, WearerSettings

MUSCLES = ("biceps", "triceps", "deltoid_anterior", "deltoid_posterior")


def exported_columns(recording: Recording) -> dict[str, np.ndarray]:
    """Numbered EMG channels in mV, and angles in degrees under the goniometers' names."""
    columns = recording.columns
    emg = {
        f"EMG {number} (mV)": 1000 * columns[f"emg_{name}"] for number, name in enumerate(MUSCLES, start=1)
    }
    return emg | {
        "Gonio A (deg)": np.degrees(columns["angle_shoulder"]),
        "Gonio B (deg)": np.degrees(columns["angle_elbow"]),
        "Shoulder torque (Nm)": columns["torque_shoulder"],
        "Elbow torque (Nm)": columns["torque_elbow"],
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a new folder")
    folder = parser.parse_args().folder
    if folder.exists():
        parser.error(f"{folder} exists; name a new folder")
    wearer = Wearer(WearerSettings())
    sweep = simulated_sweep(wearer)
    folder.mkdir(parents=True)
    for role, recordings in (("train", sweep.training), ("test", sweep.validation)):
        for number, recording in enumerate(recordings, start=1):
            path = folder / f"{role}{number}.csv"
            columns = {label: values.round(5) for label, values in exported_columns(recording).items()}
            write_table(path, recording.time.round(6), columns)
            print(f"wrote {path}")
    body = wearer.body
    print(f"A simulated wearer: {body.mass} kg, upper arm {body.upper_arm} m, forearm {body.forearm} m")


if __name__ == "__main__":
    main()
