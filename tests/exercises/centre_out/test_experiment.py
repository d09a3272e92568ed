"""Blocks, their vectors and what is saved, with a scripted estimator."""

import csv
import json
import math
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from support.wrists import wrist_profile

from myoexo.cli.main import main
from myoexo.errors import MyoexoError
from myoexo.estimators.profile import Profile
from myoexo.exercises.centre_out.experiment import Experiment
from myoexo.exercises.centre_out.measures import measure
from myoexo.exercises.centre_out.settings import FeedbackSettings
from myoexo.exercises.centre_out.storage import TrialWriter, read_block

SECOND = {"rotate": {"fcr": -45}, "scale": {"fcu": 0.5}, "noise": {"ecu": 0.3}, "remove": ["ecrb"]}


def experiment_in(folder, profile=None, **values):
    profile = profile or wrist_profile("pulling-vectors")
    estimation = SimpleNamespace(
        problem="", values=np.zeros(2), excitation=np.arange(5) / 10, anticipation=0.0, profile=profile
    )
    estimation.set_profile = lambda new: setattr(estimation, "profile", new)
    values = {"targets": 2, "repetitions": 1, "directory": str(folder), "blocks": [{}, SECOND]} | values
    return Experiment(estimation, profile, FeedbackSettings.parse(values), "simulated"), estimation


def play(experiment, estimation, until=lambda: False):
    """The cursor leaps to 5° beside each target."""
    turn = np.array([[math.cos(0.0873), math.sin(0.0873)], [-math.sin(0.0873), math.cos(0.0873)]])
    for step in range(5000):
        if experiment.status.state != "running" or until():
            break
        estimation.values = (experiment.cue.target or (0, 0)) @ turn * experiment.status.settings.distance
        experiment.step(0.02 * step)
    experiment.writer.flush()


def table(experiment):
    with (experiment.writer.folder / "trials.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_each_block_runs_and_keeps_the_profile_that_alter_would_make(tmp_path):
    experiment, estimation = experiment_in(tmp_path, participant='=1+1,"ü"\n../x')
    unaltered = estimation.profile
    unaltered.save(tmp_path / "wrist.json")
    options = "--rotate fcr=-45 --scale fcu=0.5 --noise ecu=0.3 --remove ecrb"
    assert (
        main(["alter", str(tmp_path / "wrist.json"), *options.split(), "--out", str(tmp_path / "a.json")])
        == 0
    )
    for number, expected in enumerate([unaltered, Profile.load(tmp_path / "a.json"), unaltered], 1):
        experiment.start(0.0)
        assert estimation.profile == expected
        play(experiment, estimation)
        assert estimation.profile == unaltered
        assert Profile.load(tmp_path / f"19700101T000000Z/block-0{number}/profile.json") == expected
    block, trials = read_block(experiment.writer.folder / "block-02")
    assert block.alteration.remove == ("ecrb",) and [each.direction for each in trials] == list(
        block.directions
    )
    rows = table(experiment)
    assert [(row["block"], row["trial"]) for row in rows] == [(b, t) for b in "123" for t in "12"]
    assert rows[2]["participant"] == '\'=1+1,"ü"\n../x'
    assert (
        rows[2]["alteration"] == "fcr turned by -45°, fcu scaled by 0.5, ecu with noise of 0.3, ecrb removed"
    )
    assert float(rows[2]["initial_error_deg"]) == pytest.approx(5, abs=0.01)
    result = experiment.status.results[1]
    assert (result.done, result.acquired, result.initial_error) == (2, 2, pytest.approx(0.0873, abs=1e-4))


def test_lost_estimates_a_pause_and_the_end_each_keep_the_trial_as_interrupted(tmp_path):
    experiment, estimation = experiment_in(tmp_path)
    experiment.start(0.0)
    play(experiment, estimation, lambda: experiment.cue.held)
    estimation.problem, estimation.values = "fcr is flat", np.full(2, np.nan)
    experiment.step(9.0)
    assert (experiment.cue.cursor, experiment.cue.problem) == (None, "fcr is flat")
    estimation.problem = ""
    play(experiment, estimation, lambda: experiment.cue.held)
    experiment.pause()
    with pytest.raises(MyoexoError, match="during a block"):
        experiment.configure(estimation.profile, FeedbackSettings())
    experiment.start(0.0)
    assert experiment.cue.phase == "zeroing"
    play(experiment, estimation, lambda: experiment.cue.held)
    experiment.end()
    experiment.writer.flush()
    assert [row["cause"] for row in table(experiment)] == [
        "fcr is flat",
        "the block was paused",
        "the block was ended",
    ]
    assert (experiment.status.results[0].done, experiment.status.results[0].initial_error) == (0, None)


def test_a_file_that_cannot_be_written_is_named_and_tried_again(tmp_path):
    experiment, estimation = experiment_in(tmp_path)
    experiment.start(0.0)
    (obstacle := experiment.writer.folder / "trials.csv").mkdir()
    play(experiment, estimation)
    assert "not saved yet: cannot write" in experiment.status.unsaved
    assert len(read_block(experiment.writer.folder / "block-01")[1]) == 2
    obstacle.rmdir()
    experiment.writer.flush()
    assert len(table(experiment)) == 2 and not experiment.status.unsaved


def test_two_runs_in_one_second_get_a_folder_each(tmp_path):
    writers = [TrialWriter(), TrialWriter()]
    for writer in writers * 2:
        writer.open(tmp_path, 0.0)
    assert [writer.folder.name for writer in writers] == ["19700101T000000Z", "19700101T000000Z-2"]


@pytest.mark.parametrize(
    ("method", "values", "cause"),
    [
        ("pulling-vectors", {"blocks": [{}, {"rotate": {"frc": 5}}]}, "block 2: unknown muscle 'frc'"),
        ("pulling-vectors", {"blocks": [{"scale": {"fcr": 11}}]}, "from 0 to 10"),
        ("pulling-vectors", {"outputs": ["torque_wrist_flexion", "x"]}, "unknown output"),
        ("pulling-vectors", {"directory": __file__}, "cannot save trials in .*feedback.directory"),
        ("ols", {}, "no vectors to change"),
        ("ols", {"blocks": []}, "set feedback.distance"),
    ],
)
def test_mistakes_are_named_before_any_trial(tmp_path, method, values, cause):
    with pytest.raises(MyoexoError, match=cause):
        experiment_in(tmp_path, wrist_profile(method), **values)[0].start(0.0)
    assert not any(tmp_path.iterdir())


def test_version_1_opens_and_a_newer_one_is_named(tmp_path):
    stored = Path(__file__).with_name("block_v1")
    block, (trial,) = read_block(stored)
    assert (block.task.participant, block.alteration.rotate) == ("P1", {"fcr": 45})
    assert math.degrees(measure(trial).initial_error) == pytest.approx(45)
    (tmp_path / "block.json").write_text(
        json.dumps(json.loads((stored / "block.json").read_text()) | {"version": 2})
    )
    with pytest.raises(MyoexoError, match="upgrade myoexo"):
        read_block(tmp_path)
