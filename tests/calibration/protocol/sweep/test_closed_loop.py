"""A simulated wearer with six electrodes does the sweep in the closed loop, and the fit is put to use."""

import shutil

import numpy as np
import pytest
from support.protocol import push_test_in, record, runner_for

import myoexo
from myoexo import MyoexoError
from myoexo.calibration.protocol.fit_manager import FitJob, FitManager
from myoexo.calibration.protocol.fit_session import fit_session
from myoexo.calibration.protocol.selected_wearer import SelectedWearer
from myoexo.calibration.protocol.store import PROFILE
from myoexo.progress import no_progress
from myoexo.recordings.writing import write_recording
from myoexo.sim.loop import ClosedLoop
from myoexo.sim.reaching import log_reaching
from myoexo.sim.reaching_log import score_reaching
from myoexo.sim.wearer import Wearer, WearerSettings

RANGES = {"shoulder": (-0.5, 2.2), "elbow": (0.0, 2.3)}
WEARER = WearerSettings(seed=3, rate=600.0, further_electrodes=("brachialis", "triceps_lateral"))


def fit_here(wearer, method):
    fit_session(FitJob.create(wearer, method, 0.0), lambda _, report: report.touch(), no_progress)
    return wearer.fits()[-1]


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    with ClosedLoop(Wearer(WEARER), None) as loop:
        runner = runner_for(loop, tmp_path_factory.mktemp("store"))
        record(runner, loop, "record_sweep")
        assert (loop.controller.fault, runner.message) == (None, "all trials are done") and loop.time < 103
    fit_here(runner.wearer, "motion")
    return runner.wearer


@pytest.fixture
def wearer(swept, tmp_path):
    shutil.copytree(swept.store.folder, tmp_path / "store")
    return SelectedWearer(swept.settings.changed(store=str(tmp_path / "store")), RANGES, 0.0)


@pytest.fixture
def profile(wearer):
    FitManager(wearer, lambda path: None).accept()
    return myoexo.load_profile(wearer.earlier_profile())


def test_the_fit_takes_every_electrode_and_beats_the_angles_alone(wearer, profile):
    (fit,) = wearer.fits()
    assert set(profile.channels) == set(Wearer(WEARER).channels) and not profile.mvc_measured
    assert not any(word in each for word in ("cuffs", "hardly", "support") for each in fit.result.warnings)
    assert set(fit.result.scores) == {"shoulder", "elbow"}
    for joint, score in fit.result.scores.items():
        assert score.r2 > 0.8 and fit.result.baseline[joint].r2 < 0.5


def test_the_accepted_profile_passes_a_push_test_and_reaches_raised_targets(profile):
    with ClosedLoop(Wearer(WEARER, visit=1), profile) as loop:
        loop.run(1.0)
        assert push_test_in(loop, profile, slice(None)).status.verdict.finding == "sound"
        loop.worn.targets.workspace = ((0.9, 1.75), (0.55, 1.9))
        loop.cue = None
        loop.start()
        log = log_reaching(loop, 2).log
    assert (score_reaching(log).reached, log.fault) == (2, "")


def test_quick_recalibration_is_a_short_sweep_and_finds_a_changed_gain(wearer, profile):
    with ClosedLoop(Wearer(WEARER.changed(electrode_gains=(1.0, 1.0, 0.5, 1.0)), visit=1), None) as loop:
        runner = runner_for(loop, wearer.store.folder, baseline_time=1.0)
        record(runner, loop, "record_quick")
    assert [trial.part for trial in runner.wearer.session.trials] == ["", "effort4", "check"]
    fit = fit_here(runner.wearer, "quick")
    mended, index = myoexo.load_profile(fit.folder / PROFILE), profile.channels.index("deltoid_anterior")
    assert mended.mvc[index] / profile.mvc[index] == pytest.approx(0.5, rel=0.15)
    assert mended.region == profile.region and not fit.result.is_poor


def test_a_poor_sweep_is_warned_of_and_a_fit_that_angles_alone_match_needs_the_override(wearer):
    for trial in wearer.session.trials[3:6]:
        wearer.session.finish(trial, "skipped")
    for path in wearer.session.paths("training") + wearer.session.paths("validation"):
        (recording,) = myoexo.read_recordings([path])
        shoulder, elbow = recording.signals("angle", ["shoulder", "elbow"]).T
        recording.columns["torque_elbow"][:] = -3 * np.sin(shoulder + elbow)
        write_recording(path, recording)
    sweep = wearer.session.index.sweep
    unfelt = sweep.limp.changed(factors=(0.3 * np.array(sweep.limp.factors)).tolist())
    strength = sweep.strength.changed(best=((2.0, 4.0), (5.0, 0.4)))
    wearer.session.set_trials(wearer.session.trials, sweep=sweep.changed(limp=unfelt, strength=strength))
    result = fit_here(wearer, "refined").result
    assert (
        "the cuffs carried the arm" in result.warnings[-3]
        and "assist with weight support" in result.warnings[-2]
        and "hardly extended the elbow" in result.warnings[-1]
    )
    assert result.scores["elbow"].r2 > 0.6 and "angles alone" in result.objection
    given = []
    with pytest.raises(MyoexoError, match=r"angles alone .* accept_anyway"):
        FitManager(wearer, given.append).accept()
    FitManager(wearer, given.append).accept(even_if_poor=True)
    assert len(given) == 1
