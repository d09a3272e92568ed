"""Held-out R² on the shared recordings, beside two baselines that read no EMG.

`pytest -s` prints the figures of docs/evidence/accuracy.md. Where a baseline matches or beats the methods,
that is asserted too, so that the page cannot go on saying it once it is untrue.
"""

import numpy as np
import pytest
from support.arm_data import all_altered, fit, r2, read_each, synthetic
from support.baselines import ANGLES, REPLAY, held_out_r2, medians, replay_r2

from myoexo import with_load
from myoexo.calibration.recalibration import recalibrate
from myoexo.muscles.body import Body
from myoexo.recordings.channels.options import ReadOptions
from myoexo.recordings.recording import Recording
from myoexo.studies.hayashibe.real_ankles import splits

METHODS = ("linear", "refined", "motion")
ELBOW_ANGLES = ["elbow060", "elbow070", "elbow090", "elbow110"]
ARMBAND = ReadOptions(map={"biceps": ["myo4", "myo5", "myo6"], "triceps": ["myo1", "myo2", "myo8"]})
RAISED_BODY = Body(mass=65, upper_arm=0.25, forearm=0.43)


def assert_reached(scores, **least):
    for method, bound in least.items():
        assert (scores[method] >= bound).all(), method


def baseline(scores):
    return np.maximum(scores[ANGLES], scores[REPLAY])


def test_a_replay_takes_the_closest_recording_and_the_time_since_its_start():
    time = np.arange(0, 4, 0.01)
    wave = np.sin(2 * np.pi * time)
    training = [Recording("", time, {"torque": gain * wave}) for gain in (-1.0, 0.5)]
    held_out = Recording("", time + 7.3, {"torque": wave})
    assert replay_r2(training, [held_out], ["torque"]) == pytest.approx([1 - 0.5**2])


def raising(shared, training, held_out, torque, methods=METHODS):
    """`torque` says whether it is that of the files, or computed as `--load` or `--includes-weight` do."""

    def read(pattern):
        folder = shared / "data" / "arm-flexion"
        if torque == "--includes-weight":
            columns = {"torque_shoulder": ["inverse_dynamics_shoulder"]}
            return read_each(folder, pattern, ReadOptions(map=columns, includes_weight=True))
        recordings = read_each(folder, pattern)
        if torque == "--load":
            return [with_load(each, 2.0 * ("2kg" in each.name), RAISED_BODY) for each in recordings]
        return recordings

    options = {"body": RAISED_BODY, "targets": ["torque_shoulder"]}
    cases = held_out_r2(read(training), [read(held_out)], methods, **options)
    return medians(f"arm-flexion, {torque}, {training} to {held_out}", cases)


@pytest.mark.parametrize(("torque", "least"), [("files", 0.8), ("--load", 0.8), ("--includes-weight", 0.78)])
@pytest.mark.parametrize("repetitions", [("*rep1*", "*rep2*"), ("*rep2*", "*rep1*")])
def test_real_arm_raising(shared, repetitions, torque, least):
    scores = raising(shared, *repetitions, torque)
    assert_reached(scores, motion=max(least, scores["refined"] + 0.15))
    assert 0.2 < baseline(scores) < 0.4


def test_real_arm_raising_does_not_carry_over_from_no_load_to_a_load(shared):
    scores = raising(shared, "load0kg*", "load2kg*", "files")
    assert baseline(scores) < scores["motion"] < 0


def test_real_curls_are_told_as_well_by_the_angles(shared):
    training, held_out = (read_each(shared / "data" / "elbow-curls", f"*rep{number}*") for number in (1, 2))
    scores = medians("elbow-curls", held_out_r2(training, [held_out], METHODS, model="elbow"))
    assert 0.89 < scores["motion"] < scores[ANGLES] + 0.02


def test_real_ankles_as_the_study_of_dynamic_muscles_splits_them(shared):
    scores = {
        name.partition(",")[0]: medians(
            name, held_out_r2(training, [held_out], METHODS, model="ankle", mains="none")
        )
        for name, (training, held_out) in splits(shared / "data", quick=False).items()
    }
    assert scores["dynamometer"][REPLAY] > scores["dynamometer"]["refined"]
    for walk in (scores["walk36"], scores["walk45"]):
        assert_reached(walk, refined=baseline(walk) + 0.1, motion=0.93)
    assert 0.5 < scores["run81"]["motion"] < baseline(scores["run81"]) + 0.1
    faster = scores["walk36 to walk45"]
    assert max(faster[method] for method in METHODS) < faster[ANGLES]


def last_runs(shared, postures, methods, reading=None, **options):
    cases = []
    for posture in postures:
        *training, last = read_each(shared / "data" / "elbow-myo", f"{posture}_run*", reading)
        cases += held_out_r2(training, [[last]], methods, **options)
    return medians(f"elbow-myo, {options['model']}", cases)


