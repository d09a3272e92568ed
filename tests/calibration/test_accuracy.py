"""Held-out R² on the shared recordings. `pytest -s` prints the figures of docs/evidence/accuracy.md."""

import numpy as np
import pytest
from support.arm_data import all_altered, fit, r2, read_each, synthetic

from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.calibration.recalibration import recalibrate
from myoexo.recordings.channels.options import ReadOptions

WIDE_METHODS = ("refined", "motion")
ELBOW_ANGLES = ["elbow060", "elbow070", "elbow090", "elbow110"]
ARMBAND = ReadOptions(map={"biceps": ["myo4", "myo5", "myo6"], "triceps": ["myo1", "myo2", "myo8"]})
ANKLE_CONVENTION = ReadOptions(signs={"angle_ankle": -1}, offsets={"angle_ankle": -0.26})


def median(label, scores):
    least, middle, most = np.percentile(scores, [0, 50, 100], axis=0).round(3)
    print(f"\n{label}: median {middle}, from {least} to {most}")
    return np.median(scores, axis=0)


@pytest.mark.parametrize(
    ("method", "least"),
    [
        ("linear", (0.88, 0.83)),
        ("genetic", (0.90, 0.88)),
        ("refined", (0.93, 0.92)),
        ("motion", (0.93, 0.92)),
    ],
)
def test_synthetic_arm(shared, method, least):
    subjects = [synthetic(shared, subject) for subject in (1, 2)]
    scores = [r2(fit(body, recordings, method), recordings.validation) for body, recordings in subjects]
    assert (median(f"arm, {method}", scores) >= least).all()


def test_synthetic_arm_needs_calibration(shared):
    subjects = [synthetic(shared, subject) for subject in (1, 2)]
    scores = [
        r2(fit(body, recordings, "uncalibrated"), recordings.validation) for body, recordings in subjects
    ]
    assert (median("arm, uncalibrated", scores) < 0.7).all()


@pytest.mark.parametrize(
    ("method", "least"), [("linear", (0.85, 0.8)), ("refined", (0.88, 0.85)), ("motion", (0.88, 0.85))]
)
def test_synthetic_arm_in_a_pose_left_out(shared, method, least):
    scores = []
    for body, recordings in (synthetic(shared, subject) for subject in (1, 2)):
        for left_out, validation in zip(recordings.training, recordings.validation, strict=True):
            others = [each for each in recordings.training if each is not left_out]
            scores.append(r2(fit(body, recordings._replace(training=others), method), [validation]))
    assert (median(f"pose left out, {method}", scores) >= least).all()


def test_synthetic_arm_with_the_most_raised_pose_left_out(shared):
    for subject in (1, 2):
        body, recordings = synthetic(shared, subject)
        raised = np.argmax([each.columns["angle_shoulder"].mean() for each in recordings.training])
        others = recordings._replace(
            training=recordings.training[:raised] + recordings.training[raised + 1 :]
        )
        scores = {each: r2(fit(body, others, each), [recordings.validation[raised]]) for each in WIDE_METHODS}
        print(f"\nraised pose left out, subject {subject}: {scores}")
        assert (np.array(scores["motion"]) >= (0.88, 0.85)).all()


def test_real_arm_raising(shared):
    first, second = (read_each(shared / "data" / "arm-flexion", f"*rep{number}*") for number in (1, 2))
    body = {"mass": 65, "upper_arm": 0.25, "forearm": 0.43}
    for training, validation in ((first, second), (second, first)):
        options = (
            CalibrationOptions(method=each, body=body, targets=["torque_shoulder"]) for each in WIDE_METHODS
        )
        scores = {each.method: r2(calibrate(training, each), validation)[0] for each in options}
        print(f"\narm-flexion, from {training[0].name}: {scores}")
        assert scores["motion"] >= max(0.8, scores["refined"] + 0.15)


