"""The push test's judgement, on a simulated wearer on whom no threshold was chosen."""

from dataclasses import replace
from functools import cache
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.protocol import CHANNELS
from support.wearers import new_wearer, profile_of

from myoexo import MyoexoError, load_profile
from myoexo.calibration.leads.check import check_leads
from myoexo.calibration.protocol.push_test import PUSHES_BEGIN, push_cues
from myoexo.sim.cues import from_protocol
from myoexo.sim.recordings import record_held_pose, robot_for

SEED, POSE = 50, (0.0, 1.4)


@cache
def pushes(pose=POSE, force=15.0, strength=1.0):
    wearer = new_wearer(SEED, strength=strength)
    script = [(from_protocol(cue), seconds, 0) for cue, seconds in push_cues(pose, force)]
    return record_held_pose(wearer, robot_for(wearer), pose, script, "pushes")


def emg(name, recording=None):
    return (recording or pushes()).columns[f"emg_{name}"]


def judged(recording=None, profile=None, **columns):
    recording = recording or pushes()
    changed = replace(recording, columns=recording.columns | columns)
    return check_leads(profile or profile_of(SEED), changed, PUSHES_BEGIN)


def noise(rms):
    return np.random.default_rng(0).normal(0, rms, len(pushes()))


@pytest.mark.parametrize("strength", [1.0, 0.8])
def test_sound_leads_pass(strength):
    assert judged(pushes(strength=strength)).finding == "sound"


@pytest.mark.parametrize(("first", "second"), list(combinations(CHANNELS, 2)))
def test_each_swap_is_named(first, second):
    verdict = judged(**{f"emg_{first}": emg(second), f"emg_{second}": emg(first)})
    assert (verdict.finding, verdict.leads) == ("swapped", (first, second))
    assert f"{first} and {second} leads look swapped" in verdict.message


@pytest.mark.parametrize("lead", CHANNELS)
@pytest.mark.parametrize(("gain", "finding"), [(5.0, "strong"), (0.15, "weak")])
def test_a_wrong_gain_is_named_or_its_lead_is_not_vouched_for(lead, gain, finding):
    verdict = judged(**{f"emg_{lead}": gain * emg(lead)})
    if lead == "deltoid_posterior" and verdict.finding == "sound":  # it seldom works without the triceps
        assert lead in verdict.unchecked
    else:
        assert (verdict.finding, verdict.leads) == (finding, (lead,))


@pytest.mark.parametrize(
    ("muscle", "rms", "finding"),
    [(0, 5e-5, "steady"), (0, 1e-3, "steady"), (1, 6e-5, "noisy"), (0, 0, "unusable")],
)
def test_an_open_noisy_or_flat_lead_is_named(muscle, rms, finding):
    verdict = judged(emg_deltoid_anterior=muscle * emg("deltoid_anterior") + noise(rms))
    assert (verdict.finding, verdict.leads) == (finding, ("deltoid_anterior",))


def test_without_an_mvc_a_lead_is_noisy_only_at_a_larger_share_of_its_peak():
    def finding(share, mvc_measured):
        profile = profile_of(SEED).changed(mvc_measured=mvc_measured)
        rms = share * profile.mvc[profile.channels.index("deltoid_anterior")]
        return judged(profile=profile, emg_deltoid_anterior=emg("deltoid_anterior") + noise(rms)).finding

    assert (finding(0.15, True), finding(0.15, False)) == ("noisy", "sound")
    assert finding(0.7, False) in ("noisy", "steady")


def test_steady_hum_fails_only_a_profile_that_lets_it_through():
    humming = emg("triceps") + 2e-4 * np.sin(2 * np.pi * 50 * pushes().time)
    assert judged(emg_triceps=humming).finding == "sound"
    unfiltered = profile_of(SEED).changed(envelope=profile_of(SEED).envelope.changed(mains=None))
    assert judged(profile=unfiltered, emg_triceps=humming).leads == ("triceps",)


def test_faults_that_no_one_lead_explains_still_fail():
    turned = {f"emg_{name}": emg(CHANNELS[index - 1]) for index, name in enumerate(CHANNELS)}
    assert judged(**turned).finding not in ("sound", "unclear")
    assert judged(**{f"emg_{name}": emg(name) / 1000 for name in CHANNELS}).finding == "mismatch"


def test_a_pass_does_not_vouch_for_a_muscle_that_the_pose_left_idle():
    assert "deltoid_posterior" in judged(pushes((1.0, 1.0))).unchecked
    assert "biceps" not in judged().unchecked


def test_too_little_push_and_a_pose_that_misleads_give_no_verdict():
    assert "too little" in judged(pushes(force=2.0)).message
    assert "too little" in judged(torque_shoulder=0 * noise(1), torque_elbow=0 * noise(1)).message
    assert "too high" in judged(pushes((2.1, 2.0))).message
    straight = pushes((0.6, 0.3))
    felt = {name: 0.4 * straight.columns[name] for name in ("torque_shoulder", "torque_elbow")}
    assert "too straight" in judged(straight, **felt).message


@settings(max_examples=5, derandomize=True, deadline=None)
@given(st.floats(-20, 20), st.floats(-20, 20), st.floats(-30, 30))
def test_a_constant_load_and_whatever_the_handle_felt_of_the_limp_arm_change_nothing(shoulder, elbow, limp):
    columns, is_limp = pushes().columns, pushes().time < 1.5
    loaded = {
        "torque_shoulder": np.where(is_limp, limp, columns["torque_shoulder"] + shoulder),
        "torque_elbow": columns["torque_elbow"] + elbow,
    }
    assert judged(**loaded) == judged()


@pytest.mark.parametrize("method", ["ols", "dynamic-hill"])
def test_a_model_without_muscles_and_one_with_memory_are_judged_alike(method):
    profile = profile_of(SEED, method)
    assert judged(profile=profile).finding == "sound"
    swapped = judged(profile=profile, emg_biceps=emg("triceps"), emg_triceps=emg("biceps"))
    assert (swapped.finding, swapped.leads) == ("swapped", ("biceps", "triceps"))


def test_emg_that_the_profile_cannot_read_is_refused_with_the_cause():
    fewer = {name: values for name, values in pushes().columns.items() if name != "emg_triceps"}
    with pytest.raises(MyoexoError, match="no column emg_triceps"):
        judged(replace(pushes(), columns=fewer))
    with pytest.raises(MyoexoError, match="envelopes"):
        judged(replace(pushes(), is_envelope=True))


def test_a_profile_of_version_1_needs_nothing_new():
    profile = load_profile(Path(__file__).parents[2] / "estimators/stored/profile_v1.json")
    swapped = judged(profile=profile, emg_biceps=emg("triceps"), emg_triceps=emg("biceps"))
    assert swapped.leads == ("biceps", "triceps")
