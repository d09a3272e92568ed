"""Version 2 of the profile, and what happens to a version 1 file whose keys were moved."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.files.tables import EMG, TIME, save
from support.key_order import PROFILES, behaviour, key_sorted, released_profile, shuffled, version_1

from myoexo import MyoexoError, Profile, load_profile
from myoexo.recordings.reading import read_recordings

REFUSAL = "version 1 profile were sorted or re-ordered.*calibrate again"
ARM = ["biceps", "triceps", "deltoid_anterior", "deltoid_posterior"]


def reverse(content, *path):
    *parents, last = path
    for key in parents:
        content = content[key]
    content[last] = dict(reversed(content[last].items()))


def test_an_upgraded_file_has_each_number_under_its_name(tmp_path):
    old = version_1("arm-linear")
    released_profile("arm-linear").save(tmp_path / "wearer.json")
    new = json.loads((tmp_path / "wearer.json").read_text())
    assert (old["version"], new["version"]) == (1, 2)
    assert new["mvc"] == dict(zip(ARM, old["mvc"], strict=True))
    assert new["rest"] == dict(zip(ARM, old["rest"], strict=True))
    assert new["pose_gains"][1] == {
        "angles": dict(zip(["shoulder", "elbow"], old["pose_gains"][1]["angles"], strict=True)),
        "gains": dict(zip(ARM, old["pose_gains"][1]["gains"], strict=True)),
    }
    assert (new["order"]["inputs"], new["order"]["outputs"]) == (ARM, ["torque_shoulder", "torque_elbow"])
    assert load_profile(tmp_path / "wearer.json").mvc == tuple(old["mvc"])


def test_a_version_1_map_of_emg_still_adds_to_the_named_channels(tmp_path):
    old = version_1("arm-generic")
    old["reading"]["map"] = {"emg": ["Ch1"]}
    Profile.parse(old).save(tmp_path / "wearer.json")
    table = save(tmp_path / "trial.csv", {"time": TIME, "Ch1": EMG, "Biceps": EMG})
    (recording,) = read_recordings([table], load_profile(tmp_path / "wearer.json").reading)
    assert recording.names("emg") == ("ch1", "biceps")


@pytest.mark.parametrize("name", PROFILES)
def test_the_text_on_the_topic_parses_to_the_same_profile_and_text(name):
    """Nodes compare fingerprints of that text."""
    profile = released_profile(name)
    text = profile.model_dump_json()
    for copy in (Profile.parse(json.loads(text)), Profile.model_validate_json(text), profile.changed()):
        assert copy == profile and copy.model_dump_json() == text


def test_changed_takes_values_in_the_order_of_the_channels():
    content = released_profile("arm-linear").changed(mvc=(1, 2, 3, 4)).model_dump()
    assert content["mvc"] == dict(zip(ARM, (1, 2, 3, 4), strict=True))


@pytest.mark.parametrize("name", PROFILES)
def test_a_sorted_version_1_file_is_refused(name):
    with pytest.raises(MyoexoError, match=REFUSAL):
        Profile.parse(key_sorted(version_1(name)))


@pytest.mark.parametrize("name", PROFILES)
@settings(max_examples=5)
@given(random=st.randoms(use_true_random=True))
def test_a_shuffled_version_1_file_is_refused_or_means_the_same(name, random):
    try:
        profile = Profile.parse(shuffled(version_1(name), random))
    except MyoexoError as error:
        assert "re-ordered" in str(error)
    else:
        assert behaviour(profile) == behaviour(released_profile(name))


@pytest.mark.parametrize(
    ("name", "path"),
    [
        ("arm-linear", ("wiring", "electrodes")),
        ("arm-linear", ("wiring", "targets")),
        ("arm-linear", ("wiring", "limb", "joints")),
        ("arm-generic", ("wiring", "electrodes")),
        ("arm-uncalibrated", ("wiring", "targets")),
        ("wrist-ols", ("wiring", "electrodes")),
        ("wrist-svr", ("wiring", "targets")),
        ("wrist-pulling-vectors", ("wiring", "electrodes")),
    ],
)
def test_one_re_ordered_mapping_of_a_version_1_file_is_named(name, path):
    content = version_1(name)
    reverse(content, *path)
    with pytest.raises(MyoexoError, match=f"order of {'.'.join(path)};"):
        Profile.parse(content)


@pytest.mark.parametrize("name", PROFILES)
def test_a_version_1_file_that_was_edited_by_hand_opens(name):
    content = version_1(name)
    del content["range_of_motion"], content["version"]
    content = dict(sorted(content.items())) | {"range_of_motion": {"shoulder": [0, 1], "elbow": [0.2, 1.9]}}
    profile = Profile.parse(content)
    assert profile.range_of_motion["elbow"] == (0.2, 1.9)
    assert behaviour(profile) == behaviour(released_profile(name))


def test_a_sorted_version_1_file_opens_if_its_lists_prove_the_orders_intact():
    content = key_sorted(version_1("arm-generic"))
    content["wiring"] |= {key: version_1("arm-generic")["wiring"][key] for key in ("electrodes", "targets")}
    assert behaviour(Profile.parse(content)) == behaviour(released_profile("arm-generic"))
    with pytest.raises(MyoexoError, match=REFUSAL):
        Profile.parse(content | {"parameters": []})


def test_a_sorted_version_1_file_is_mended_by_stating_its_order():
    order = {
        "inputs": ARM,
        "muscles": ARM,
        "joints": ["shoulder", "elbow"],
        "outputs": ["torque_shoulder", "torque_elbow"],
    }
    mended = Profile.parse(key_sorted(version_1("arm-refined")) | {"order": order})
    assert behaviour(mended) == behaviour(released_profile("arm-refined"))
