from dataclasses import replace

import numpy as np
import pytest
from support.wrists import wrist_profile, wrist_reaches

from myoexo.calibration.calibrate import CalibrationOptions, calibrate, prepare
from myoexo.calibration.scores import evaluate
from myoexo.methods.regression.problem import regression_problem
from myoexo.muscles.limb import load_limb
from myoexo.recordings.reading import read_recordings


@pytest.mark.parametrize("method", ["ols", "lasso", "svr", "ann", "lwpr"])
def test_a_held_out_run_of_real_elbow_force(method, shared):
    *training, held_out = read_recordings(sorted((shared / "data/elbow-myo").glob("elbow090_run*")))
    profile = calibrate(training, CalibrationOptions(model="generic", method=method, targets=("force_z",)))
    assert evaluate(profile, [held_out]).scores["force_z"].r2 >= 0.9


def test_ols_solves_the_normal_equations_on_a_tenth_of_a_second_grid():
    options = CalibrationOptions(model="wrist")
    problem = regression_problem(prepare(wrist_reaches()[:1], load_limb("wrist"), options), options)
    assert len(problem.targets) == 400
    design = np.column_stack([problem.features[:, :5], np.ones(400)])
    expected = np.linalg.solve(design.T @ design, design.T @ problem.targets)
    (layer,) = wrist_profile("ols").model.layers
    np.testing.assert_allclose([*layer.weights[:5], layer.biases], expected, atol=1e-8)


def test_lasso_gives_a_useless_channel_less_than_ols_and_a_dead_one_nothing():
    recording = wrist_reaches()[0]
    extra = {
        "emg_noise": np.random.default_rng(0).normal(size=len(recording)),
        "emg_dead": 0 * recording.time,
    }
    recording = replace(recording, columns=recording.columns | extra)
    ols, lasso = (
        np.abs(
            calibrate([recording], CalibrationOptions(model="generic", method=method)).model.layers[0].weights
        )
        for method in ("ols", "lasso")
    )
    assert lasso[5].sum() < ols[5].sum()
    np.testing.assert_allclose([ols[6], lasso[6]], 0, atol=1e-12)


def test_sway_of_the_joint_under_load_is_not_an_input():
    recording = wrist_reaches()[0]
    torque = recording.columns["torque_wrist_flexion"]
    swaying = replace(
        recording, columns=recording.columns | {"angle_wrist_flexion": 0.1 * torque / np.ptp(torque)}
    )
    features = calibrate([swaying], CalibrationOptions(model="wrist", method="ols")).model.features
    assert features.low[5] == features.high[5]


@pytest.mark.parametrize("method", ["ols", "pbm", "pulling-vectors"])
def test_the_longest_lag_is_kept(method):
    assert wrist_profile(method, max_lag=0.07).lag <= 0.07 + 1e-9
