"""New profiles remove the hum of their recordings."""

from dataclasses import replace

import numpy as np
import pytest
from support.arm_data import altered, fit, r2, read_each, simulated, simulated_fit

from myoexo.calibration.calibrate import CalibrationOptions, calibrate, uncalibrated
from myoexo.calibration.recalibration import recalibrate
from myoexo.errors import MyoexoError


def with_hum(recording, frequency):
    time = recording.time
    hum = 3e-4 * (np.sin(2 * np.pi * frequency * time) + 0.3 * np.sin(6 * np.pi * frequency * time))
    return altered([recording], lambda columns: {"emg_biceps": columns["emg_biceps"] + hum})


@pytest.mark.parametrize("frequency", [49.8, 50.0, 50.2])
def test_faint_hum_in_calibration_makes_loud_hum_harmless_later(frequency):
    profile, clean = simulated_fit(), simulated()[1].validation[0]
    assert profile.envelope.mains == uncalibrated(profile).envelope.mains == 50

    def false_torque(profile):
        change = profile.predict(with_hum(clean, frequency)[0]) - profile.predict(clean)
        return np.abs(change[round(clean.rate) :]).mean(axis=0).max()

    assert false_torque(profile) < 0.15
    assert false_torque(profile.changed(envelope=profile.envelope.changed(mains=None))) > 5


def test_the_user_can_force_a_frequency_or_none():
    body, recordings = simulated()
    recordings = recordings._replace(training=recordings.training[:1])
    assert [fit(body, recordings, mains=each).envelope.mains for each in ("60", 50, "none")] == [60, 50, None]
    with pytest.raises(MyoexoError, match="'auto', 'none', 50 or 60"):
        CalibrationOptions.parse({"mains": 55})


def test_envelopes_and_recalibrated_profiles_keep_their_filters():
    body, recordings = simulated()
    humming = with_hum(recordings.training[0], 50)
    assert (
        calibrate([replace(humming[0], is_envelope=True)], CalibrationOptions(mains=50)).envelope.mains
        is None
    )
    stored = fit(body, recordings._replace(training=recordings.training[:1]), mains="none", notch=50)
    assert recalibrate(stored, humming).envelope == stored.envelope


def test_real_interference_at_multiples_of_100_hz_is_removed(shared):
    recordings = read_each(shared / "data" / "arm-flexion", "*.gz")
    training, held_out = recordings[::2], recordings[1::2]
    options = CalibrationOptions(model="generic", targets=("torque_shoulder",))
    before, after = (calibrate(training, options.changed(mains=mains)) for mains in ("none", "auto"))
    assert after.envelope.mains == pytest.approx(50, abs=0.1)
    triceps = after.channels.index("triceps")
    assert after.rest[triceps] < 0.3 * before.rest[triceps]
    assert r2(after, held_out)[0] > r2(before, held_out)[0] - 0.05
