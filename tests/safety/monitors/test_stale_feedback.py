import pytest
from support.observations import DEFAULTS, observed
from support.robots import robot

from myoexo.safety.gate import State
from myoexo.safety.inputs.stream import InputMonitor
from myoexo.safety.monitors.stale_feedback import StaleFeedbackMonitor


class Loop:
    def __init__(self, state=State.ACTIVE, stale_after=0.1):
        self.joints = InputMonitor("joint state")
        self.monitor = StaleFeedbackMonitor(self.joints)
        self._seen = observed(robot(), state=state, settings=DEFAULTS.changed(stale_after=stale_after))

    def tick(self, now, age=None):
        """A joint state arrives with the tick if its `age` is given."""
        if age is not None:
            self.joints.accept(now, now, (), age)
        self._seen.now = now
        return self.monitor.check(self._seen)


@pytest.mark.parametrize(("stale_after", "oldest"), [(0.1, 0.05), (1.0, 0.05), (0.02, 0.02)])
def test_only_young_angles_are_fed_back(stale_after, oldest):
    for age, is_fresh in ((oldest, True), (oldest + 0.001, False)):
        loop = Loop(stale_after=stale_after)
        assert not (loop.monitor.is_fresh or loop.monitor.has_stalled)
        loop.tick(0.0, age)
        assert loop.monitor.is_fresh is is_fresh


@pytest.mark.parametrize("state", [state for state in State if state != "starting"])
def test_joint_states_that_stop_are_a_fault_after_100_ms(state):
    loop = Loop(state)
    assert loop.tick(0.0, age=0.0) is loop.tick(0.04) is loop.tick(0.1) is None
    assert loop.tick(0.101) == ("stale", "stale joint state: 101 ms old")
    assert loop.tick(0.11, age=0.0) is None and loop.monitor.is_fresh


def test_joint_states_that_stay_too_late_for_feedback_are_a_fault_as_well():
    loop = Loop(stale_after=0.125)
    assert loop.tick(8.0, age=0.0) is loop.tick(8.06, age=0.06) is loop.tick(8.125, age=0.06) is None
    assert loop.tick(8.126, age=0.06) == ("stale", "stale joint state: 60 ms old")


def test_a_robot_that_is_not_there_yet_is_no_fault():
    starting, stopped = Loop(State.STARTING), Loop(State.FAULT)
    assert starting.tick(0.0, age=5.0) is None and not starting.monitor.is_fresh
    assert stopped.tick(0.0) is None and not stopped.monitor.is_fresh


@pytest.mark.parametrize("state", State)
def test_a_stall_is_a_fault_if_the_arm_may_move_and_its_tick_feeds_nothing_back(state):
    loop, moves = Loop(state), state in ("active", "calibrating", "lowering")
    assert loop.tick(0.0, age=0.0) is loop.tick(0.1, age=0.0) is None and not loop.monitor.has_stalled
    fault = loop.tick(0.201, age=0.0)
    assert fault == (("stale", "the position controller stalled for 101 ms") if moves else None)
    assert loop.monitor.has_stalled and not loop.monitor.is_fresh
    assert loop.tick(0.205, age=0.0) is None and loop.monitor.is_fresh and not loop.monitor.has_stalled


def test_a_stall_is_measured_in_milliseconds():
    loop = Loop()
    loop.tick(1.0, age=0.0)
    assert loop.tick(3.0).cause.endswith(" 2000 ms")


def test_after_a_stall_the_joint_states_are_judged_at_the_next_tick():
    for age, is_stale in ((0.06, False), (None, True)):
        loop = Loop(State.HOLDING)
        assert loop.tick(0.0, age=0.0) is loop.tick(1.0) is None
        assert bool(loop.tick(1.005, age)) is is_stale
