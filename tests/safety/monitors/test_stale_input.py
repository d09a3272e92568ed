import pytest
from support.observations import DEFAULTS, observed
from support.robots import robot

from myoexo.safety.gate import State
from myoexo.safety.inputs.latest import LatestInputs
from myoexo.safety.monitors.stale_input import StaleInputMonitor

NAMES = {"emg": "EMG", "torque": "torque estimate", "reference": "reference", "force": "handle force"}
NEEDS = {State.ACTIVE: set(NAMES), State.CALIBRATING: {"force"}}
NO_GAPS = DEFAULTS.changed(longest_gap=0.0)


def found(old, age, settings=NO_GAPS, **changes):
    inputs = LatestInputs(robot())
    for stream in NAMES:
        getattr(inputs, stream).accept(5.0 - age * (stream == old), 1.0, ())
    return StaleInputMonitor(inputs).check(observed(robot(), now=5.0, settings=settings, **changes))


@pytest.mark.parametrize("state", State)
@pytest.mark.parametrize("old", NAMES)
def test_an_old_input_is_named_in_the_states_that_need_it(state, old):
    expected = ("stale", f"stale {NAMES[old]}: 101 ms old") if old in NEEDS.get(state, ()) else None
    assert found(old, 0.099, state=state) is None
    assert found(old, 0.101, state=state) == expected


def test_the_age_is_the_setting():
    settings = DEFAULTS.changed(stale_after=0.5)
    assert found("emg", 0.49, settings=settings) is None
    assert found("emg", 0.51, settings=settings)
