"""The programs that the release's documentation shows, on simulated data. They stay when the pages change."""

import numpy as np
import pytest
from release.stored.observations import SAMPLES, input_of

import myoexo
from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.calibration.protocol.cue import Cue
from myoexo.calibration.protocol.status import CalibrationStatus
from myoexo.calibration.quick import recalibrate
from myoexo.calibration.scores import evaluate
from myoexo.control.admittance import Admittance, AdmittanceSettings
from myoexo.devices.opening import open_source
from myoexo.devices.settings import SourceSettings
from myoexo.recordings.reading import read_recordings
from myoexo.sim.loop import ClosedLoop, LoopSettings
from myoexo.sim.wearer import Wearer, WearerSettings

PROFILE = SAMPLES / "profiles/arm-linear.json"


def test_calibrating_scoring_and_recalibrating():
    recordings = read_recordings([input_of("arm")])
    profile = calibrate(recordings, CalibrationOptions(method="refined", body={"mass": 78}), mvc=recordings)
    assert profile.body.mass == 78
    for each in (profile, recalibrate(profile, recordings)):
        assert evaluate(each, recordings).scores["torque_elbow"].r2 > 0.7


def test_the_admittance_moves_with_the_torque_and_takes_new_settings():
    admittance = Admittance({"elbow": (0.1, 2.0)}, AdmittanceSettings(support=0.6))
    admittance.settings = admittance.settings.changed(damping=8.0)
    angles = np.array([0.5])
    for now in np.arange(0, 2, 0.005):
        reference = admittance.step(now, np.array([3.4]), np.array([2.5]), angles, active=True, age=0.004)
        angles = reference.angles
    dead_band = 0.4
    assert reference.speeds[0] == pytest.approx((3.4 - (1 - 0.6) * 2.5 - dead_band) / 8.0, rel=0.02)
    assert not reference.holding


def test_a_source_gives_the_profile_s_channels_in_its_order():
    profile = myoexo.load_profile(SAMPLES / "profiles/arm-own-limb.json")
    source = open_source(SourceSettings(source="replay", replay_file=str(input_of("arm"))), profile.channels)
    blocks = [block for now in np.arange(0, 0.3, 0.01) if (block := source.read(now)) is not None]
    status = source.status
    source.close()
    samples = np.concatenate([block.samples for block in blocks])
    recorded = read_recordings([input_of("arm")])[0].signals("emg", ["triceps", "biceps"])
    np.testing.assert_array_equal(samples, recorded[: len(samples)])
    assert (status.problem, status.rate, status.delivered, status.lost) == ("", 500, len(samples), 0)


def test_the_closed_loop_faults_when_the_emg_is_lost():
    wearer = Wearer(WearerSettings(seed=3))
    with ClosedLoop(wearer, myoexo.load_profile(PROFILE), LoopSettings(emg_jitter=0.02)) as loop:
        loop.start()
        loop.run(0.5)
        assert loop.controller.state == "active"
        loop.emg.fault = lambda block: None
        loop.run(0.5)
        assert loop.controller.state == "fault" and "EMG" in loop.controller.fault.cause


def test_the_calibration_topics_are_parsed():
    cue = Cue.model_validate_json(
        '{"task": "reach", "direction": [0, 1], "target": [0, 15], "cursor": [1, 9]}'
    )
    assert (cue.task, cue.target, cue.cursor) == ("reach", (0, 15), (1, 9))
    status = CalibrationStatus.model_validate_json(
        '{"activity": "recording", "progress": 0.25, "trial": {"role": "mvc", "direction": "up"}}'
    )
    assert (status.activity, status.progress, status.trial.direction) == ("recording", 0.25, "up")
