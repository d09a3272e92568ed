import numpy as np
import pytest
from support.files.tables import assert_holds, warned
from support.files.text_exports import BICEPS, TIME, VOLTS, biometrics

from myoexo.errors import MyoexoError

COLUMNS = {"Biceps": BICEPS, "Elbow": [10, 20, 30, 40]}
UNITS = ["mV", "deg"]
EXPECTED = {"time": TIME, "emg_biceps": VOLTS, "angle_elbow": np.radians(COLUMNS["Elbow"])}


@pytest.mark.parametrize("digital", [(), (31, 31, 15, 31)])
def test_names_units_and_rate_come_from_the_channel_lines(read, digital):
    text = biometrics(COLUMNS, UNITS, digital=digital).replace("'Elbow', 4", "'Elbow', 1")
    recording = read(text)
    assert_holds(recording, EXPECTED)
    assert not recording.warnings


def test_rows_that_are_only_extrapolated_make_up_no_emg(read):
    text = biometrics(COLUMNS | {"Elbow": [10, 20, 30, 40, 50, 60]}, UNITS).replace(
        "'Elbow', 6", "'Elbow', 1"
    )
    recording = read(text)
    assert_holds(recording, EXPECTED)
    assert warned(recording, "left out the last 2 row(s)")


def test_a_rate_that_is_not_stated_is_asked_for(read):
    text = biometrics(COLUMNS, UNITS, ending="")
    with pytest.raises(MyoexoError, match="--rate"):
        read(text)
    assert_holds(read(text, rate=1000), EXPECTED)


def test_a_slower_channel_is_not_given_the_others_rate(read):
    text = biometrics(COLUMNS | {"Elbow": [10, 30]}, UNITS, ending="")
    with pytest.raises(MyoexoError, match=r"2 samples where others have 4.*--map ignore"):
        read(text, rate=1000)
    assert_holds(read(text, rate=1000, map={"ignore": "Elbow"}), {"time": TIME, "emg_biceps": VOLTS})


def test_lost_rows_are_counted(read):
    recording = read(biometrics(COLUMNS, UNITS).replace("-0.034\t20\n", ""))
    assert warned(recording, "states 4 row(s) of samples, and it holds 3")
