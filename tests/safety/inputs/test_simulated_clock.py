import pytest
from hypothesis import given
from hypothesis import strategies as st

from myoexo.safety.inputs.simulated_clock import EmgSurplusMonitor, SimulatedClockMonitor

WALLS = [0.02 * n for n in range(1, 200)]


def running(timeout=1.0, stale_after=0.1):
    monitor = SimulatedClockMonitor(stale_after, timeout=timeout)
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
    assert monitor.real_robot.startswith("the robot does not stamp by the simulated clock;")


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


def test_a_clock_may_begin_near_zero_but_zero_is_no_stamp():
    monitor = SimulatedClockMonitor(stale_after=0.1, timeout=1.0)
    monitor.follow(0.95, 0.0)
    monitor.follow(0.96, 0.0)
    assert monitor.problem(0.0) == monitor.real_robot == ""
    assert monitor.accepts(0.96, 0.0) and not monitor.accepts(0.0, 0.0)


def test_a_clock_has_not_run_until_it_has_made_a_full_step():
    monitor = SimulatedClockMonitor(stale_after=0.125, timeout=1.0)
    assert monitor.follow(0.01, 0.0) and monitor.follow(0.12, 0.0)
    assert monitor.follow(0.125, 0.0) == ""


def test_a_clock_that_is_set_back_has_made_a_step_and_has_still_run():
    monitor = running()
    monitor.follow(5.0, 0.9)
    assert monitor.problem(1.8) == "" and monitor.accepts(5.0, 1.8)


@pytest.mark.parametrize(
    ("timeout", "longest", "ending"), [(None, 2.0, ""), (0.5, 0.5, " or is too slow for graph.clock_timeout")]
)
def test_no_movement_starts_on_a_clock_that_stands(timeout, longest, ending):
    assert running(timeout).problem(longest) == ""
    assert running(timeout).problem(longest + 0.01) == f"the simulated clock stands still{ending}"


@pytest.mark.parametrize(("lead", "accepted"), [(-1.01, False), (-1, True), (0.125, True), (0.126, False)])
def test_a_stamp_may_be_a_second_late_or_a_little_early(lead, accepted):
    assert running(stale_after=0.125).accepts(50.0 + lead, 0.0) is accepted


@pytest.mark.parametrize(
    ("walls", "is_real"), [((5, 5, 5.126), True), ((5, 5, 5.125), False), ((5, 9), False)]
)
@pytest.mark.parametrize("sound_before", [False, True])
def test_a_real_robot_takes_three_suspect_stamps_in_a_row_and_some_time(walls, is_real, sound_before):
    monitor = running(stale_after=0.125)
    if sound_before:
        assert not monitor.accepts(1e9, 0.0) and monitor.accepts(50.0, 0.0)
    assert not any(monitor.accepts(1e9, wall) for wall in walls)
    assert bool(monitor.real_robot) is is_real


@pytest.mark.parametrize(("advance", "is_real"), [(0.125, False), (0.126, True)])
def test_stamps_may_run_on_a_little_while_the_clock_stands(advance, is_real):
    monitor = running(stale_after=0.125)
    for wall, stamp in enumerate([49.5, 49.5 + advance, 49.8, 49.9]):
        monitor.accepts(stamp, wall)
    assert monitor.real_robot.startswith("the robot runs on while the simulated clock stands;") is is_real


def test_the_first_sign_of_a_real_robot_is_the_one_told():
    monitor = running()
    for wall, stamp in enumerate([1e9] * 3 + [50.0] * 4):
        assert not monitor.accepts(stamp, wall)
    assert "does not stamp" in monitor.problem(7.0)


def test_a_clock_that_has_only_gone_back_has_not_run():
    monitor = SimulatedClockMonitor(stale_after=0.1, timeout=1.0)
    monitor.follow(50.0, 0.0)
    monitor.follow(5.0, 0.0)
    assert not monitor.accepts(5.0, 0.0)


@pytest.mark.parametrize(("factor", "within"), [(0, 0.52), (0.3, 0.75), (0.8, 3.2), (0.97, None), (2, None)])
def test_an_amplifier_that_keeps_real_time_shows_beside_a_slow_clock(factor, within):
    monitor = EmgSurplusMonitor()
    found = [wall for wall in WALLS if monitor.problem(50.0 + factor * wall, 0.02)]
    assert 0.5 < found[0] <= within + 0.03 if within else not found


def test_a_simulators_emg_may_come_in_bursts():
    monitor = EmgSurplusMonitor()
    assert not any(monitor.problem(50.0 + 0.4 * (n // 20), 0.02) for n in range(1000))


def test_half_a_second_of_surplus_is_allowed_and_a_clock_that_ran_ahead_gives_no_credit():
    monitor = EmgSurplusMonitor()
    assert monitor.problem(0.01, 0.01) == monitor.problem(50.0, 0.01) == monitor.problem(50.0, 0.5) == ""
    assert "EMG comes faster" in monitor.problem(50.0, 0.001)


@pytest.mark.parametrize(("step", "lasts"), [(0.047, True), (0.048, False), (-0.048, False)])
def test_however_long_the_surplus_grew_50_ms_of_the_clock_end_it(step, lasts):
    monitor = EmgSurplusMonitor()
    assert monitor.problem(50.0, 1000.0)
    assert bool(monitor.problem(50.0 + step, 0.0)) is lasts


def test_an_amplifier_may_run_five_percent_fast():
    assert EmgSurplusMonitor().problem(100.0, 105.4) == ""
    assert EmgSurplusMonitor().problem(100.0, 105.6)


def test_emg_before_any_clock_is_no_surplus():
    assert EmgSurplusMonitor().problem(0.0, 9.0) == ""
