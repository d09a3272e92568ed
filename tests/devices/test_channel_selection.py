import numpy as np
import pytest

from myoexo.devices.channel_selection import select_channels
from myoexo.devices.device import Layout
from myoexo.devices.opening import open_source
from myoexo.devices.settings import SourceSettings
from myoexo.errors import MyoexoError


def choose(labels=("", "", ""), units=("V",) * 3, device_rate=1000.0, **settings):
    return select_channels(
        Layout(labels, device_rate, units), SourceSettings(channels=["biceps", "triceps"], **settings)
    )


@pytest.mark.parametrize(
    ("unit", "value"),
    [
        ("V", 0.002),
        ("Volts", 0.002),
        ("mV", 2),
        ("millivolts", 2),
        ("µV", 2e3),
        ("μV", 2e3),
        ("microvolts", 2e3),
    ],
)
def test_every_unit_gives_the_same_volts(unit, value):
    selection = choose(units=(unit,) * 3)
    assert selection.apply(np.full((1, 3), value)) == pytest.approx(np.full((1, 2), 0.002))
    assert selection.unit == "V"


def test_each_input_has_its_own_unit_unless_the_user_gives_one():
    assert choose(units=("mV", "uV", "g")).scales.tolist() == [1e-3, 1e-6]
    assert choose(units=("mV", "uV", "g"), unit="counts").scales.tolist() == [1, 1]


def test_inputs_are_found_by_label_or_number():
    assert choose(("acc", "EMG Triceps", "Biceps")).columns == [2, 1]
    assert choose(("x", "y", "z"), inputs=["z", 1]).columns == [2, 0]
    assert choose().columns == [0, 1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"labels": ("bicep", "triceps", "")}, "did you mean 'bicep'"),
        ({"labels": ("biceps", "biceps", "triceps")}, "2 inputs called 'biceps'"),
        ({"labels": ("x", "y", "z"), "inputs": ["x", 1]}, "one input twice"),
        ({"inputs": [0, 1]}, "no input 0"),
        ({"inputs": [1, 4]}, "inputs are 1 to 3"),
        ({"units": ("",) * 3}, "does not tell its unit"),
        ({"units": ("g",) * 3}, "unit as 'g'"),
        ({"device_rate": 0.0}, "set `rate`"),
    ],
)
def test_a_doubt_is_an_error(arguments, message):
    with pytest.raises(MyoexoError, match=message):
        choose(**arguments)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"rate": 1000}, "neither rate nor unit"),
        ({"source": "replay"}, "set `replay_file`"),
        ({"source": "trigno", "inputs": [1, 2]}, "one entry for each of biceps"),
        ({"channels": ["a", "a"]}, "lists 'a' twice"),
        ({"reconnect_pause": 0.05}, "reconnect_pause"),
    ],
)
def test_bad_settings_fail_before_any_device_is_touched(settings, message):
    with pytest.raises(MyoexoError, match=message):
        open_source(SourceSettings.parse(settings))
