import numpy as np
import pytest
from support.muscle_bench import hill_profile, signal_map_of

from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.calibration.scores import evaluate
from myoexo.errors import MyoexoError
from myoexo.muscles.group import MuscleGroup
from myoexo.muscles.static_optimisation import share
from myoexo.recordings.recording import Recording

RATE = 100.0


def recording(signal_map, excitation, angles, torque=None):
    columns = {f"emg_{name}": values for name, values in zip(signal_map.channels, excitation.T, strict=True)}
    columns |= {f"angle_{name}": values for name, values in zip(signal_map.joints, angles.T, strict=True)}
    if torque is not None:
        columns |= dict(zip(signal_map.outputs, torque.T, strict=True))
    return Recording("trial", np.arange(len(angles)) / RATE, columns, is_envelope=True)


def maximal(signal_map):
    return [
        recording(
            signal_map, np.ones((100, len(signal_map.channels))), np.zeros((100, len(signal_map.joints)))
        )
    ]


def moving_elbow(truth, seed):
    rng, time = np.random.default_rng(seed), np.arange(1600) / RATE
    excitation = np.repeat(rng.uniform(0.05, 0.6, (40, 2)), 40, axis=0)
    angles = np.column_stack([0 * time, 1.2 + 0.5 * np.sin(3 * time + seed) + 0.15 * np.sin(8 * time)])
    return recording(truth.wiring, excitation, angles, truth.estimator(RATE).run(excitation, angles))


def test_dynamic_hill_recovers_the_dynamics_that_made_the_data():
    truth = hill_profile("dynamic-hill", "elbow", twitch_time=0.06, max_speed=5.0)
    options = CalibrationOptions(model="elbow", method="dynamic-hill")
    profile = calibrate([moving_elbow(truth, 0)], options, mvc=maximal(truth.wiring))
    fitted = profile.model.dynamics["torque_elbow"]
    assert (fitted.twitch_time, fitted.max_speed) == pytest.approx((0.06, 5.0), rel=0.15)
    assert evaluate(profile, [moving_elbow(truth, 1)]).scores["torque_elbow"].r2 > 0.995


@pytest.mark.parametrize("method", ["dynamic-hill", "cross-bridge"])
def test_a_slow_wearer_cannot_push_the_lag_past_its_limit(method):
    data = moving_elbow(hill_profile("dynamic-hill", "elbow", twitch_time=0.12), 0).rows(slice(400))
    profile = calibrate([data], CalibrationOptions(model="elbow", method=method, max_lag=0.12))
    assert 0.1 < profile.envelope.lag + profile.model.lag <= 0.12 + 1e-9


def test_nmsk_finds_the_true_gains_and_offsets_where_msk_overrates_the_measured_muscles():
    signal_map, time = signal_map_of("wrist"), np.arange(6000) / RATE
    group = MuscleGroup(signal_map.limb, signal_map.joints)
    angles = np.column_stack([0.4 * np.sin(0.11 * time), 0 * time])
    torque = np.column_stack([np.cos(0.3 * time), np.sin(0.3 * time)]) * (1.5 + np.sin(0.13 * time))[:, None]
    pose = group.at(angles)
    activation = share(pose.capacity, torque - pose.torque(pose.passive))
    activation = np.roll(activation, -5, axis=0)  # EMG leads torque by the envelope's lag
    data = recording(
        signal_map,
        activation[:, np.isin(group.names, signal_map.channels)] / 2,
        angles,
        np.add(torque, [0.5, -1]),
    )
    msk, nmsk = (
        calibrate(
            [data], CalibrationOptions(model="wrist", method=method, max_lag=0.05), mvc=maximal(signal_map)
        )
        for method in ("msk", "nmsk")
    )
    np.testing.assert_allclose(list(nmsk.model.gains.values()), 2.0, rtol=0.03)
    np.testing.assert_allclose([each.offset for each in nmsk.model.posture.values()], [0.5, -1], atol=0.02)
    assert np.mean(list(msk.model.gains.values())) > 3.0


@pytest.mark.parametrize("method", ["dynamic-hill", "cross-bridge", "msk", "nmsk"])
def test_a_limb_without_muscles_is_refused(method):
    data = moving_elbow(hill_profile("muscles", "elbow"), 0)
    with pytest.raises(MyoexoError, match=f"{method} needs muscles, which the generic model lacks"):
        calibrate([data], CalibrationOptions(model="generic", method=method))
