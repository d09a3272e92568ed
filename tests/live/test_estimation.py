"""The live path from EMG blocks to joint torque, on a simulated wearer's recordings."""

from dataclasses import replace

import numpy as np
import pytest
from support.arm_data import simulated_sweep_fit, swept

from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.errors import MyoexoError
from myoexo.live.estimation import Estimation
from myoexo.live.settings import EstimatorSettings
from myoexo.recordings.emg_table import EmgLayout, EmgTable
from myoexo.sim.recordings import simulated_recordings
from myoexo.sim.wearer import Wearer

POSE = np.array([0.3, 1.3])


@pytest.fixture(scope="module")
def recordings():
    return simulated_recordings(Wearer(), poses=[tuple(POSE)])


@pytest.fixture(scope="module")
def profile(recordings):
    return calibrate(recordings.training, mvc=[recordings.mvc])


@pytest.fixture(scope="module")
def recording(recordings):
    return recordings.validation[0].rows(slice(1800))


def generic(recordings, target, source, scale=1.0, offset=0.0):
    training = recordings.training[0]
    columns = training.columns | {target: scale * training.columns[source] + offset}
    options = CalibrationOptions(model="generic", targets=(target,))
    return calibrate([replace(training, columns=columns)], options)


def stream(
    profile, recording, *, simulated=False, channels=None, spoil=None, angles=POSE, recorded=None, **settings
):
    """The estimation, and its estimate after each block of six samples."""
    estimation = Estimation(EstimatorSettings(**settings), simulated=simulated)
    estimation.set_profile(profile)
    estimation.recorded_angles = recorded or {}
    channels = channels or recording.names("emg")
    emg, layout = recording.signals("emg", channels), EmgLayout(channels, recording.rate)
    if spoil:
        spoil(emg)
    tables = [EmgTable(layout, emg[row : row + 6], row, row / 1200) for row in range(0, len(emg), 6)]
    return estimation, [estimation.step(table, angles) for table in tables]


def test_torque_equals_predict_whatever_the_order_of_the_channels(profile, recording):
    _, estimates = stream(profile, recording, channels=profile.channels[::-1], anticipation=0.0)
    assert estimates[0] is None, "the signal has yet to be judged"
    torque = [estimate.muscle - estimate.weight for estimate in estimates[100:]]
    np.testing.assert_allclose(torque, profile.predict(recording)[605::6], atol=1e-9)


def test_by_default_the_torque_leads_predict_by_the_papers_delay(profile, recording):
    torque = [estimate.net for estimate in stream(profile, recording)[1][200:-16]]
    np.testing.assert_allclose(torque, profile.predict(recording)[1205 + 96 :: 6], atol=1e-6)


def test_replayed_emg_is_read_in_its_own_posture(profile, recording):
    elsewhere = np.array([1.0, 0.0])
    recorded = {"shoulder": POSE[0], "elbow": POSE[1]}
    estimate = stream(profile, recording, angles=elsewhere, recorded=recorded, anticipation=0.0)[1][-1]
    np.testing.assert_allclose(estimate.muscle - estimate.weight, profile.predict(recording)[-1], atol=1e-9)
    assert estimate.angles.tolist() == [1.0, 0.0]


@pytest.mark.parametrize("value", [0.0, np.nan])
def test_a_bad_channel_gives_no_torque_and_is_named(profile, recording, value):
    estimation, estimates = stream(profile, recording, spoil=lambda emg: emg[1200:, 1].fill(value))
    assert estimates[199] is not None
    assert not any(estimates[230:])
    assert "triceps" in estimation.problem


@pytest.mark.parametrize(
    ("options", "problem"),
    [
        ({"channels": ("biceps", "triceps")}, "needs EMG channel deltoid_anterior"),
        ({"angles": None}, "no joint states"),
    ],
)
def test_missing_inputs_give_no_torque(profile, recording, options, problem):
    estimation, estimates = stream(profile, recording, **options)
    assert not any(estimates)
    assert problem in estimation.problem


def test_the_signal_is_judged_without_a_profile(recording):
    estimation, estimates = stream(None, recording)
    assert not any(estimates)
    assert "no profile" in estimation.problem
    assert not estimation.monitor.problem


