import numpy as np
import pytest
from scipy import signal
from support.wrists import RATE, wrist_profile, wrist_reaches

from myoexo.emg.envelope import Smoother, smooth_backwards
from myoexo.errors import MyoexoError
from myoexo.estimators.profile import Profile
from myoexo.methods.common.training import training_set


def test_both_passes_together_are_scipys_forward_backward_filter():
    rectified = 1 + np.random.default_rng(0).random((3000, 2))
    ours = Smoother(6.0, 0.0, 1000.0, 2)(smooth_backwards(rectified, 6.0, 1000.0))
    expected = signal.sosfiltfilt(signal.butter(2, 6.0, fs=1000.0, output="sos"), rectified, axis=0)
    np.testing.assert_allclose(ours[800:-800], expected[800:-800], atol=1e-7)


def test_a_saved_zero_lag_profile_predicts_as_it_was_trained_but_refuses_to_run_live(tmp_path):
    wrist_profile("ols", zero_lag=True).save(tmp_path / "profile.json")
    profile, recording = Profile.load(tmp_path / "profile.json"), wrist_reaches()[1]
    with pytest.raises(MyoexoError, match="cannot run live"):
        profile.estimator(RATE)
    assert profile.lag == profile.envelope.delay

    training = training_set(profile, [recording])
    (stretch,) = training.stretches
    muscle, weight = profile.model.function(profile.wiring.layout, RATE)(
        training.excitation(stretch), stretch.angles
    )
    np.testing.assert_allclose(profile.predict(recording), muscle - weight, atol=1e-6)
