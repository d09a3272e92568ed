"""The protocol with the simulated wearer on a simulated clock, then fits on what it recorded. No ROS."""

import shutil
import time

import pytest
from support.protocol import SHORT, conductor_for, record

import myoexo
from myoexo import MyoexoError
from myoexo.calibration.protocol.fits import PROFILE, REPORT
from myoexo.calibration.protocol.sitting import Sitting
from myoexo.calibration.protocol.wearers import Store, WearerRecord
from myoexo.progress import no_progress
from myoexo.sim.loop import ClosedLoop
from myoexo.sim.wearer import Wearer, WearerSettings
from myoexo_ros.calibration import fit_task
from myoexo_ros.calibration.fit_job import FitJob
from myoexo_ros.calibration.fitting import Fitting

RANGES = {"shoulder": (-0.5, 2.2), "elbow": (0.0, 2.3)}


def fit_here(sitting, method):
    fit_task.run(FitJob.create(sitting, method, 0.0), no_progress)
    return sitting.fits()[-1]


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def recorded(tmp_path_factory):
    store = tmp_path_factory.mktemp("store")
    Store(store).save(WearerRecord(name="default", range_of_motion={"elbow": (0.3, 2.0)}))
    with ClosedLoop(Wearer(WearerSettings(seed=3)), None) as loop:
        conductor = conductor_for(loop, store, **SHORT)
        record(conductor, loop, "record_mvc")
        record(conductor, loop, "record_protocol")
        assert loop.controller.fault is None
    fit_here(conductor.sitting, "linear")
    return conductor.sitting


@pytest.fixture
def sitting(recorded, tmp_path):
    shutil.copytree(recorded.store.folder, tmp_path / "store")
    return Sitting(recorded.settings.changed(store=str(tmp_path / "store")), RANGES, 0.0)


def test_the_wearer_reaches_every_target_and_the_fit_predicts_held_out_trials(sitting):
    assert [trial.outcome for trial in sitting.session.trials] == ["done"] * 13
    (fit,) = sitting.fits()
    assert min(score.r2 for score in fit.result.scores.values()) > 0.8
    assert "R²" in (fit.folder / REPORT).read_text()


def test_a_protocol_without_its_downward_push_is_warned_of(sitting):
    assert not any("downward" in warning for warning in sitting.fits()[0].result.warnings)
    for trial in sitting.session.trials:
        if trial.pose and trial.direction == "down":
            sitting.session.finish(trial, "skipped")
    warnings = " ".join(fit_here(sitting, "linear").result.warnings)
    assert "2 of 13 trials were skipped" in warnings and "no push downward" in warnings


def test_accept_adds_the_range_of_motion_and_revert_brings_the_previous_profile_back(sitting):
    given = []
    fitting = Fitting(sitting, given.append)
    fitting.accept()
    assert myoexo.load_profile(given[0]).range_of_motion == {"elbow": (0.3, 2.0)}
    with pytest.raises(MyoexoError, match="no calibration before"):
        fitting.revert()
    path = fitting.candidate.folder / PROFILE
    myoexo.load_profile(path).changed(mvc=(1.0,) * 4).save(path)
    fitting.accept()
    fitting.revert()
    first, second, third = (path.read_text() for path in given)
    assert first == third != second


def test_a_profile_that_the_robot_refuses_is_not_counted_as_accepted(sitting):
    def refuse(path):
        raise MyoexoError("the arm is active")

    with pytest.raises(MyoexoError, match="the arm is active"):
        Fitting(sitting, refuse).accept()
    assert sitting.accepted() == []


def test_a_poor_score_on_held_out_trials_blocks_accept_unless_overridden(sitting):
    for path in sitting.session.paths("validation"):
        path.write_text(path.read_text().replace("emg_biceps,emg_triceps", "emg_triceps,emg_biceps"))
    fit_here(sitting, "linear")
    given = []
    fitting = Fitting(sitting, given.append)
    with pytest.raises(MyoexoError, match=r"poorly .* accept_anyway"):
        fitting.accept()
    assert given == []
    fitting.accept(even_if_poor=True)
    assert len(given) == 1


def test_a_failed_or_cancelled_fit_leaves_every_file_and_the_candidate_as_they_were(sitting):
    fitting = Fitting(sitting, lambda path: None)
    fitting.accept()
    sitting.session.paths("training")[0].write_text("time,emg_biceps\n")
    before, candidate = contents(sitting.folder), fitting.candidate
    fitting.start("genetic")
    fitting.cancel()
    fitting.start("linear")
    while not (message := fitting.poll()):
        time.sleep(0.05)
    assert (
        message.startswith("the linear fit failed") and sitting.session.paths("training")[0].name in message
    )
    assert contents(sitting.folder) == before and fitting.candidate == candidate
    assert len(list((sitting.session.folder / "fits").iterdir())) == 1


def test_quick_recalibration_finds_the_new_electrode_gains(sitting):
    Fitting(sitting, lambda path: None).accept()
    earlier = myoexo.load_profile(sitting.earlier_profile())
    with ClosedLoop(
        Wearer(WearerSettings(seed=3, electrode_gains=(2.0, 1.0, 0.5, 1.0)), visit=1), None
    ) as loop:
        conductor = conductor_for(loop, sitting.store.folder, **SHORT)
        record(conductor, loop, "record_quick")
    with pytest.raises(MyoexoError, match="call fit_quick"):
        fit_here(conductor.sitting, "genetic")
    fit = fit_here(conductor.sitting, "quick")
    mvc = myoexo.load_profile(fit.folder / PROFILE).mvc
    assert (mvc[0] / earlier.mvc[0], mvc[2] / earlier.mvc[2]) == pytest.approx((2.0, 0.5), rel=0.2)
    assert min(score.r2 for score in fit.result.scores.values()) > 0.8