@pytest.mark.parametrize("skip", [-600, 6000])
def test_a_restart_or_a_long_gap_is_not_read_as_a_relaxed_arm(profile, recording, skip):
    estimation, _ = stream(profile, recording)
    layout, block = (
        EmgLayout(profile.channels, recording.rate),
        recording.signals("emg", profile.channels)[:6],
    )
    assert estimation.step(EmgTable(layout, block, 1803, 2.0), POSE) is not None
    assert estimation.step(EmgTable(layout, block, 1809 + skip, 3.0), POSE) is None


def test_an_untared_sensor_leaves_no_torque_and_a_force_acts_through_its_lever(recordings, recording):
    tared = stream(generic(recordings, "torque_elbow", "torque_elbow"), recording)[1][-1]
    untared = generic(recordings, "force_z", "torque_elbow", scale=-1 / 0.34, offset=25.0)
    estimate = stream(untared, recording, output="force_z", lever=-0.34)[1][-1]
    assert estimate.weight.tolist() == tared.weight.tolist() == [0, 0]
    assert estimate.muscle[0] == 0 and abs(tared.muscle[1]) > 0.5
    np.testing.assert_allclose(estimate.muscle, tared.muscle, rtol=1e-3)


def test_a_force_drives_a_real_robot_only_as_the_user_says(recordings, recording):
    profile = generic(recordings, "force_z", "torque_elbow")
    assert stream(profile, recording, simulated=True)[1][-1].muscle[1] != 0
    with pytest.raises(MyoexoError, match=r"predicts force_z.*estimator\.output"):
        stream(profile, recording)


def test_a_zero_lag_profile_is_refused(profile, recording):
    with pytest.raises(MyoexoError, match="zero-lag"):
        stream(profile.changed(envelope=profile.envelope.changed(zero_lag=True)), recording)


def test_the_monitor_knows_which_hum_the_profile_removes(profile, recording):
    hum = 1e-4 * np.sin(2 * np.pi * 50 * recording.time) * (recording.time > 0.5)
    humming = replace(
        recording, columns=recording.columns | {"emg_triceps": recording.columns["emg_triceps"] + hum}
    )
    stored = profile.changed(envelope=profile.envelope.changed(mains=None))
    assert stream(stored, humming)[0].problem == "triceps is drowned in hum"
    assert stream(profile, humming)[0].problem == ""


@pytest.mark.parametrize(
    ("mvc_measured", "times_the_peak", "problem"),
    [(False, 20, ""), (False, 80, "biceps is detached"), (True, 20, "biceps is detached")],
)
def test_an_effort_far_above_a_gentle_calibration_is_no_detached_lead(mvc_measured, times_the_peak, problem):
    profile = simulated_sweep_fit().changed(mvc_measured=mvc_measured)
    wearer = Wearer(swept()[0].settings)
    wearer.excitation[:] = 0.3
    emg = wearer.emg(2400)
    emg *= np.array(profile.mvc) / emg.std(axis=0) * (times_the_peak, 1, 1, 1)
    estimation = Estimation(EstimatorSettings(), simulated=True)
    estimation.set_profile(profile)
    estimation.step(EmgTable(EmgLayout(wearer.channels, wearer.rate), emg, 0, 0.0), np.ones(2))
    assert estimation.problem == problem


def test_hum_that_is_cut_by_lost_samples_makes_no_torque(profile):
    """110 ms is five and a half cycles, the worst step in phase."""
    hum = 0.3 * np.sin(100 * np.pi * np.arange(1800)[:, None] / 1200)
    emg = np.array(profile.mvc) * (hum + np.random.default_rng(0).normal(0.0, 0.02, (1800, 4)))
    layout, estimation = EmgLayout(profile.channels, 1200.0), Estimation(EstimatorSettings(), simulated=False)
    estimation.set_profile(profile.changed(envelope=profile.envelope.changed(mains=50)))
    rows = [row for row in range(0, 1800, 6) if not 1368 <= row < 1500]
    estimates = [estimation.step(EmgTable(layout, emg[row : row + 6], row, row / 1200), POSE) for row in rows]
    assert np.ptp([estimate.net for estimate in estimates[-80:]], axis=0).max() < 0.6
