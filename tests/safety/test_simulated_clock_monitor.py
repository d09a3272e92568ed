import pytest
from hypothesis import given
from hypothesis import strategies as st

from myoexo.safety.simulated_clock_monitor import SimulatedClockMonitor


def running(clock=50.0):
    monitor = SimulatedClockMonitor(stale_after=0.1)
    monitor.follow(clock - 0.01, 0.0)
    monitor.follow(clock, 0.0)
    return monitor


@given(st.lists(st.tuples(st.floats(0.001, 0.05), st.floats(0, 100), st.floats(-0.05, 0.05)), max_size=50))
def test_a_simulator_is_accepted_at_any_pace_and_through_any_pause(steps):
    monitor, clock, wall = running(), 50.0, 0.0
    for step, real_time, lead in steps:
        clock, wall = clock + step, wall + real_time
        assert monitor.follow(clock, wall)
        assert monitor.accepts(clock + lead, wall)
        assert (monitor.problem, monitor.standstill(wall)) == ("", "")


def test_nothing_is_accepted_until_the_clock_has_run():
    monitor = SimulatedClockMonitor(stale_after=0.1)
    assert not monitor.accepts(0.0, 0.0) and "no simulated clock" in monitor.standstill(0.0)
    for wall in (1.0, 2.0):
        monitor.follow(50.0, wall)
        assert not monitor.accepts(50.0, wall) and "stands still" in monitor.standstill(wall)


@pytest.mark.parametrize("first_stamp", [1.8e9, 50.2, 40.0, 0.0])
def test_a_robot_on_another_clock_or_none_is_never_accepted(first_stamp):
    monitor = running()
    stamps = [first_stamp and first_stamp + 0.01 * n for n in range(3)]
    assert not any(monitor.accepts(stamp, 0.0) for stamp in stamps)
    assert "not stamped by the simulated clock" in monitor.problem


@pytest.mark.parametrize("stamps_go_on", [True, False])
def test_a_robot_that_outlives_the_clock_is_found_about_as_soon_as_a_stale_input(stamps_go_on):
    monitor = running()
    walls = [0.02 * n for n in range(50)]
    found = next(w for w in walls if not monitor.accepts(50.0 + w * stamps_go_on, w) and monitor.problem)
    assert 0.1 < found < 0.17
    assert "without use_sim_time" in monitor.problem


def test_a_clock_that_is_set_back_is_told_once():
    monitor = running()
    assert [monitor.follow(clock, 0.0) for clock in (50.0, 0.5, 0.6)] == [True, False, True]
