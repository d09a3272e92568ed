from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.arm_data import altered, fit, simulated, simulated_fit
from support.key_order import released_profile, version_1

from myoexo.calibration.protocol.settings import ProtocolSettings
from myoexo.calibration.recalibration import recalibrate
from myoexo.estimators.region import region_of_recordings, region_warnings, rows_outside
from myoexo.recordings.recording import Recording


def raising(rate=200.0):
    """The shoulder goes from 0.2 to 1.4 rad and back in 20 s, with a still elbow."""
    time = np.arange(0, 20, 1 / rate)
    shoulder = 0.8 - 0.6 * np.cos(2 * np.pi * time / 20)
    return Recording("raising", time, {"angle_shoulder": shoulder, "angle_elbow": np.ones(len(time))})


@pytest.mark.parametrize("model", ["arm", "generic"])
def test_a_profile_knows_the_poses_of_its_training_and_not_of_the_maximal_contractions(model):
    body, recordings = simulated()
    profile = fit(body, recordings._replace(training=recordings.training[1:3]), model=model)
    assert profile.region == {"shoulder": (0.0, 0.52), "elbow": (0.8, 1.75)}


def test_quick_recalibration_in_one_pose_keeps_the_region():
    shoulder, elbow = np.transpose(ProtocolSettings().poses)
    today = recalibrate(simulated_fit().changed(pose_gains=()), simulated()[1].validation[:1])
    assert today.region == {"shoulder": (min(shoulder), max(shoulder)), "elbow": (min(elbow), max(elbow))}


@settings(max_examples=25)
@given(
    rate=st.sampled_from([30.0, 200.0, 1925.926]),
    start=st.floats(0, 19),
    false_angle=st.floats(-6, 6),
    glitches=st.sampled_from([(1, 0.4), (25, 0.06)]),
)
def test_glitches_in_an_angle_do_not_widen_the_region(rate, start, false_angle, glitches):
    recording, (count, seconds) = raising(rate), glitches
    for onset in (start + 0.77 * np.arange(count)) % 19 + 0.2:
        for angle in recording.columns.values():
            angle[(onset <= recording.time) & (recording.time < onset + seconds)] = false_angle
    region = region_of_recordings([recording], simulated_fit().wiring)
    assert region["shoulder"] == pytest.approx((0.2, 1.4), abs=0.02) and region["elbow"] == (1.0, 1.0)


def test_a_limb_without_joints_has_a_region_only_for_angles_that_every_recording_has():
    whole, wiring = raising(), released_profile("arm-generic").wiring
    part = replace(whole, columns={"angle_elbow": np.where(whole.time < 1, np.nan, 1.5)})
    assert region_of_recordings([whole, part], wiring) == {"elbow": (1.0, 1.5)}


def test_a_version_1_profile_takes_its_region_from_its_poses_or_has_none():
    shoulder, elbow = np.transpose([pose["angles"] for pose in version_1("arm-linear")["pose_gains"]])
    assert released_profile("arm-linear").region == {
        "shoulder": (min(shoulder), max(shoulder)),
        "elbow": (min(elbow), max(elbow)),
    }
    assert released_profile("arm-generic").region == released_profile("arm-dynamic-hill").region == {}


def test_rows_more_than_10_degrees_outside_are_counted_and_their_joint_named():
    region, recording = {"shoulder": (0.3, 0.8 - np.radians(10)), "elbow": (1.1, 1.1)}, raising()
    assert recording.time[rows_outside(region, recording)][[0, -1]] == pytest.approx([5, 15], abs=0.006)
    (warning,) = region_warnings(region, [recording])
    assert " of 4000 rows" in warning and "(shoulder 11° to 80°, calibrated 17° to 36°)" in warning
    lower = altered([recording], lambda columns: {"angle_shoulder": columns["angle_shoulder"] / 2 + 0.05})
    assert region_warnings(region, lower) == region_warnings({"wrist": (0, 0)}, [recording]) == []
