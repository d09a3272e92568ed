from dataclasses import replace

import numpy as np
import pytest
from support.wrists import wrist_profile, wrist_reaches

from myoexo.calibration.calibrate import CalibrationOptions, calibrate, prepare
from myoexo.calibration.regression.problem import regression_problem
from myoexo.calibration.scores import evaluate
from myoexo.errors import MyoexoError
from myoexo.muscles.limb import load_limb
from myoexo.recordings.reading import read_recordings


@pytest.mark.parametrize("method", ["ols", "lasso", "svr", "ann", "lwpr"])
def test_a_held_out_run_of_real_elbow_force(method, shared):
    *training, held_out = read_recordings(sorted((shared / "data/elbow-myo").glob("elbow090_run*")))
    profile = calibrate(training, CalibrationOptions(model="generic", method=method, targets=("force_z",)))
    assert evaluate(profile, [held_out]).scores["force_z"].r2 >= 0.75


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


def test_pbm_needs_anatomy():
    with pytest.raises(MyoexoError, match="pbm needs named muscles"):
        calibrate(wrist_reaches()[:1], CalibrationOptions(model="generic", method="pbm"))


def test_pbm_recovers_the_lag_and_shape_that_made_the_torque():
    fitted, recording = wrist_profile("pbm", max_lag=0.07), wrist_reaches()[0]
    model = fitted.model.changed(shape=-1.5, first_time_constant=0.05, second_time_constant=0.03)
    truth = fitted.changed(model=model, envelope=fitted.envelope.changed(delay=0.04))
    made = replace(
        recording,
        columns=recording.columns | dict(zip(truth.outputs, truth.predict(recording).T, strict=True)),
    )
    found = calibrate([made], CalibrationOptions(model="wrist", method="pbm"))
    assert found.lag == pytest.approx(truth.lag, abs=0.008)
    assert found.model.shape == pytest.approx(-1.5, abs=0.4)


def test_pbm_does_not_start_from_a_relaxed_limb():
    profile = wrist_profile("pbm", max_lag=0.07)
    model = profile.model.changed(first_time_constant=0.075, second_time_constant=0.075)
    excitation = np.outer(np.arange(300) > 0, [0, 0, 0, 0.3, 0])
    muscle, _ = model.function(profile.wiring.layout, 250.0)(excitation, np.zeros((300, 2)))
    assert muscle[-1, 0] > 0
    np.testing.assert_allclose(muscle[1:, 0], muscle[-1, 0])
