import numpy as np
import pytest
from support.files.tables import assert_holds, save, warned
from support.files.text_exports import BICEPS, TIME, VOLTS, labchart

from myoexo.errors import MyoexoError
from myoexo.recordings.reading import read_recordings

TORQUE = [5, 10, 15, 20]
COLUMNS = {"Biceps": BICEPS, "Elbow torque": TORQUE}
RANGES = ["5.000 mV", "100.0 Nm"]
EXPECTED = {"time": TIME, "emg_biceps": VOLTS, "torque_elbow": TORQUE}
DATE = ["1/14/2020"] * 4


@pytest.mark.parametrize(
    ("leading", "start"),
    [
        ([TIME], 0),
        ([], 0),
        ([DATE], 0),
        ([[35721.5874, 35721.5884, 35721.5894, 35721.5904], DATE], 35721.5874),
        ([["1:59.998", "1:59.999", "2:00.000", "2:00.001"]], 119.998),
        ([["23:59:59.998", "23:59:59.999", "0:00:00.000", "0:00:00.001"], DATE], 86399.998),
        ([["12:59:59.998 PM", "12:59:59.999 PM", "1:00:00.000 PM", "1:00:00.001 PM"]], 46799.998),
    ],
)
def test_a_range_gives_the_unit_and_no_gain_whatever_columns_lead(read, leading, start):
    assert_holds(read(labchart(COLUMNS, RANGES, leading)), EXPECTED | {"time": np.add(start, TIME)})


def test_a_converted_unit_replaces_that_of_the_range(read):
    assert_holds(read(labchart(COLUMNS, ["5.000 mV", "500.0 mV"], unit_names=["*", "Nm"])), EXPECTED)


def test_a_conversion_without_a_name_is_not_in_the_range_s_unit(read):
    recording = read(labchart({"Biceps": BICEPS, "Triceps": BICEPS}, ["5 mV"] * 2, unit_names=["", "*"]))
    assert_holds(recording, {"time": TIME, "emg_biceps": BICEPS, "emg_triceps": VOLTS})


@pytest.mark.parametrize("leading", [[TIME], []])
def test_comments_are_no_columns(read, leading):
    text = labchart(COLUMNS, RANGES, leading).replace("\t5\n", "\t5\t#* Start\t12\n")
    recording = read(text.replace("\t15\n", "\t15\t#2 50\n"))
    assert_holds(recording, EXPECTED)
    assert not recording.warnings


def test_each_block_has_its_own_channels_units_and_rate(tmp_path):
    first = labchart(COLUMNS, ["5 mV", "10 V"], unit_names=["*", "Nm"])
    second = labchart({"Triceps": BICEPS}, ["500.0 µV"], interval=0.0005)
    one_row = labchart({"Triceps": [1]}, ["5 mV"])
    one, two = read_recordings([save(tmp_path / "blocks.txt", first + second + one_row, "cp1252")])
    assert_holds(one, EXPECTED)
    assert_holds(two, {"time": np.divide(TIME, 2), "emg_triceps": np.divide(VOLTS, 1000)})
    assert warned(one, "left out block 3, which has 1 row")


def test_a_slower_channel_has_lost_no_samples(read):
    recording = read(labchart({"Biceps": [*BICEPS, 0], "Elbow torque": [5, "NaN", 15, "NaN", 25]}, RANGES))
    np.testing.assert_allclose(recording.columns["torque_elbow"], [5, 10, 15, 20, 25])
    assert not recording.warnings


def test_rows_that_were_deleted_leave_a_gap(read):
    time = np.delete(np.arange(40), [20, 21]) / 1000
    recording = read(labchart({"Biceps": np.resize(BICEPS, 38)}, ["5 mV"], [time]))
    np.testing.assert_allclose(recording.time, time)
    assert warned(recording, "1 short gap")


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (labchart(COLUMNS, RANGES, [[0, 0.01, 0.02, 0.03]]), "every 0.001 s, but .* steps by 0.01 s"),
        (labchart(COLUMNS, RANGES, [BICEPS]), "every 0.001 s, but"),
        (labchart({"Biceps": TIME, "Triceps": BICEPS}, RANGES, []), "names cannot be placed"),
        (labchart(COLUMNS, RANGES).replace("0.001 s", "2 Hz"), "'2 Hz', which is no time"),
        (labchart(COLUMNS, RANGES) + "Interval=\t0.01 s\n0\t1\n", "line 12 lacks"),
    ],
)
def test_a_header_that_the_rows_contradict_stops_the_reading(read, text, reason):
    with pytest.raises(MyoexoError, match=reason):
        read(text)
