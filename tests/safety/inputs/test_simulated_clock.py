import pytest
from hypothesis import given
from hypothesis import strategies as st

from myoexo.safety.inputs.simulated_clock import EmgSurplusMonitor, SimulatedClockMonitor

WALLS = [0.02 * n for n in range(1, 200)]


def running(timeout=1.0):
    monitor = SimulatedClockMonitor(stale_after=0.1, timeout=timeout)
    monitor.follow(49.99, 0.0)
    monitor.follow(50.0, 0.0)
    return monitor


@given(st.lists(st.tuples(st.floats(0.001, 0.05), st.floats(0, 100)), max_size=50), st.floats(-0.05, 0.05))
def test_our_own_simulator_is_accepted_at_any_pace_and_through_any_pause(steps, lead):
    monitor, clock, wall = running(timeout=None), 50.0, 0.0
    for step, pause in steps:
        assert monitor.follow(clock, wall := wall + pause) == ""
        assert monitor.follow(clock := clock + step, wall) == monitor.problem(wall) == ""
        assert monitor.accepts(clock + lead, wall)


@pytest.mark.parametrize(
    ("factor", "stops"), [(3, False), (0.99, False), (0.12, False), (0.08, True), (0, True)]
)
def test_on_an_outside_clock_no_input_is_stale_for_longer_than_the_timeout(factor, stops):
    monitor = running()
    stopped = [wall for wall in WALLS if monitor.follow(50.0 + factor * wall, wall)]
    assert stopped[:1] == ([pytest.approx(1.02)] if stops else [])


def test_nothing_is_accepted_until_the_clock_has_run():
    monitor = SimulatedClockMonitor(stale_after=0.1, timeout=1.0)
    assert not monitor.accepts(0.0, 0.0) and "no simulated clock" in monitor.problem(0.0)
    for wall in (1.0, 1.1):
        monitor.follow(50.0, wall)
        assert not monitor.accepts(50.0, wall) and "stands still" in monitor.problem(wall)


@pytest.mark.parametrize("first_stamp", [1.8e9, 50.2, 40.0, 0.0])
def test_a_robot_on_another_clock_or_none_is_never_accepted(first_stamp):
    monitor = running()
    for wall in WALLS:
        monitor.follow(50.0 + wall, wall)
        assert not monitor.accepts(first_stamp and first_stamp + wall, wall)
    assert "does not stamp by the simulated clock" in monitor.real_robot


@pytest.mark.parametrize(("first_stamp", "stamps_go_on"), [(50.0, True), (49.1, True), (50.0, False)])
def test_a_robot_that_outlives_the_clock_is_found_soon_and_for_good(first_stamp, stamps_go_on):
    monitor = running()
    stamps = {wall: first_stamp + wall * stamps_go_on for wall in WALLS}
    found = next(wall for wall in WALLS if not monitor.accepts(stamps[wall], wall) and monitor.real_robot)
    assert 0.1 < found < 0.3
    monitor.follow(60.0, 1.0)
    assert not monitor.accepts(60.0, 1.0) and "without use_sim_time" in monitor.problem(1.0)


def test_a_world_reset_is_told_once_and_its_stragglers_are_no_real_robot():
    monitor = running()
    assert "set back" in monitor.follow(0.5, 0.0)
    assert not any(monitor.accepts(50.0 + n / 1000, n / 1000) for n in range(10))
    assert monitor.follow(0.6, 0.1) == "" and monitor.accepts(0.6, 0.1)


@pytest.mark.parametrize(("factor", "within"), [(0, 0.52), (0.3, 0.75), (0.8, 3.2), (0.97, None), (2, None)])
def test_an_amplifier_that_keeps_real_time_shows_beside_a_slow_clock(factor, within):
    monitor = EmgSurplusMonitor()
    found = [wall for wall in WALLS if monitor.problem(50.0 + factor * wall, 0.02)]
    assert 0.5 < found[0] <= within + 0.03 if within else not found


def test_a_simulators_emg_may_come_in_bursts():
    monitor = EmgSurplusMonitor()
    assert not any(monitor.problem(50.0 + 0.4 * (n // 20), 0.02) for n in range(1000))
