import pytest
from hypothesis import given
from hypothesis import strategies as st

from myoexo_ros.realtime.clock import RemoteClock
from myoexo_ros.realtime.tick_statistics import TickStatistics

DELAYS = st.floats(0, 0.5)


def exchange(clock, time, their_clock, there, back):
    clock.observe(time, their_clock(time + there), time + there + back)
    return time + there + back


@given(
    offset=st.floats(-1e6, 1e6),
    drift=st.floats(-5e-4, 5e-4),
    trips=st.lists(st.tuples(DELAYS, DELAYS), min_size=1, max_size=20),
    silence=st.floats(0, 600),
    age=DELAYS,
)
def test_an_age_is_never_too_low_whatever_the_clocks_and_the_link(offset, drift, trips, silence, age):
    def their_clock(time):
        return offset + time * (1 + drift)

    clock, time = RemoteClock(), 0.0
    for there, back in trips:
        time = exchange(clock, time + 0.25, their_clock, there, back)
    time += silence
    assert time - clock.local(their_clock(time - age), time) >= age - 1e-3


@pytest.mark.parametrize("offset", [0, 3600, -86400])
def test_one_quick_answer_outweighs_slow_ones(offset):
    clock, time = RemoteClock(), 0.0
    for there in (0.3, 0.001, 0.2, 0.4):
        time = exchange(clock, time + 0.25, lambda time: time + offset, there, 0.001)
    assert time - clock.local(time - 0.02 + offset, time) == pytest.approx(0.022, abs=0.002)


@pytest.mark.parametrize("step", [50, -50])
def test_a_restart_on_another_clock_is_followed_at_the_next_answer(step):
    clock = RemoteClock()
    exchange(clock, 0.0, lambda time: time, 0.001, 0.001)
    time = exchange(clock, 5.0, lambda time: time + step, 0.001, 0.001)
    assert time - clock.local(time - 0.2 + step, time) == pytest.approx(0.201)


def test_a_tick_is_late_a_period_after_it_was_due():
    statistics = TickStatistics(100)
    statistics.report(0.0)
    for time in (0.0, 0.01, 0.029, 0.05, 0.06):
        statistics.tick(time)
    assert statistics.report(0.1) == pytest.approx(
        {"rate": 50, "ticks": 5, "late_ticks": 1, "longest_gap": 0.021}
    )
