"""The protocol with the simulated wearer on a simulated clock, then fits on what it recorded."""

import shutil
import sys
import time

import psutil
import pytest
from support.protocol import SHORT, record, runner_for

import myoexo
from myoexo import MyoexoError
from myoexo.calibration.protocol.fit_manager import FitManager
from myoexo.calibration.protocol.fit_process import FitJob
from myoexo.calibration.protocol.fit_session import fit_session
from myoexo.calibration.protocol.selected_wearer import SelectedWearer
from myoexo.calibration.protocol.store import (
    EARLY_RESULT,
    PROFILE,
    REPORT,
    RESULT,
    TRACES,
    Store,
    WearerRecord,
)
from myoexo.calibration.protocol.trial_reader import TrialReader
from myoexo.progress import no_progress
from myoexo.reports.calibration import calibration_report
from myoexo.sim.loop import ClosedLoop
from myoexo.sim.wearer import Wearer, WearerSettings

RANGES = {"shoulder": (-0.5, 2.2), "elbow": (0.0, 2.3)}


def write_report(assessment, path):
    calibration_report(assessment).write(path)


def fit_here(wearer, method):
    fit_session(FitJob.create(wearer, method, 0.0), write_report, no_progress)
    return wearer.fits()[-1]


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def workers():
    children = psutil.Process().children()
    return [
        each for each in children if each.status() != "zombie" and "myoexo.cli.fit_worker" in each.cmdline()
    ]


def poll_until(fit_manager, condition=lambda: False):
    while not (message := fit_manager.poll()) and not condition():
        time.sleep(0.005)
    return message


def swap_arm_leads(paths):
    for path in paths:
        path.write_text(path.read_text().replace("emg_biceps,emg_triceps", "emg_triceps,emg_biceps"))


@pytest.fixture(scope="module")
def recorded(tmp_path_factory):
    store = tmp_path_factory.mktemp("store")
    Store(store).save(WearerRecord(name="default", range_of_motion={"elbow": (0.3, 2.0)}))
    with ClosedLoop(Wearer(WearerSettings(seed=3)), None) as loop:
        runner = runner_for(loop, store, **SHORT)
        record(runner, loop, "record_mvc")
        record(runner, loop, "record_protocol")
        assert loop.controller.fault is None
    fit_here(runner.wearer, "linear")
    return runner.wearer


@pytest.fixture
def wearer(recorded, tmp_path):
    shutil.copytree(recorded.store.folder, tmp_path / "store")
    return SelectedWearer(recorded.settings.changed(store=str(tmp_path / "store")), RANGES, 0.0)


def test_the_wearer_reaches_every_target_and_the_fit_predicts_held_out_trials(wearer):
    assert [trial.outcome for trial in wearer.session.trials] == ["done"] * 13
    (fit,) = wearer.fits()
    assert min(score.r2 for score in fit.result.scores.values()) > 0.8
    assert "R²" in (fit.folder / REPORT).read_text()
    assert {name: each.settings["support"] for name, each in fit.result.proposals.items()} == {
        "emg": 0.0,
        "force": 0.0,
        "both": 0.0,
    }


def test_the_motion_method_fits_the_papers_protocol_too(wearer):
    assert min(score.r2 for score in fit_here(wearer, "motion").result.scores.values()) > 0.8


def test_a_fit_removes_the_hum_that_it_finds_unless_told_otherwise(wearer):
    assert myoexo.load_profile(wearer.fits()[0].folder / PROFILE).envelope.mains == 50
    wearer.settings = wearer.settings.changed(mains="none")
    assert myoexo.load_profile(fit_here(wearer, "linear").folder / PROFILE).envelope.mains is None


def test_a_protocol_without_its_downward_push_is_warned_of(wearer):
    assert not any("downward" in warning for warning in wearer.fits()[0].result.warnings)
    for trial in wearer.session.trials:
        if trial.pose and trial.direction == "down":
            wearer.session.finish(trial, "skipped")
    warnings = " ".join(fit_here(wearer, "linear").result.warnings)
    assert "2 of 13 trials were skipped" in warnings and "no push downward" in warnings


def test_accept_adds_the_range_of_motion_and_revert_brings_the_previous_profile_back(wearer):
    given = []
    fit_manager = FitManager(wearer, given.append)
    fit_manager.accept()
    assert myoexo.load_profile(given[0]).range_of_motion == {"elbow": (0.3, 2.0)}
    with pytest.raises(MyoexoError, match="no calibration before"):
        fit_manager.revert()
    path = fit_manager.candidate.folder / PROFILE
    myoexo.load_profile(path).changed(mvc=(1.0,) * 4).save(path)
    fit_manager.accept()
    fit_manager.revert()
    first, second, third = (path.read_text() for path in given)
    assert first == third != second


def test_a_profile_that_the_robot_refuses_is_not_counted_as_accepted(wearer):
    def refuse(path):
        raise MyoexoError("the arm is active")

    with pytest.raises(MyoexoError, match="the arm is active"):
        FitManager(wearer, refuse).accept()
    assert wearer.accepted() == []


