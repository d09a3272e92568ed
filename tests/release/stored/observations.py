"""What is read from each sample. The release wrote its answers to `samples/expected`; the tests ask again."""

import contextlib
import io
import json
from pathlib import Path

import numpy as np

import myoexo
from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.calibration.quick import recalibrate
from myoexo.calibration.scores import evaluate
from myoexo.cli.main import main
from myoexo.control.robot_model import load_robot
from myoexo.recordings.reading import read_recordings

SAMPLES = Path(__file__).parents[1] / "samples"
ROWS = 24


def expected(name):
    return json.loads((SAMPLES / "expected" / f"{name}.json").read_text(encoding="utf-8"))


def command(*words):
    """What `myoexo` prints."""
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        status = main([str(word) for word in words])
    assert status == 0, words
    return printed.getvalue()


def some_rows(values):
    values = np.asarray(values)
    return values[np.linspace(0, len(values) - 1, ROWS).astype(int)].tolist()


def input_of(profile_name):
    """A profile's name begins with that of the table that it reads."""
    return SAMPLES / "inputs" / f"{profile_name.partition('-')[0]}.csv.gz"


def observe_profile(path, table, scratch):
    profile = myoexo.load_profile(path)
    forces = ["--muscle-forces"] if profile.model.kind in ("msk", "nmsk") else []
    command("predict", path, table, "--out", scratch / "torque.csv", *forces)
    predicted = np.genfromtxt(scratch / "torque.csv", delimiter=",", names=True)
    seen = {
        "kind": profile.model.kind,
        "channels": profile.channels,
        "joints": profile.joints,
        "outputs": profile.outputs,
        "lag": profile.lag,
        "predicted": {name: some_rows(predicted[name]) for name in predicted.dtype.names[1:]},
    }
    if not profile.envelope.zero_lag:
        (recording,) = read_recordings([table], profile.reading)
        seen["live"] = _observe_estimator(profile, recording.rows(slice(350)))
    return seen


def observe_recalibration(path, table):
    profile = myoexo.load_profile(path)
    recordings = read_recordings([table], profile.reading)
    today = recalibrate(profile, recordings).predict(recordings[0])
    return dict(zip(profile.outputs, map(some_rows, today.T), strict=True))


def observe_recording(recording):
    return {
        "rows": len(recording),
        "rate": recording.rate,
        "is_envelope": recording.is_envelope,
        "time": some_rows(recording.time - recording.time[0]),
        "columns": {name: some_rows(values) for name, values in recording.columns.items()},
        "rms": {name: float(np.sqrt(np.mean(values**2))) for name, values in recording.columns.items()},
    }


def observe_scores(profile_path, tables):
    scores = evaluate(myoexo.load_profile(profile_path), read_recordings(tables)).scores
    return {output: {"r2": score.r2, "rmse": score.rmse} for output, score in scores.items()}


def observe_robot(path):
    model = load_robot(path, 0.29, 0.41)
    q = model.configuration((0.5, 1.2))
    return {
        "driven": model.driven,
        "limb_range": model.limb_range,
        "max_torque": model.max_torque,
        "configuration": q.tolist(),
        "gravity": model.gravity(q).tolist(),
        "mass_matrix": model.mass_matrix(q).tolist(),
        "handle": model.handle_position(q).tolist(),
        "force": model.force_from_sensor(q, np.array([1.0, 2.0, 3.0])).tolist(),
    }


def observe_limb(path, table):
    """The limb's own numbers as torques: `uncalibrated` fits nothing."""
    recordings = read_recordings([table])
    profile = calibrate(recordings, CalibrationOptions(model=str(path), method="uncalibrated"))
    return {"channels": profile.channels, "torque": some_rows(profile.predict(recordings[0]))}


def _observe_estimator(profile, recording):
    estimator = profile.estimator(recording.rate)
    emg, angles = recording.signals("emg", profile.channels), recording.signals("angle", profile.joints)
    for block in np.array_split(emg, 5):
        torque = estimator.step(block, angles[-1])
    return {
        "torque": torque.tolist(),
        "excitation": estimator.excitation.tolist(),
        "muscle_torque": estimator.muscle_torque.tolist(),
        "weight_torque": estimator.weight_torque.tolist(),
        "stiffness": None if estimator.stiffness is None else estimator.stiffness.tolist(),
    }
