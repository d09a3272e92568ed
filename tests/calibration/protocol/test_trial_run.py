import pytest

from myoexo import MyoexoError
from myoexo.calibration.protocol.plan import Trial
from myoexo.calibration.protocol.settings import ProtocolSettings
from myoexo.calibration.protocol.trial_run import TrialRun

POSE = (0.3, 1.2)
UP = Trial(role="training", direction="up", pose=POSE, pose_number=1)


def entries(run, cursor, angles=lambda time: POSE, duration=60):
    """When each phase, and then the outcome, first appears."""
    seen = {}
    for tick in range(duration * 100):
        run.update(tick / 100, angles(tick / 100), cursor(tick / 100))
        seen.setdefault(run.phase if run.outcome == "pending" else run.outcome, tick / 100)
        if run.outcome != "pending":
            break
    return seen


def started(at_pose=True, **settings):
    return TrialRun(UP, ProtocolSettings(**settings), 0.0, at_pose=at_pose)


def test_two_seconds_of_rest_then_a_fifth_of_a_second_on_the_target():
    seen = entries(started(), lambda time: (1.9, 15.0) if 3 <= time < 4 else (0.0, 0.0))
    assert seen == pytest.approx({"rest": 0, "reach": 2, "return": 3.2, "done": 4.2}, abs=0.021)


def test_a_twitch_restarts_the_rest():
    seen = entries(started(), lambda time: (2.1, 0.0) if 1.4 < time <= 1.5 else (0.0, 0.0))
    assert seen["reach"] == pytest.approx(3.5, abs=0.011)


@pytest.mark.parametrize(
    "cursor",
    [
        lambda time: (0.0, 12.9) if 2.5 < time < 12 else (0.0, 0.0),
        lambda time: (0.0, 15.0) if 2.5 < time < 12 and time % 1 < 0.15 else (0.0, 0.0),
        lambda time: (15.0, 0.0) if 2.5 < time < 12 else (0.0, 0.0),
    ],
    ids=["too weak", "too brief", "wrong way"],
)
def test_a_missed_target_times_out(cursor):
    assert entries(started(), cursor)["timed_out"] == pytest.approx(2 + 10.2 + 0.2, abs=0.05)


def test_a_wearer_who_cannot_carry_the_arm_is_still_shown_the_target():
    assert list(entries(started(), lambda time: (0.0, -9.0))) == ["rest", "reach", "return", "timed_out"]


def test_the_rest_begins_only_once_the_robot_stands_at_the_pose():
    seen = entries(started(False), lambda time: (0.0, 0.0), lambda time: (min(0.1 * time, 0.3), 1.2))
    assert seen["rest"] == pytest.approx(3.5, abs=0.11)


def test_a_blocked_move_is_an_error():
    with pytest.raises(MyoexoError, match="did not reach pose 1"):
        entries(started(False), lambda time: (0.0, 0.0), lambda time: (0.0, 1.2))


def test_no_goal_is_given_until_the_move_is_confirmed():
    run = started(False, confirm_moves=True)
    assert list(entries(run, lambda time: (0.0, 0.0))) == ["confirm"]
    assert run.pose_goal is None
    run.confirm_move(60.0)
    assert run.pose_goal == POSE
    with pytest.raises(MyoexoError, match="no move is waiting"):
        run.confirm_move(60.0)
