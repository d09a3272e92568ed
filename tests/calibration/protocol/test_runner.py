import contextlib
import tempfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.protocol import Rehearsal

from myoexo import MyoexoError
from myoexo.calibration.protocol.store import Store, WearerRecord


def files(rehearsal):
    return {path.name: path.read_bytes() for path in rehearsal.session.folder.glob("*.csv")}


def after_trials(store, count, **values):
    rehearsal = Rehearsal(store, **values).command("record_protocol")
    return rehearsal.run(lambda: rehearsal.outcomes().count("done") == count)


def test_contractions_and_targets_run_unattended_into_one_session(tmp_path):
    rehearsal = Rehearsal(tmp_path, pose_count=2).command("record_mvc").run().command("record_protocol").run()
    assert rehearsal.outcomes() == ["done"] * (1 + 4 + 16)
    assert [len(rehearsal.session.paths(role)) for role in ("mvc", "training", "validation")] == [4, 8, 8]
    assert len(files(rehearsal)) == 21
    assert rehearsal.runner.cue.task == "idle" and rehearsal.runner.robot_state == "holding"


def test_a_new_process_resumes_where_the_last_one_died(tmp_path):
    before = files(after_trials(tmp_path, 4))
    assert len(before) == 4
    revived = Rehearsal(tmp_path, now=600.0)
    assert revived.runner.is_paused
    revived.command("resume").run()
    assert revived.outcomes() == ["done"] * 9 and before.items() <= files(revived).items()


def test_stale_recordings_are_kept_but_not_added_to(tmp_path):
    old = after_trials(tmp_path, 3)
    next_day = Rehearsal(tmp_path, now=86400.0)
    with pytest.raises(MyoexoError, match="no recent protocol"):
        next_day.command("resume")
    assert next_day.command("record_protocol").session.folder != old.session.folder
    assert len(files(old)) == 3


def test_recording_the_targets_again_keeps_the_contractions_and_the_earlier_targets(tmp_path):
    rehearsal = Rehearsal(tmp_path).command("record_mvc").run().command("record_protocol").run()
    first, folder = files(rehearsal), rehearsal.session.folder
    rehearsal.command("record_protocol")
    assert files(rehearsal) == {name: data for name, data in first.items() if not name.startswith("pose")}
    assert len(list(folder.glob("*.csv"))) == 13


def test_resuming_keeps_to_a_range_that_was_narrowed_meanwhile(tmp_path):
    assert after_trials(tmp_path, 2).angles[1] == 1.4
    Store(tmp_path).save(WearerRecord(name="default", range_of_motion={"elbow": (0.2, 1.0)}))
    assert Rehearsal(tmp_path).command("resume").run().angles[1] == pytest.approx(0.88)


def test_skip_and_timeout(tmp_path):
    rehearsal = after_trials(tmp_path, 2, trial_timeout=0.5).command("skip")
    rehearsal.pushes = False
    assert rehearsal.run().outcomes() == ["done", "done", "skipped"] + ["timed_out"] * 6
    assert len(files(rehearsal)) == 8


def test_a_repeat_replaces_its_recording_only_once_it_is_complete(tmp_path):
    rehearsal = after_trials(tmp_path, 9).run()
    before, last = files(rehearsal), f"{rehearsal.session.trials[-1].name}.csv"
    rehearsal.command("repeat").run(lambda: rehearsal.phase == "reach").command("pause").run()
    assert files(rehearsal) == before
    rehearsal.command("repeat").run()
    assert [name for name, data in files(rehearsal).items() if data != before[name]] == [last]


@pytest.mark.parametrize(
    ("mishap", "cause"),
    [
        (lambda rehearsal: setattr(rehearsal, "sends_emg", False), "no EMG is arriving"),
        (lambda rehearsal: rehearsal.gains.put(1, 0.0), "triceps is flat"),
        (lambda rehearsal: rehearsal.gains.put(1, float("nan")), "not finite"),
        (lambda rehearsal: setattr(rehearsal.runner, "robot_state", "fault"), "robot was stopped"),
        (lambda rehearsal: rehearsal.session.path_of(rehearsal.session.next_trial).mkdir(), "cannot write"),
    ],
)
@pytest.mark.parametrize("finished", [0, 2])
def test_a_mishap_pauses_with_its_cause_and_costs_only_that_trial(tmp_path, mishap, cause, finished):
    rehearsal = after_trials(tmp_path, finished)
    rehearsal.step()
    mishap(rehearsal)
    rehearsal.run()
    assert rehearsal.runner.is_paused and cause in rehearsal.runner.message
    assert rehearsal.outcomes().count("done") == finished


@pytest.mark.parametrize(
    ("state", "command", "cause"),
    [
        ("active", "record_mvc", "disable it"),
        ("fault", "record_protocol", "reset it"),
        ("holding", "record_quick", "no earlier calibration"),
        ("holding", "skip", "no protocol is running"),
    ],
)
def test_a_refusal_says_why_and_writes_nothing(tmp_path, state, command, cause):
    rehearsal = Rehearsal(tmp_path)
    rehearsal.runner.robot_state = state
    with pytest.raises(MyoexoError, match=cause):
        rehearsal.command(command)
    assert not list(tmp_path.iterdir())


def test_a_missing_muscle_is_found_at_the_baseline(tmp_path):
    rehearsal = Rehearsal(tmp_path).command("record_mvc")
    rehearsal.channels = ("biceps", "triceps", "deltoid_anterior", "trapezius")
    assert "no channel deltoid_posterior" in rehearsal.run().runner.message
    assert set(rehearsal.outcomes()) == {"pending"}


def test_a_move_confirmed_before_the_streams_connect_stays_confirmed(tmp_path):
    rehearsal = Rehearsal(tmp_path, confirm_moves=True).command("record_protocol")
    rehearsal.run(lambda: rehearsal.phase == "confirm").command("pause").run()
    rehearsal.sends_emg = False
    rehearsal.command("resume").run(lambda: rehearsal.phase == "confirm").command("next_pose")
    for _ in range(20):
        rehearsal.step()
        assert rehearsal.phase == "move"
    rehearsal.sends_emg = True
    assert set(rehearsal.run().outcomes()) == {"done"}


COMMANDS = ["record_protocol", "resume", "repeat", "skip", "next_pose", "next_pose", "pause"]


@settings(max_examples=25)
@given(st.lists(st.tuples(st.sampled_from(COMMANDS), st.integers(0, 30)), min_size=8, max_size=20))
def test_whatever_is_asked_the_robot_gets_a_new_goal_only_from_a_tap(script):
    with tempfile.TemporaryDirectory() as store:
        rehearsal = Rehearsal(store, pose_count=3, confirm_moves=True).command("record_protocol")
        rehearsal.run(lambda: rehearsal.phase == "confirm")
        for _ in range(6):
            rehearsal.command("skip")
        allowed = None
        for command, steps in script:
            with contextlib.suppress(MyoexoError):
                rehearsal.command(command)
                allowed = {"next_pose": rehearsal.runner.pose_goal, "pause": None}.get(command, allowed)
            for _ in range(steps):
                assert rehearsal.runner.pose_goal in (None, allowed)
                rehearsal.step()
        recorded = {f"{trial.name}.csv" for trial in rehearsal.session.trials if trial.is_recorded}
        assert set(files(rehearsal)) == recorded
