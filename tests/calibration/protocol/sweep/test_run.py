"""A sweep in the runner, with an ideal robot and wearer."""

import json
import math

import numpy as np
import pytest
from support.protocol import Rehearsal

from myoexo import MyoexoError
from myoexo.calibration.protocol.current_status import current_status
from myoexo.calibration.protocol.fit_manager import FitJob, FitManager
from myoexo.calibration.protocol.store import SessionIndex, Store, WearerRecord


def status_of(rehearsal):
    return current_status(rehearsal.runner, FitManager(rehearsal.runner.wearer, print), rehearsal.now)


def wait(rehearsal, seconds):
    end = rehearsal.now + seconds
    return rehearsal.run(lambda: rehearsal.now >= end)


def in_phase(store, phase, **settings):
    rehearsal = Rehearsal(store, **settings).command("record_sweep")
    return wait(rehearsal.run(lambda: rehearsal.phase == phase), 2.0)


def test_it_runs_unattended_inside_the_wearers_range_and_validates_on_its_own_part(tmp_path):
    Store(tmp_path).save(WearerRecord(name="default", range_of_motion={"shoulder": (0.2, 1.3)}))
    rehearsal, goals, progress = Rehearsal(tmp_path), [], []
    assert status_of(rehearsal).sweep.range["shoulder"] == pytest.approx((0.32, 1.18))
    rehearsal.command("record_sweep")
    while rehearsal.runner.is_recording:
        rehearsal.step()
        goals += [rehearsal.runner.pose_goal] * bool(rehearsal.runner.pose_goal)
        progress.append(status_of(rehearsal).progress)
    assert (np.min(goals, axis=0)[0], np.max(goals, axis=0)[0]) == pytest.approx((0.32, 1.18))
    assert np.abs(np.diff(goals, axis=0)).max() <= 0.5 * rehearsal.STEP
    assert progress == sorted(progress) and progress[-1] == 1 and status_of(rehearsal).sweep.is_complete
    session = rehearsal.session
    assert [path.stem for path in session.paths("validation")] == ["sweep_check"]
    assert len(session.paths("training")) == 5 and not session.paths("mvc")
    assert json.loads((session.folder / "session.json").read_text())["version"] == 3
    assert rehearsal.command("record_protocol").session.folder != session.folder


@pytest.mark.parametrize("settings", [{"confirm_moves": True}, {"is_simulated": False}])
def test_the_robot_waits_for_the_range_to_be_confirmed_and_again_after_a_pause(tmp_path, settings):
    rehearsal = in_phase(tmp_path, "confirm", **settings)
    for _ in range(2):
        assert wait(rehearsal, 5.0).phase == "confirm" and rehearsal.runner.pose_goal is None
        assert wait(rehearsal.command("next_pose"), 3.0).phase == "carry"
        rehearsal.command("pause").run().command("resume")


def stop(rehearsal):
    rehearsal.runner.robot_state = "fault"


@pytest.mark.parametrize(
    ("mishap", "seconds", "message"),
    [
        (stop, 0.1, "the robot was stopped"),
        (lambda rehearsal: setattr(rehearsal, "sends_emg", False), 0.6, "no EMG is arriving"),
        (lambda rehearsal: setattr(rehearsal, "moves", False), 3.0, "is it blocked"),
        (lambda rehearsal: setattr(rehearsal, "resistance", (0.0, 20.0)), 0.4, "the elbow resists"),
        (lambda rehearsal: setattr(rehearsal, "resistance", (-30.0, 0.0)), 0.4, "the shoulder resists"),
        (lambda rehearsal: rehearsal.gains.put(1, 0.0), 22.0, "triceps is flat"),
    ],
)
def test_a_mishap_hands_the_robot_back_and_says_why(tmp_path, mishap, seconds, message):
    rehearsal = in_phase(tmp_path, "carry")
    mishap(rehearsal)
    runner = wait(rehearsal, seconds + 0.01).runner
    assert runner.is_paused and message in runner.message
    assert not runner.wants_robot and runner.pose_goal is None and runner.cue.task == "idle"


@pytest.mark.parametrize(("seconds", "is_advised"), [(0.5, False), (4.5, True)])
def test_a_fault_with_the_elbow_nearly_straight_says_what_to_change(tmp_path, seconds, is_advised):
    rehearsal = wait(in_phase(tmp_path, "carry"), seconds)
    stop(rehearsal)
    assert ("narrow the elbow's range" in wait(rehearsal, 0.1).runner.message) == is_advised


def test_a_new_process_resumes_with_the_finished_parts_in_a_range_that_can_only_narrow(tmp_path):
    first = in_phase(tmp_path, "follow", sweep_elbow=(0.8, 1.8))
    for command in ("skip", "repeat"):
        with pytest.raises(MyoexoError, match="pause"):
            first.command(command)
    with pytest.raises(MyoexoError, match="call resume first"):
        FitJob.create(first.runner.wearer, "motion", 0.0)
    limp = first.session.paths("training")[0].read_bytes()
    Store(tmp_path).save(WearerRecord(name="default", range_of_motion={"shoulder": (0.0, 1.0)}))
    revived = Rehearsal(tmp_path, now=600.0)
    assert status_of(revived).sweep.range == {"shoulder": (0.12, 0.88), "elbow": (0.8, 1.8)}
    revived.command("resume").run(lambda: revived.phase)
    assert (revived.phase, revived.runner.run.trial.part) == ("move", "effort1")
    assert revived.runner.pose_goal == pytest.approx((0.88, 0.8))
    assert revived.run().outcomes() == ["done"] * 7
    assert revived.session.paths("training")[0].read_bytes() == limp


def test_the_goal_does_not_leap_after_a_stall(tmp_path):
    rehearsal = in_phase(tmp_path, "carry")
    before = rehearsal.runner.pose_goal
    rehearsal.now += 0.8
    rehearsal.step()
    assert 0 < math.dist(before, rehearsal.runner.pose_goal) < 0.08


def test_a_damaged_session_file_is_refused_with_its_cause(tmp_path):
    index = Rehearsal(tmp_path).command("record_sweep").session.index.model_dump(mode="json")
    for sweep, cause in (
        (None, "has no `sweep`"),
        (index["sweep"] | {"range": {"elbow": [0.5, 1.0]}}, "needs the shoulder and the elbow"),
        (index["sweep"] | {"limp": {"factors": [[1.0, 1.0]]}}, "limp.factors"),
    ):
        with pytest.raises(MyoexoError, match=cause):
            SessionIndex.parse(index | {"sweep": sweep})
