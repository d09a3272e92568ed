import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.robots import robot

from myoexo.safety.gate import State
from myoexo.safety.inputs.latest import LatestInputs
from myoexo.safety.limits import ControllerSettings
from myoexo.safety.monitors.interface import Observation
from myoexo.safety.monitors.stale_input import StaleInputMonitor

TICK = 1 / 256  # exact in binary
CHAIN = ("emg", "torque", "reference")


class Link:
    """Every input arrives at each tick, but for those that are silent."""

    def __init__(self, source="emg", **settings):
        self.inputs = LatestInputs(robot())
        self.inputs.use(source)
        self.gaps, self._monitor = self.inputs.gaps, StaleInputMonitor(self.inputs)
        self.seen = Observation(ControllerSettings(**settings), State.ACTIVE, source, now=0.0)
        assert self.run(0.05) is None

    def run(self, seconds, silent=(), late=0.0):
        """The seconds until a fault, if one comes."""
        start = self.seen.now
        while self.seen.now - start < seconds:
            now = self.seen.now = self.seen.now + TICK
            for name in {*CHAIN, "force"} - {*silent}:
                getattr(self.inputs, name).accept(now, now, (), late * (name in CHAIN))
            if fault := self._monitor.check(self.seen):
                self.cause = fault.cause
                return now - start
        return None


@given(st.floats(0.0, 0.24))
def test_a_short_gap_is_no_fault_and_counts_if_it_would_have_been_one(length):
    link = Link()
    assert link.run(length, CHAIN) is None
    is_long = np.ceil(length / TICK) * TICK > 0.1
    assert link.gaps.is_open == is_long
    assert link.run(1.0) is None
    assert (link.gaps.is_open, link.gaps.count) == (False, is_long)


@pytest.mark.parametrize(("longest", "latched"), [(0.25, 0.25 + TICK), (0.5, 0.5 + TICK), (0.0, 26 * TICK)])
def test_a_long_gap_latches_and_names_the_emg(longest, latched):
    link = Link(longest_gap=longest)
    assert link.run(1.0, CHAIN) == latched and link.cause.startswith("stale EMG")
    assert link.gaps.count == (longest > 0)


@pytest.mark.parametrize("dead", [("torque", "reference"), ("reference",), ("force",)])
def test_a_dead_stage_behind_a_live_amplifier_gets_no_grace(dead):
    link = Link()
    assert link.run(1.0, dead) == 26 * TICK and link.gaps.count == 0


@pytest.mark.parametrize(("head_start", "is_gap"), [(0.015, True), (0.025, False)])
def test_the_stages_may_fall_silent_a_little_before_the_emg(head_start, is_gap):
    link = Link()
    link.run(head_start, CHAIN[1:])
    assert (link.run(0.15, CHAIN) is None) == is_gap


def test_the_gap_lasts_until_the_reference_is_back():
    link = Link()
    assert link.run(0.125, CHAIN) is None and link.run(0.0625, ["reference"]) is None and link.gaps.is_open
    assert link.run(1.0, ["reference"]) == 0.0625 + TICK and "stale reference" in link.cause


def test_other_inputs_and_flaws_are_not_excused_meanwhile():
    link = Link()
    assert link.run(0.2, [*CHAIN, "force"]) == 26 * TICK and "handle force" in link.cause
    link = Link()
    link.run(0.125, CHAIN)
    link.inputs.take_signal(link.seen.now, link.seen.now, "biceps is flat", 0.125)
    assert link.run(0.1, CHAIN) == TICK and link.cause == "biceps is flat"


def test_a_stream_that_stays_late_latches():
    link = Link()
    assert link.run(1.0, late=0.125) == pytest.approx(0.125, abs=2 * TICK)


def test_an_age_that_hovers_about_the_limit_is_one_gap_with_one_allowance():
    link, faults = Link(), []
    link.run(0.125, CHAIN)
    while not any(faults):
        faults += [link.run(0.03, late=0.09), link.run(0.01, late=0.11)]
    assert link.gaps.count == 1 and len(faults) < 10


@pytest.mark.parametrize(("between", "ridden"), [(0.125, 200), (0.0625, 29)])
def test_a_link_that_is_silent_more_than_half_the_time_latches(between, ridden):
    """Each round of the second owes 0.125 − 0.1875 / 2 s, and a gap is charged before it is repaid."""
    link = Link()
    link.run(5.0)  # which earns no credit
    for _ in range(200):
        if link.run(0.125, CHAIN) or link.run(between):
            break
    assert link.gaps.count == pytest.approx(ridden, abs=3 * (ridden < 200))


def test_with_both_only_the_emg_and_its_torque_are_excused_and_with_force_nothing():
    both = Link("both")
    assert both.run(0.2, ["emg", "torque"]) is None and both.gaps.count == 1
    assert Link("both").run(0.2, CHAIN) == 26 * TICK
    force = Link("force")
    assert force.run(1.0, ["emg", "torque"]) is None and force.gaps.count == 0


def test_gaps_count_only_during_assistance():
    link = Link()
    link.seen.state = State.HOLDING
    assert link.run(0.2, CHAIN) is None and (link.gaps.count, link.gaps.is_open) == (0, False)
    link.seen.state = State.ACTIVE
    assert link.run(0.05) is None and link.run(0.2, CHAIN) is None


def test_slow_ticks_renew_no_allowance():
    link = Link()
    monitor, faults = StaleInputMonitor(link.inputs), []
    for _ in range(5):
        link.seen.now += 0.0625
        link.inputs.force.accept(link.seen.now, link.seen.now, ())
        faults.append(bool(monitor.check(link.seen)))
    assert faults == [False] * 4 + [True] and link.gaps.count == 1


def test_emg_that_has_never_come_is_no_gap():
    inputs, settings = LatestInputs(robot()), ControllerSettings()
    assert not inputs.gaps.is_open
    inputs.reference.accept(1.0, 1.0, ())
    inputs.gaps.follow(1.125, inputs.fed_by_emg, settings)
    assert not inputs.gaps.is_open


def test_a_clock_that_is_set_back_keeps_no_gap_open():
    link = Link()
    link.run(0.125, CHAIN)
    link.gaps.follow(link.seen.now - 0.5, link.inputs.fed_by_emg, link.seen.settings)
    assert not link.gaps.is_open


def test_a_clock_that_is_set_back_between_gaps_runs_up_no_debt():
    link = Link()
    link.run(0.125, CHAIN)
    link.run(0.05)
    link.seen.now -= 10.0
    for name in (*CHAIN, "force"):
        getattr(link.inputs, name).forget_clock()
    link.run(0.05)
    assert link.run(0.125, CHAIN) is None and link.gaps.count == 2