def test_real_elbow_force(shared):
    postures = [*ELBOW_ANGLES, "elbow090_shoulder15", "elbow110_shoulder15"]
    scores = last_runs(shared, postures, ("linear", "refined"), model="generic", targets=("force_z",))
    assert_reached(scores, linear=0.84, refined=0.92)
    assert baseline(scores) < 0.05


def test_real_elbow_with_hill_muscles(shared):
    scores = last_runs(shared, ELBOW_ANGLES, ("genetic", *METHODS), ARMBAND, model="elbow")
    assert_reached(scores, linear=0.84, genetic=0.84, refined=0.89, motion=0.87)
    assert baseline(scores) < 0.05


def test_real_grip(shared):
    cases = []
    for recording in read_each(shared / "data" / "grip-myo", "*.gz"):
        half = len(recording) // 2
        first, second = recording.rows(slice(half)), recording.rows(slice(half, None))
        cases += held_out_r2([first], [[second]], ("linear", "refined"), model="generic")
    scores = medians("grip-myo", cases)
    assert_reached(scores, linear=0.84, refined=0.90)
    assert baseline(scores) < 0.05


@pytest.mark.parametrize(
    ("model", "least"),
    [
        ("generic", {"linear": 0.75, "refined": 0.89}),
        ("ankle", {"linear": 0.89, "genetic": 0.89, "refined": 0.95, "motion": 0.95}),
    ],
)
def test_real_ankle_trials_are_so_alike_that_a_replay_does_as_well(shared, model, least):
    reading = ReadOptions(signs={"angle_ankle": -1}, offsets={"angle_ankle": -0.26})
    trials = read_each(shared / "data" / "ankle-dynamometer", "[PR][Le]*", reading)
    first = [each for each in trials if "_01" in each.name]
    later = [[each] for each in trials if "_01" not in each.name]
    assert (len(first), len(later)) == (4, 5)
    scores = medians(f"ankle, {model}", held_out_r2(first, later, list(least), model=model))
    assert_reached(scores, **least)
    assert scores[REPLAY] > max(0.98, scores["refined"] - 0.01)


@pytest.mark.parametrize(("model", "least"), [("arm", (0.85, 0.65)), ("arm-complete", (0.85, 0.80))])
def test_independent_arm(shared, model, least):
    training, held_out, mvc = (
        read_each(shared / "data" / "arm-independent", f"{name}*") for name in ("train", "test", "mvc")
    )
    body = {"mass": 75, "upper_arm": 0.29, "forearm": 0.45}
    cases = held_out_r2(training, [held_out], METHODS, mvc, model=model, body=body)
    scores = medians(f"arm-independent, {model}", cases)
    assert_reached(scores, motion=np.maximum(least, scores["refined"]))
    assert (baseline(scores) < 0.5).all()


def test_synthetic_arm(shared):
    cases = []
    for body, (mvc, training, held_out) in (synthetic(shared, subject) for subject in (1, 2)):
        cases += held_out_r2(training, [held_out], ("uncalibrated", "genetic", *METHODS), [mvc], body=body)
    scores = medians("arm-synthetic", cases)
    assert_reached(
        scores, linear=(0.88, 0.83), genetic=(0.90, 0.88), refined=(0.93, 0.92), motion=(0.93, 0.92)
    )
    assert (scores["uncalibrated"] < 0.7).all() and (baseline(scores) < 0.7).all()


def test_synthetic_arm_in_a_pose_left_out(shared):
    cases, most_raised = [], []
    for body, (mvc, training, held_out) in (synthetic(shared, subject) for subject in (1, 2)):
        by_pose = [
            held_out_r2([*training[:pose], *training[pose + 1 :]], [[own]], METHODS, [mvc], body=body)[0]
            for pose, own in enumerate(held_out)
        ]
        cases += by_pose
        most_raised.append(by_pose[np.argmax([each.columns["angle_shoulder"].mean() for each in training])])
    scores = medians("arm-synthetic, a pose left out", cases)
    assert_reached(scores, linear=(0.85, 0.8), refined=(0.88, 0.85), motion=(0.88, 0.85))
    assert (baseline(scores) < 0.7).all()
    assert medians("arm-synthetic, the most raised pose left out", most_raised)[REPLAY][1] > 0.9
    assert (np.min([case["motion"] for case in most_raised], axis=0) >= (0.88, 0.85)).all()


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
            shares.append(
                {"quick": r2(quick, today.validation) / full, "none": r2(earlier, today.validation) / full}
            )
    typical = medians(f"share of a full recalibration's R², {method}", shares)
    assert np.min([share["quick"] for share in shares]) >= 0.95 > typical["none"].max()
