"""Profiles that the release fitted to simulated wearers open whole and predict what they did."""

import json
from collections.abc import Mapping

import pytest
from release.stored.matching import assert_holds
from release.stored.observations import SAMPLES, expected, input_of, observe_profile, observe_recalibration

import myoexo

PROFILES = expected("profiles")
KINDS = (
    "muscles dynamic-hill cross-bridge msk nmsk network support-vectors receptive-fields physiological "
    "pulling-vectors"
)


def path_of(name):
    return SAMPLES / "profiles" / f"{name}.json"


def test_the_samples_hold_every_released_kind_and_both_orders_of_channels():
    assert {each["kind"] for each in PROFILES.values()} == set(KINDS.split())
    assert {each["channels"] == sorted(each["channels"]) for each in PROFILES.values()} == {True, False}
    assert {path.stem for path in SAMPLES.glob("profiles/*")} == set(PROFILES)


@pytest.mark.parametrize("name", PROFILES)
def test_a_profile_predicts_the_same_from_a_file_and_live(name, tmp_path):
    before = path_of(name).read_bytes()
    assert_holds(observe_profile(path_of(name), input_of(name), tmp_path), PROFILES[name], 1e-6, name)
    assert path_of(name).read_bytes() == before


@pytest.mark.parametrize("name", PROFILES)
def test_every_stored_value_opens_and_survives_saving(name, tmp_path):
    stored = json.loads(path_of(name).read_text(encoding="utf-8"))
    del stored["version"]
    opened = myoexo.load_profile(path_of(name))
    opened.save(tmp_path / "again.json")
    again = myoexo.load_profile(tmp_path / "again.json")
    assert again == opened
    # Mappings are equal in any order, but these orders give the arrays their meaning.
    for order in ("channels", "joints", "outputs"):
        assert list(getattr(again, order)) == PROFILES[name][order]
    for key in ("mvc", "rest"):
        levels = getattr(again, key)
        by_name = levels if isinstance(levels, Mapping) else dict(zip(again.channels, levels, strict=True))
        assert by_name == dict(zip(PROFILES[name]["channels"], stored.pop(key), strict=True))
    assert_holds(again, stored, where=name)


@pytest.mark.parametrize("name", expected("recalibrated"))
def test_a_profile_is_recalibrated_to_the_same_torques(name):
    """Loosely, since an optimiser stops at another step on another processor."""
    assert_holds(observe_recalibration(path_of(name), input_of(name)), expected("recalibrated")[name], 1e-2)