def test_independent_arm(shared):
    training, validation, mvc = (
        read_each(shared / "data" / "arm-independent", f"{name}*") for name in ("train", "test", "mvc")
    )
    body = {"mass": 75, "upper_arm": 0.29, "forearm": 0.45}
    for model, least in (("arm", (0.85, 0.65)), ("arm-complete", (0.85, 0.80))):
        options = (CalibrationOptions(method=each, model=model, body=body) for each in WIDE_METHODS)
        scores = {each.method: r2(calibrate(training, each, mvc=mvc), validation) for each in options}
        print(f"\narm-independent, {model}: {scores}")
        assert (np.array(scores["motion"]) >= np.maximum(least, scores["refined"])).all()


@pytest.mark.parametrize("method", ["linear", "refined"])
def test_quick_recalibration_from_one_synthetic_pose(shared, method):
    generator, shares = np.random.default_rng(0), []
    for body, recordings in (synthetic(shared, subject) for subject in (1, 2)):
        earlier = fit(body, recordings, method)
        for pose in range(5):
            gains = {f"emg_{name}": 2 ** generator.uniform(-1, 1) for name in earlier.channels}
            today = all_altered(
                recordings, lambda columns, gains=gains: {k: g * columns[k] for k, g in gains.items()}
            )
            # A full recalibration is blind to gains, so it scores as the earlier profile does without them.
            full = np.array(r2(earlier, recordings.validation[:pose] + recordings.validation[pose + 1 :]))
            quick = recalibrate(earlier, [today.validation.pop(pose)])
            shares.append(r2(quick, today.validation) / full)
    median(f"quick, {method}", shares)
    assert np.min(shares) >= 0.95


@pytest.mark.parametrize(("method", "least"), [("linear", 0.84), ("refined", 0.92)])
def test_real_elbow_force(shared, method, least):
    options, scores = CalibrationOptions(model="generic", method=method, targets=("force_z",)), []
    for posture in [*ELBOW_ANGLES, "elbow090_shoulder15", "elbow110_shoulder15"]:
        *training, last = read_each(shared / "data" / "elbow-myo", f"{posture}_run*")
        scores.append(r2(calibrate(training, options), [last]))
    assert median(f"elbow-myo, generic, {method}", scores) >= least


@pytest.mark.parametrize(
    ("method", "least"), [("linear", 0.84), ("genetic", 0.84), ("refined", 0.89), ("motion", 0.87)]
)
def test_real_elbow_with_hill_muscles(shared, method, least):
    scores = []
    for posture in ELBOW_ANGLES:
        *training, last = read_each(shared / "data" / "elbow-myo", f"{posture}_run*", ARMBAND)
        scores.append(r2(calibrate(training, CalibrationOptions(model="elbow", method=method)), [last]))
    assert median(f"elbow-myo, elbow, {method}", scores) >= least


def test_real_ankle(shared):
    trials = read_each(shared / "data" / "ankle-dynamometer", "[PR][Le]*", ANKLE_CONVENTION)
    training, others = ([each for each in trials if ("_01" in each.name) == first] for first in (True, False))
    cases = {("generic", "linear"): 0.75, ("generic", "refined"): 0.89, ("ankle", "linear"): 0.89}
    for (model, method), least in (
        cases | {("ankle", "genetic"): 0.89, ("ankle", "refined"): 0.95, ("ankle", "motion"): 0.95}
    ).items():
        profile = calibrate(training, CalibrationOptions(model=model, method=method))
        assert median(f"ankle, {model}, {method}", [r2(profile, [each]) for each in others]) >= least


@pytest.mark.parametrize(("method", "least"), [("linear", 0.84), ("refined", 0.90)])
def test_real_grip(shared, method, least):
    scores = []
    for recording in read_each(shared / "data" / "grip-myo", "*.gz"):
        first, second = (
            recording.rows(slice(len(recording) // 2)),
            recording.rows(slice(len(recording) // 2, None)),
        )
        scores.append(r2(calibrate([first], CalibrationOptions(model="generic", method=method)), [second]))
    assert median(f"grip-myo, {method}", scores) >= least
