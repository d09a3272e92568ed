from dataclasses import replace

import numpy as np
import pytest
from support.wrists import wrist_profile, wrist_reaches

from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.errors import MyoexoError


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
