import numpy as np
import pytest
from support.files.tables import assert_holds, warned
from support.files.text_exports import BICEPS, TIME, VOLTS, biopac

from myoexo.errors import MyoexoError

COLUMNS = {"Biceps": BICEPS, "Elbow torque": [5, 10, 15, 20]}
UNITS = ["mV", "Nm"]
EXPECTED = {"time": TIME, "emg_biceps": VOLTS, "torque_elbow": COLUMNS["Elbow torque"]}


@pytest.mark.parametrize(
    ("counts", "separator"), [("{}", "\t"), ("{} samples", ","), ("{:.1E}", ";"), ("", "\t")]
)
@pytest.mark.parametrize("time_unit", ["", "milliSec", "sec", "min"])
def test_the_row_of_counts_is_no_sample(read, time_unit, counts, separator):
    recording = read(biopac(COLUMNS, UNITS, time_unit, counts=counts, separator=separator))
    assert_holds(recording, EXPECTED)
    assert not recording.warnings


def test_a_name_keeps_its_commas_and_a_unit_may_be_empty(read):
    text = biopac({"PPG, X, PPGED-R": BICEPS, "Biceps": BICEPS}, ["", "mV"])
    recording = read(text, map={"triceps": "#1"})
    assert_holds(recording, {"time": TIME, "emg_triceps": BICEPS, "emg_biceps": VOLTS})


def test_a_file_that_was_cut_says_so(read):
    assert warned(
        read(biopac(COLUMNS, UNITS, counts="4000")), "states 4000 row(s) of samples, and it holds 4"
    )


def test_a_slower_channel_is_read_only_where_its_rows_tell_its_time(read):
    apart = read(biopac({"Biceps": [*BICEPS, 0], "Elbow torque": [5, "", 15, "", 25]}, UNITS))
    np.testing.assert_allclose(apart.columns["torque_elbow"], [5, 10, 15, 20, 25])
    together = biopac(COLUMNS | {"Elbow torque": [5, 15]}, UNITS)
    with pytest.raises(MyoexoError, match=r"first 2 of 4 rows.*--map ignore"):
        read(together)
    assert_holds(read(together, map={"ignore": "Elbow torque"}), {"time": TIME, "emg_biceps": VOLTS})


def test_a_lost_line_shifts_no_name(read):
    with pytest.raises(MyoexoError, match="names and units of its 2 channel"):
        read(biopac(COLUMNS, UNITS).replace("mV\n", ""))