def test_a_poor_score_on_held_out_trials_blocks_accept_unless_overridden(wearer):
    swap_arm_leads(wearer.session.paths("validation"))
    fit_here(wearer, "linear")
    given = []
    fit_manager = FitManager(wearer, given.append)
    with pytest.raises(MyoexoError, match=r"poorly .* accept_anyway"):
        fit_manager.accept()
    assert given == []
    fit_manager.accept(even_if_poor=True)
    assert len(given) == 1


def test_a_failed_or_cancelled_fit_leaves_every_file_and_the_candidate_as_they_were(wearer):
    fit_manager = FitManager(wearer, lambda path: None)
    fit_manager.accept()
    wearer.session.paths("training")[0].write_text("time,emg_biceps\n")
    before, candidate = contents(wearer.folder), fit_manager.candidate
    fit_manager.start("genetic", 0.0)
    fit_manager.cancel()
    fit_manager.start("linear", 0.0)
    message = poll_until(fit_manager)
    assert message.startswith("the linear fit failed") and wearer.session.paths("training")[0].name in message
    assert contents(wearer.folder) == before and fit_manager.candidate == candidate
    assert len(list((wearer.session.folder / "fits").iterdir())) == 1
    assert workers() == []


def test_one_worker_loads_ahead_and_each_of_its_fits_is_as_if_it_were_the_first(wearer):
    fit_manager = FitManager(wearer, lambda path: None)
    assert workers() == []
    fit_manager.prepare()
    (worker,) = workers()
    assert worker.nice() == min(psutil.Process().nice() + 10, 19) and not fit_manager.running
    fit_manager.cancel()  # of a recording
    for method in ("motion", "linear"):
        fit_manager.start(method, 0.0)
        assert f"the {method} fit is done" in poll_until(fit_manager)
        theirs, ours = fit_manager.candidate, fit_here(wearer, method)
        for name in (PROFILE, TRACES, RESULT, REPORT):
            assert (theirs.folder / name).read_text() == (ours.folder / name).read_text()
        assert theirs.result.is_poor == (method == "linear")
        swap_arm_leads(wearer.session.paths("validation"))
    assert workers() == [worker]
    fit_manager.accept(even_if_poor=True)
    assert workers() == []


def test_a_dead_worker_is_replaced_and_one_that_dies_over_the_report_leaves_no_fit(wearer):
    fit_manager = FitManager(wearer, lambda path: None)
    before, candidate = contents(wearer.folder), fit_manager.candidate
    fit_manager.prepare()
    workers()[0].kill()
    while workers():
        time.sleep(0.005)
    fit_manager.start("linear", 0.0)
    assert poll_until(fit_manager, lambda: fit_manager.scored) == ""
    assert (fit_manager.scored / EARLY_RESULT).exists() and fit_manager.candidate == candidate
    workers()[0].kill()  # it is loading Matplotlib
    assert poll_until(fit_manager) == "the linear fit failed: its process ended with status -9"
    assert (contents(wearer.folder), fit_manager.candidate, fit_manager.scored) == (before, candidate, None)


def test_a_worker_that_cannot_start_spoils_no_recording_and_refuses_the_fit(wearer, monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "missing"))
    fit_manager = FitManager(wearer, lambda path: None)
    fit_manager.prepare()
    with pytest.raises(MyoexoError, match="cannot start a process for the fit: No such file"):
        fit_manager.start("linear", 0.0)
    assert len(list((wearer.session.folder / "fits").iterdir())) == 1 and not fit_manager.running


def test_a_trial_is_read_again_only_if_its_file_has_changed(wearer):
    reader, session = TrialReader(), wearer.session
    before = reader.read(session).training
    swap_arm_leads(session.paths("training")[:1])
    after = reader.read(session).training
    assert [new is old for new, old in zip(after, before, strict=True)] == [False, True, True, True]
    assert after[0].columns["emg_biceps"].tolist() == before[0].columns["emg_triceps"].tolist()
    session.paths("training")[1].unlink()
    with pytest.raises(MyoexoError, match=session.paths("training")[1].name):
        reader.read(session)


def test_quick_recalibration_finds_the_new_electrode_gains(wearer):
    FitManager(wearer, lambda path: None).accept()
    earlier = myoexo.load_profile(wearer.earlier_profile())
    with ClosedLoop(
        Wearer(WearerSettings(seed=3, electrode_gains=(2.0, 1.0, 0.5, 1.0)), visit=1), None
    ) as loop:
        runner = runner_for(loop, wearer.store.folder, **SHORT)
        record(runner, loop, "record_quick")
    with pytest.raises(MyoexoError, match="call fit_quick"):
        fit_here(runner.wearer, "genetic")
    fit = fit_here(runner.wearer, "quick")
    mvc = myoexo.load_profile(fit.folder / PROFILE).mvc
    assert (mvc[0] / earlier.mvc[0], mvc[2] / earlier.mvc[2]) == pytest.approx((2.0, 0.5), rel=0.2)
    assert min(score.r2 for score in fit.result.scores.values()) > 0.8
