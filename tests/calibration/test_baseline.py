from functools import cache

import numpy as np
import pytest
from support.arm_data import altered, read_each, simulated, simulated_fit

from myoexo.calibration.assessment import Assessment
from myoexo.calibration.baseline import objection
from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.calibration.scores import Score
from myoexo.cli.main import main
from myoexo.errors import MyoexoError
from myoexo.recordings.recording import Recording
from myoexo.recordings.writing import write_recording

ADDS_NOTHING = "EMG adds nothing clear to the angles alone for torque_elbow"


@cache
def curls(shared):
    return [read_each(shared / "data" / "elbow-curls", pattern) for pattern in ("*rep1*", "*rep2*")]


@pytest.mark.parametrize(
    ("r2", "without", "is_held_out", "reasons"),
    [
        (0.9, 0.3, True, []),
        (0.7, 0.6, True, []),
        (0.7, 0.6, False, ["adds nothing"]),
        (0.67, 0.81, True, ["adds nothing", "0.67 with it, 0.81 without"]),
        (0.995, 0.99, True, ["adds nothing"]),
        (0.62, 0.59, True, ["adds nothing"]),
        (0.5, 0.0, True, ["under 0.6"]),
        (0.1, 0.1, True, ["under 0.6", "adds nothing"]),
        (np.nan, np.nan, True, ["under 0.6"]),
    ],
)
def test_a_tie_is_not_beating_it(r2, without, is_held_out, reasons):
    good = {"torque_shoulder": Score(0.95, 1.0)}
    scores, baseline = good | {"torque_elbow": Score(r2, 1.0)}, {"torque_elbow": Score(without, 1.0)}
    said = objection(scores, baseline, is_held_out=is_held_out)
    assert all(reason in said for reason in reasons) and ("do not drive" in said) == bool(reasons)
    assert ("adds nothing" in said) == ("adds nothing" in reasons)


def test_pushes_in_held_poses_cannot_be_told_from_the_angles():
    _, recordings = simulated()
    assessment = Assessment(simulated_fit(), recordings.training, recordings.validation)
    assert assessment.objection == ""
    assert all(abs(each.r2) < 0.1 for each in assessment.angles_only.values())


def test_inertia_and_damping_are_told_from_the_angles():
    time = np.arange(4000) / 200.0
    angle = 1 + 0.3 * np.sin(3 * time) + 0.1 * np.sin(5 * time)
    speed = np.gradient(angle, time)
    columns = {"emg_biceps": np.random.default_rng(0).normal(size=4000), "angle_elbow": angle}
    recording = Recording("swing", time, columns | {"torque_elbow": speed + 0.2 * np.gradient(speed, time)})
    first, second = recording.rows(slice(2000)), recording.rows(slice(2000, None))
    assessment = Assessment(calibrate([first], CalibrationOptions(model="generic")), [first], [second])
    assert assessment.angles_only["torque_elbow"].r2 > 0.95


def test_real_curls_pass_on_r2_and_are_flagged(shared):
    training, validation = curls(shared)
    profile = calibrate(training, CalibrationOptions(model="elbow", method="refined"))
    for assessment in (Assessment(profile, training, validation), Assessment(profile, training)):
        assert not assessment.evaluation.is_poor
        assert 0.81 < assessment.angles_only["torque_elbow"].r2 < 0.93
        assert ADDS_NOTHING in assessment.objection


def test_terms_in_pose_and_speed_cannot_pass_for_emg(shared):
    generator = np.random.default_rng(0)

    def dead(columns):
        return {name: generator.normal(size=len(x)) for name, x in columns.items() if name.startswith("emg")}

    training, validation = (altered(each, dead) for each in curls(shared))
    profile = calibrate(training, CalibrationOptions(model="elbow", method="motion"))
    assessment = Assessment(profile, training, validation)
    assert assessment.evaluation.scores["torque_elbow"].r2 > 0.85
    assert ADDS_NOTHING in assessment.objection


def test_a_profile_without_a_stored_baseline_is_judged_alike_or_says_so(tmp_path, capsys):
    _, recordings = simulated()
    stored, older = simulated_fit(), simulated_fit().changed(angles_only=None)
    scores = [
        Assessment(each, recordings.training, recordings.validation[:1]).angles_only
        for each in (stored, older)
    ]
    assert scores[0] == scores[1]
    older.save(tmp_path / "older.json")
    write_recording(tmp_path / "test.csv", recordings.validation[0])
    assert main(["evaluate", str(tmp_path / "older.json"), str(tmp_path / "test.csv")]) == 0
    assert "holds no angles-only baseline" in capsys.readouterr().out
    with pytest.raises(MyoexoError, match="angles_only must name"):
        stored.changed(angles_only=stored.angles_only.changed(mean_excitation={}))
