"""What every method in the registry must do. A new one is tested here without any change."""

from dataclasses import replace

import numpy as np
import pytest
from support.wrists import RATE, wrist_profile, wrist_reaches

import myoexo
from myoexo.calibration.scores import evaluate
from myoexo.methods.registry import METHODS


@pytest.mark.parametrize("method", METHODS)
def test_a_saved_profile_streams_what_predict_gives(method, tmp_path):
    fitted, held_out = wrist_profile(method), wrist_reaches()[1]
    fitted.save(tmp_path / "profile.json")
    profile = myoexo.load_profile(tmp_path / "profile.json")
    assert profile.model == fitted.model

    start = held_out.rows(slice(5 * RATE))
    emg, expected = start.signals("emg", profile.channels), fitted.predict(start)
    estimator, end = profile.estimator(RATE), 1
    estimator.step(emg[:end])
    relaxed = profile.estimator(RATE)
    relaxed.step(np.zeros_like(emg))
    for size in np.random.default_rng(0).choice([0, 1, 2, 7, 60], 200):
        torque = estimator.step(emg[end : end + size])
        end = min(end + size, len(emg))
        np.testing.assert_allclose(torque, expected[end - 1], rtol=1e-7, atol=1e-8)
        # The admittance scales the two parts apart, so no effort may be counted as weight.
        np.testing.assert_allclose(estimator.weight_torque, relaxed.weight_torque, atol=1e-8)
    assert end == len(emg)

    # The rest of the contract shares this fit, the slow part, which parallel workers would repeat.
    if method != "uncalibrated":
        assert min(score.r2 for score in evaluate(profile, [held_out]).scores.values()) > 0.75
    in_training = {name: each.rmse for name, each in evaluate(profile, [wrist_reaches()[0]]).scores.items()}
    assert profile.torque_error == pytest.approx(in_training, rel=0.1)
    assert 0 < profile.lag <= 0.3 + 1e-9
    check_extremes(profile, start)


def check_extremes(profile, recording):
    def predict_with_gain(gain):
        louder = {name: gain * values for name, values in recording.columns.items()}
        return profile.predict(replace(recording, columns=louder))

    np.testing.assert_allclose(predict_with_gain(1e6)[-1], predict_with_gain(1e9)[-1], rtol=1e-3, atol=1e-3)
    assert np.abs(predict_with_gain(1e6)).max() < 200

    estimator = profile.estimator(RATE)
    estimator.step(np.zeros((RATE, len(profile.channels))))
    np.testing.assert_allclose(estimator.muscle_torque, 0, atol=0.02)
    assert np.isnan(estimator.step(np.full((1, len(profile.channels)), np.nan))).all()
