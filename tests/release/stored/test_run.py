"""A run that the release's `myoexo sim --record` saved."""

import json
import re

import pytest
from release.stored.matching import assert_holds
from release.stored.observations import SAMPLES, command, expected, observe_recording, observe_scores

import myoexo
from myoexo.recordings.reading import read_recordings
from myoexo_ros.config import Config

RUN = SAMPLES / "run"


@pytest.mark.parametrize("path", [RUN, RUN / "run_0.mcap"], ids=["folder", "file"])
def test_the_run_gives_the_same_signals(path):
    (recording,) = read_recordings([path])
    assert_holds(observe_recording(recording), expected("run")["recording"], 1e-5)


def test_its_profiles_open_and_score_the_same_on_it():
    assert_holds(observe_scores(RUN / "profile-1.json", [RUN]), expected("run")["scores"], 1e-4)
    assert myoexo.load_profile(RUN / "profile-2.json").range_of_motion["elbow"] == (0.2, 1.9)


def test_its_settings_open_whole():
    path = RUN / "settings.json"
    assert_holds(Config.load(path), json.loads(path.read_text(encoding="utf-8")))


def test_its_report_tells_what_happened_in_order(tmp_path):
    printed = command("report", RUN, "--out", tmp_path / "report.html")
    events = [
        "profile-1.json",
        "holding",
        "active",
        "admittance.gain = 1.2",
        "stop was requested",
        "profile-2",
    ]
    assert re.search(".*".join(map(re.escape, events)), printed, re.DOTALL), printed
    assert "data:image/png" in (tmp_path / "report.html").read_text(encoding="utf-8")
