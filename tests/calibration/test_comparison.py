from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.wrists import wrist_reaches

from myoexo.calibration import comparison
from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.calibration.folds import make_folds
from myoexo.calibration.scores import evaluate
from myoexo.cli.main import main
from myoexo.errors import MyoexoError
from myoexo.methods.registry import METHODS
from myoexo.recordings.recording import Recording
from myoexo.recordings.writing import write_recording


def holds(angles, offset=0):
    """A trial of ten rows at each angle. `force_x` numbers the rows."""
    rows = np.arange(10 * len(angles))
    return Recording(
        "holds", rows / 10, {"angle_elbow": np.repeat(angles, 10), "force_x": rows + offset}, rows // 10
    )


@given(st.lists(st.integers(1, 6), min_size=2, max_size=4), st.integers(2, 8), st.integers(0, 99))
def test_each_trial_is_held_out_whole_once_and_trained_on_otherwise(trials, most, seed):
    recordings = [holds([0.0] * count, 1000 * index) for index, count in enumerate(trials)]
    folds = make_folds(recordings, "trial", most, seed)
    numbers, fold_of_row = (
        np.concatenate([each.columns["force_x"] for each in recordings]),
        np.concatenate(folds.of_row),
    )
    assert set(fold_of_row) == set(range(min(most, sum(trials))))
    assert not np.ptp(fold_of_row.reshape(-1, 10), axis=1).any()
    for fold in range(folds.count):
        trained = np.concatenate([piece.columns["force_x"] for piece in folds.training(fold)])
        np.testing.assert_array_equal(trained, numbers[fold_of_row != fold])


def test_a_pose_is_held_out_across_files():
    first, second = make_folds([holds([0.5, 1.0]), holds([1.01, 0.5])], "pose", 4, seed=0).of_row
    assert first[0] == second[-1] != first[-1] == second[0]
    with pytest.raises(MyoexoError, match="2 poses or more, not 1"):
        make_folds([holds([0.5, 0.5])], "pose", 4, seed=0)


@given(st.permutations([0, 0, 2, 2, 5, 5]), st.integers(0, 99))
def test_every_fold_of_moving_trials_trains_on_every_load(loads, seed):
    time = np.arange(20) / 10
    lifts = [Recording("lift", time, {"angle_elbow": time, "torque_elbow": load * time}) for load in loads]
    folds = make_folds(lifts, "trial", 2, seed)
    for fold in range(2):
        assert sorted(each.columns["torque_elbow"][10] for each in folds.training(fold)) == [0, 2, 5]


def test_a_single_trial_is_cut_into_successive_parts():
    folds = make_folds([holds([0.5])], "trial", 2, seed=0)
    assert folds.of_row[0].tolist() == [0] * 5 + [1] * 5
    assert "only trial" in folds.description


def test_scores_are_those_of_fits_that_never_saw_the_rows():
    first, second = (replace(each, trial=None) for each in wrist_reaches())
    options = CalibrationOptions(model="wrist")
    result = comparison.compare(
        make_folds([first, second], "trial", 4, 0), options, ["uncalibrated", "linear"]
    )
    assert [each.method for each in result.ranked] == ["linear", "uncalibrated"]
    traces = [evaluate(calibrate([a], options), [b]).traces[0] for a, b in ((second, first), (first, second))]
    errors = np.concatenate([trace.predicted - trace.measured for trace in traces])
    np.testing.assert_allclose(
        result.ranked[0].r2, 1 - (errors**2).mean(axis=0) / result.measured.var(axis=0)
    )
    assert result.ranked[0].lag == pytest.approx(0.125, abs=1e-3)


@pytest.fixture
def table(tmp_path):
    write_recording(tmp_path / "a<b>.csv", wrist_reaches()[0])
    return str(tmp_path / "a<b>.csv")


def test_the_command_ranks_the_registry_and_lists_what_cannot_apply(table, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(comparison, "METHODS", {name: METHODS[name] for name in ("linear", "pbm", "ols")})
    report = tmp_path / "report.html"
    assert main(["compare", table, "--model", "generic", "--folds", "2", "--report", str(report)]) == 0
    ranking, left_out = capsys.readouterr().out.split("Not applicable")
    assert all(
        word in ranking for word in ("linear", "ols", "Fit (s)", "Step (µs)", "Lag (ms)", "16 whole trials")
    )
    assert "pbm needs named muscles" in left_out
    assert "a&lt;b&gt;.csv" in report.read_text() and report.read_text().count("<img") == 2


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--model", "wrist", "--method", "svm"], "did you mean 'svr'"),
        (["--model", "wrist", "--folds", "1"], "2 folds or more"),
        (["--model", "generic", "--method", "pbm"], "no method could be fitted"),
        (["--model", "ankle"], "has no column emg_tibialis_anterior"),
    ],
)
def test_the_command_names_a_mistake(words, message, table, tmp_path, capsys):
    assert main(["compare", table, *words, "--report", str(tmp_path / "report.html")]) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "report.html").exists()
