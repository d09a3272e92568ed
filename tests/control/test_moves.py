import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.robots import robot

from myoexo.control.moves import Move
from myoexo.safety.limits import ControllerSettings

POSES = st.lists(st.integers(-50, 220).map(lambda angle: angle / 100), min_size=2, max_size=2)


@given(POSES, POSES)
def test_a_move_keeps_to_its_bounds_by_finite_differences(start, goal):
    move = Move((start, [0.0, 0.0], [0.0, 0.0]), goal, ControllerSettings())
    path = np.array([move.at(time)[0] for time in np.arange(0, move.duration + 0.1, 0.02)])
    assert path[0] == pytest.approx(start) and path[-1] == pytest.approx(goal)
    for order, bound in ((1, 0.5), (2, 1.0), (3, 4.0)):
        assert np.abs(np.diff(path, order, axis=0)).max() / 0.02**order < 1.001 * bound


def test_a_long_move_takes_the_time_of_the_closed_form():
    move = Move(([0.0], [0.0], [0.0]), [1.0], ControllerSettings())
    assert move.duration == pytest.approx(1.0 / 0.5 + 0.5 / 1.0 + 1.0 / 4.0)


@pytest.mark.parametrize("name", ["exoskeleton", "two_joint"])
def test_calibration_needs_no_emg_and_its_goal_may_be_repeated_or_changed(make_bench, name):
    bench = make_bench(robot(name))
    controller, bench.lost = bench.controller, {"emg", "torque", "reference"}
    controller.set_profile("no profile")
    assert controller.begin_calibration(bench.now) == ""
    paths = []
    for goal in [(1.0, 0.5)] * 6 + [(0.3, 1.0)] * 24:
        assert controller.move_to(bench.now, goal) == ""
        paths.append(bench.run(0.1))
    assert controller.state == "calibrating" and not controller.moving
    assert bench.angles == pytest.approx([0.3, 1.0], abs=0.005)
    assert np.abs(np.diff(np.vstack(paths)[::10], 2, axis=0)).max() / 0.05**2 < 2.0


def test_moves_are_refused_outside_calibration_and_outside_the_range(bench):
    controller = bench.controller
    assert "not calibrating" in controller.move_to(bench.now, (0.5, 1.0))
    controller.set_profile("", {"elbow": (0.5, 1.5)})
    controller.begin_calibration(bench.now)
    assert "elbow 115° is outside" in controller.move_to(bench.now, (0.5, 2.0))
    assert "outside" in controller.move_to(bench.now, (np.nan, 1.0))
    assert "already calibrating" in controller.enable(bench.now)
    assert not controller.moving


@pytest.mark.parametrize("how", ["ended", "silent"])
def test_a_move_stops_with_the_calibration_and_never_resumes(bench, how):
    controller = bench.controller
    controller.begin_calibration(bench.now)
    controller.move_to(bench.now, (2.0, 1.2))
    bench.lost = {"operator"} if how == "silent" else set()
    bench.run(0.95)
    assert controller.state == "calibrating"
    if how == "ended":
        controller.end_calibration()
    stopped = bench.run(0.4)[-1]
    assert controller.state == {"ended": "holding", "silent": "fault"}[how] and stopped[0] < 0.8
    controller.reset(bench.now)
    assert controller.begin_calibration(bench.now) == ""
    assert bench.run(0.4)[-1] == pytest.approx(stopped, abs=0.003)


def test_a_maximal_contraction_is_allowed_only_at_rest_and_only_while_it_is_asked_for(bench):
    controller = bench.controller
    assert "not calibrating" in controller.allow_maximal_force(bench.now)
    controller.begin_calibration(bench.now)
    controller.move_to(bench.now, (0.3, 1.3))
    assert "moving" in controller.allow_maximal_force(bench.now)
    bench.run(1.3)
    for force in np.linspace(0, 180, 30):
        assert controller.allow_maximal_force(bench.now) == ""
        bench.push = (0.0, 0.0, force)
        bench.run(0.01)
    bench.run(1.9)
    assert controller.state == "calibrating"
    bench.run(0.2)
    assert "180 N on the handle" in controller.fault.cause
