"""Write the sample profiles, their inputs and the release's predictions, all from simulated wearers.

Run it as `write_snapshot` is run: `python -m release.writers.write_profiles`.
"""

import contextlib
import json
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
from myoexo.sim.forearm import ForearmElectrodes
from myoexo.sim.wrist_protocols import reaches
from release.stored.observations import SAMPLES, command, input_of, observe_profile, observe_recalibration
from release.writers.storing import release_checkout, write_json

from myoexo.recordings.recording import Recording
from myoexo.recordings.writing import write_recording
from myoexo.sim.recordings import simulated_recordings
from myoexo.sim.wearer import Wearer, WearerSettings
from myoexo.sim.wrist import PRIME_MOVERS, WristSubject

RATE = 500
ARM = "calibrate arm.csv --mvc mvc.csv --mass 70 --upper-arm 0.3 --forearm 0.43"
LAB = "calibrate lab.csv --rate 500 --units emg=uV"
WRIST = "calibrate wrist.csv --model wrist --method"
COMMANDS = {
    "arm-linear": ARM,
    "arm-uncalibrated": f"{ARM} --method uncalibrated",
    "arm-genetic": f"{ARM} --method genetic",
    "arm-refined": f"{ARM} --method refined --notch 50",
    "arm-zero-lag": f"{ARM} --zero-lag",
    "arm-quick": "calibrate today.csv --from arm-refined.json",
    "arm-dynamic-hill": f"{ARM} --method dynamic-hill",
    "arm-cross-bridge": f"{ARM} --method cross-bridge",
    "arm-msk": f"{ARM} --method msk",
    "arm-nmsk": f"{ARM} --method nmsk --model arm-complete",
    "arm-ols": f"{ARM} --method ols",
    "arm-elbow": "calibrate arm.csv --model elbow",
    "arm-generic": "calibrate arm.csv --model generic --target torque_elbow",
    "arm-own-limb": f"{ARM} --model limb.yaml",
    "envelopes-generic": "calibrate envelopes.csv --model generic --envelope",
    "lab-grouped-elbow": "calibrate lab.csv --model elbow --map reading.yaml",
    "lab-grouped-generic": "calibrate lab.csv --model generic --map reading.yaml",
    "lab-ankle": f"{LAB} --model ankle --map soleus=2 --map tibialis_anterior=1 --map angle_ankle=Gonio"
    " --map torque_ankle=Moment --units angle_ankle=deg,torque_ankle=Nmm --offset angle_ankle=-1.8",
    **{
        f"wrist-{method}": f"{WRIST} {method}" for method in ("ols", "lasso", "ann", "pbm", "pulling-vectors")
    },
    "wrist-svr": "calibrate wrist-short.csv --model wrist --method svr",
    "wrist-lwpr": "calibrate wrist-short.csv --model wrist --method lwpr",
    "wrist-altered": "alter wrist-pulling-vectors.json --rotate {}=30 --scale {}=0.5 --remove {}"
    " --noise {}=0.2".format(*PRIME_MOVERS),
}
RECALIBRATED = ("arm-refined", "lab-grouped-elbow")


def joined(recordings, pause):
    """End to end. After a pause of over 0.5 s the filters restart."""
    starts = np.cumsum([0, *(len(each) / RATE + pause for each in recordings[:-1])])
    time = np.concatenate(
        [at + np.arange(len(each)) / RATE for at, each in zip(starts, recordings, strict=True)]
    )
    columns = {name: np.concatenate([r.columns[name] for r in recordings]) for name in recordings[0].columns}
    return Recording("joined", time.round(6), columns, np.concatenate([each.trial for each in recordings]))


def rounded(recording):
    """Four digits keep the tables small."""
    columns = {name: np.char.mod("%.4g", values).astype(float) for name, values in recording.columns.items()}
    return replace(recording, columns=columns)


def as_envelopes(recording):
    def smooth(values):
        return np.convolve(np.abs(values), np.ones(50) / 50)[: len(values)]

    emg = {name: smooth(values) for name, values in recording.columns.items() if name.startswith("emg_")}
    return rounded(replace(recording, columns=recording.columns | emg))


def write_lab_table(path, recording):
    """With no time, and with names, units and a sign of its own."""
    emg = 1e6 * recording.signals("emg", ["biceps", "triceps", "deltoid_anterior"])
    angle, torque = recording.table(["angle_elbow", "torque_elbow"]).T
    table = np.column_stack([emg, 180 - np.degrees(angle), 1000 * torque])
    np.savetxt(path, table, "%.4g", ",", header="EMG 1,EMG 2,EMG 3,Gonio,Moment", comments="")


def write_arm_tables(inputs):
    settings = WearerSettings(seed=3, rate=RATE)
    arm = simulated_recordings(Wearer(settings))
    today = simulated_recordings(Wearer(settings.changed(electrode_gains=(1.5, 0.7, 1, 1.2)), visit=1))
    training = joined(arm.training, pause=0)
    write_recording("arm.csv", training)
    write_recording("mvc.csv", arm.mvc)
    write_recording("today.csv", joined(today.training[:2], pause=0))
    write_recording("envelopes.csv", as_envelopes(training))
    write_lab_table("lab.csv", training)
    pushes = [each.rows(slice(300, 700)) for each in arm.validation]
    write_recording(inputs / "arm.csv.gz", rounded(joined(pushes, pause=1)))
    write_recording(inputs / "envelopes.csv.gz", as_envelopes(joined(pushes[:2], pause=0)))
    write_lab_table(inputs / "lab.csv.gz", joined(pushes, pause=0))


def write_wrist_tables(inputs):
    subject = WristSubject(seed=1)
    electrodes = ForearmElectrodes.attach(PRIME_MOVERS, subject.rng)
    training, held_out = (reaches(subject, electrodes, repeats=1, rate=250) for _ in range(2))
    write_recording("wrist.csv", training)
    write_recording("wrist-short.csv", training.rows(slice(2500)))
    write_recording(inputs / "wrist.csv.gz", rounded(held_out.rows(slice(1250))))


def write_profiles(profiles):
    for name, words in COMMANDS.items():
        command(*words.split(), "--out", f"{name}.json")
        shutil.copy(f"{name}.json", profiles)
    # The one key that users edit by hand.
    edited = json.loads(Path("arm-linear.json").read_text())
    edited["range_of_motion"] = {"shoulder": [-0.1, 1.4], "elbow": [0.2, 1.9]}
    (profiles / "arm-range-of-motion.json").write_text(json.dumps(edited, indent=1) + "\n")


if __name__ == "__main__":
    release_checkout()
    inputs, profiles = SAMPLES / "inputs", SAMPLES / "profiles"
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        for folder in (inputs, profiles):
            folder.mkdir(exist_ok=True)
        for name in ("limb.yaml", "reading.yaml"):
            shutil.copy(SAMPLES / "yaml" / name, name)
        write_arm_tables(inputs)
        write_wrist_tables(inputs)
        write_profiles(profiles)
        paths = {path.stem: path for path in sorted(profiles.glob("*.json"))}
        seen = {name: observe_profile(path, input_of(name), Path(scratch)) for name, path in paths.items()}
        write_json(SAMPLES / "expected/profiles.json", seen)
        again = {name: observe_recalibration(paths[name], input_of(name)) for name in RECALIBRATED}
        write_json(SAMPLES / "expected/recalibrated.json", again)
