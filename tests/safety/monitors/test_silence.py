import math

import pytest
from support.observations import DEFAULTS, observed
from support.robots import robot

from myoexo.safety.gate import State
from myoexo.safety.monitors.silence import SilenceMonitor


def found(monitor, now, **changes):
    return monitor.check(observed(robot(), now=now, **changes))


@pytest.fixture
def monitor():
    monitor = SilenceMonitor()
    monitor.beat(10.0, "the operator")
    return monitor


@pytest.mark.parametrize("state", [State.ACTIVE, State.CALIBRATING, State.LOWERING])
@pytest.mark.parametrize("late", [11.01, 8.99, math.nan])
def test_a_second_of_silence_is_told_once(monitor, state, late):
    assert found(monitor, 11.0, state=state) is None
    assert found(monitor, late, state=state) == ("silence", "the operator went silent")
    assert found(monitor, late, state=state) is None


@pytest.mark.parametrize("state", [State.STARTING, State.HOLDING, State.FAULT])
def test_who_leaves_while_the_arm_is_held_is_forgotten(monitor, state):
    assert found(monitor, 12.0, state=state) is None
    assert found(monitor, 12.1) is None


def test_one_supervisors_beats_do_not_speak_for_another(monitor):
    monitor.beat(10.0, "the calibration")
    monitor.beat(10.9, "the operator")
    assert found(monitor, 11.5).cause == "the calibration went silent"
    assert found(monitor, 11.5) is None


def test_signing_off_ends_ones_own_watch_only(monitor):
    monitor.sign_off("a stranger")
    monitor.beat(10.0, "the calibration")
    monitor.sign_off("the operator")
    assert found(monitor, 12.0).cause == "the calibration went silent"


def test_the_timeout_is_the_setting(monitor):
    settings = DEFAULTS.changed(heartbeat_timeout=3)
    assert found(monitor, 12.9, settings=settings) is None
    assert found(monitor, 13.1, settings=settings)
