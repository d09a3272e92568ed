"""Headers that a general reader might guess at. The numbers are made up."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.files.tables import ANGLE, EMG, ROWS, TIME, assert_holds, read_one, save, text_of, warned

from myoexo.errors import MyoexoError

BICEPS, TRICEPS = np.round(1e3 * EMG, 4), np.round(-2e3 * EMG[::-1], 4)  # mV
AS_WRITTEN = {"time": TIME, "emg_biceps": BICEPS, "emg_triceps": TRICEPS}
IN_VOLTS = {"time": TIME, "emg_biceps": BICEPS / 1000, "emg_triceps": TRICEPS / 1000}


def rows(*columns, separator=",", end=""):
    return "".join(separator.join(map(str, row)) + end + "\n" for row in zip(*columns, strict=True))


TIMED, UNTIMED = rows(TIME, BICEPS, TRICEPS), rows(BICEPS, TRICEPS)


@pytest.mark.parametrize("end", ["", ","])
@pytest.mark.parametrize(
    "names",
    ["CHANNEL_NAMES,", "ChannelTitle=,", "Labels:,", "Muscles,", "# Columns: ", "Labels:= ", "#,", "% "],
)
def test_a_keyword_before_the_names_shifts_nothing(read, names, end):
    text = f"{names}Biceps,Triceps\n" + rows(BICEPS, TRICEPS, end=end)
    assert_holds(read(text, rate=1000), AS_WRITTEN)


def test_a_keyword_may_stand_over_the_times(read):
    assert_holds(read(f"Channels:,Biceps,Triceps\n{TIMED}", map={"time": "#1"}), AS_WRITTEN)


@pytest.mark.parametrize(
    "text",
    [
        f"Sensors used,Biceps,Triceps\n{UNTIMED}",
        "Electrodes,Biceps,Triceps\n" + rows(BICEPS, TRICEPS, end=","),
        f"Channels:,Biceps,Triceps\n{rows(BICEPS, TRICEPS, BICEPS)}",
        f"Channels:,Biceps,Triceps\n{rows(TIME, BICEPS)}",
        f"time,Deltoid, front,Biceps\n{TIMED}",
        f"Biceps,Triceps\n{TIMED}",
        f"Biceps,Triceps,\n{rows(range(ROWS), BICEPS, TRICEPS)}",
        f"Biceps,Triceps,\n{rows([''] * ROWS, BICEPS, TRICEPS)}",
        f"time Right Biceps Triceps\n{TIMED.replace(',', ' ')}",
        f"time Biceps R Triceps\n{rows(TIME, BICEPS, TRICEPS, ANGLE, separator=' ')}",
        f"Biceps Triceps test\n{TIMED.replace(',', ' ')}",
        f"Sensor,Biceps,Triceps\n{rows(BICEPS, TRICEPS, (TIME > 0.03).astype(int))}",
        f"Biceps (mV) Triceps\n{TIMED.replace(',', ' ')}",
    ],
)
def test_names_in_doubt_are_not_used(read, text):
    with pytest.raises(MyoexoError, match=r"no channel is named.*on line 1 do not line up"):
        read(text, rate=1000)
    assert read(text, rate=1000, map={"emg": "#2"}).names("emg") == ("2",)


@pytest.mark.parametrize(
    ("header", "separator"),
    [
        ("time (s) Biceps (mV) Triceps [mV]", " "),
        ("time\tRight Biceps (mV)\tRight Triceps (mV)", "  "),
        ("time   R Biceps mV   R Triceps mV", " "),
        ("# time, Biceps_mV, Triceps_mV", " "),
        ('"time" "R Biceps" "R Triceps"\ns mV mV', " "),
        ("time\t\tBiceps (mV)\t\tTriceps (mV)\n-----------------", "\t"),
        ("time Biceps(mV) Triceps(mV)", "\t"),
        ("time,Biceps,Triceps,Comment\ns,mV,mV", ","),
        ("time,Biceps,Triceps\nUnit,mV,mV", ","),
        ("time,Biceps,Triceps\n,EMG (mV),EMG (mV)", ","),
        ("time,Biceps (mV) raw,mV_Triceps", ","),
        ("time,Biceps,Triceps\nmV,mV", ","),
        ("time,Biceps,Triceps\ns,1e-3 V,mV RMS", ","),
        ("Units: mV\ntime,Biceps,Triceps", ","),
        ("Measure unit:\tmV\nOperator:\tAB\nA\nB\nC\nD\ntime\tBiceps\tTriceps", "\t"),
        ("# All values in millivolts\ntime,emg_biceps,emg_triceps", ","),
        ("EMG_UNITS,mV,,\ntime,Biceps,Triceps", ","),
        ("Channels,2\nRate,Gain\n1000,500\n\ntime,Biceps [mV],Triceps [mV]", ","),
    ],
)
def test_names_and_stated_units_line_up(read, header, separator):
    assert_holds(read(f"{header}\n{TIMED.replace(',', separator)}"), IN_VOLTS)


@pytest.mark.parametrize(
    "line", ["Force units: mV", "Range unit: mV", "Biceps unit: mV", "Channel 1 unit: mV", "Amplitude [mV]"]
)
def test_a_unit_of_something_else_is_only_a_doubt(read, line):
    recording = read(f"{line}\nDuration unit: ms\ntime,Biceps,Triceps\n{TIMED}")
    assert_holds(recording, AS_WRITTEN)
    assert warned(recording, "--units emg=mV")
    assert warned(recording, "--units time=ms")


@pytest.mark.parametrize(
    ("header", "words"),
    [
        ("time,EMG 1 (10 uV),EMG 2", "'10 uV' in EMG 1 (10 uV) is not understood"),
        ("time,Biceps (mV),Triceps\ns,uV,uV", "read in mV, though the row of units says uV"),
        ("time,Biceps (mV),Triceps", "mentions mV"),
        ("time,Biceps,Triceps\ns,uV/bit,uV/bit", "Biceps is in uV/bit"),
    ],
)
def test_a_unit_in_doubt_is_warned_about(read, header, words):
    assert warned(read(f"{header}\n{TIMED}"), words)


@pytest.mark.parametrize("name", ["", "Biceps\n"])
def test_one_column_with_decimal_commas_is_one_column(read, name):
    recording = read(name + rows(BICEPS).replace(".", ","), rate=1000, map={"biceps": "#1"})
    assert_holds(recording, {"time": TIME, "emg_biceps": BICEPS})
    assert warned(recording, "taken as decimal marks") == (not name)


def test_two_names_keep_two_columns_of_whole_numbers_apart(read):
    recording = read("Biceps,Triceps\n-20,41\n-0,5\n7,12\n", rate=1000)
    assert recording.signals("emg", ["biceps", "triceps"]).T.tolist() == [[-20, 0, 7], [41, 5, 12]]


def test_a_row_that_lost_a_cell_shifts_nothing(read):
    lines = TIMED.splitlines()
    lines[30] = f"{TIME[30]},{TRICEPS[30]}"
    recording = read("\n".join(["time,Biceps,Triceps", *lines]))
    assert recording.columns["emg_biceps"][30] == pytest.approx((BICEPS[29] + BICEPS[31]) / 2)
    assert warned(recording, "1 short row(s) are taken as empty, first line 32")


def test_a_unit_for_the_whole_file_makes_no_emg_of_times_or_notes(read):
    recording = read(f"Y_Unit_Label,Volts\nClock,Voltage,Comment\n{rows(TIME, BICEPS)}", rate=1000)
    assert recording.names("emg") == ("voltage",)


def test_a_counter_shows_rows_that_a_rate_would_hide(read):
    numbers = [*range(40), *range(90, 110)]
    assert warned(read(f"sample,Biceps\n{rows(numbers, BICEPS)}", rate=1000), "sample jumps 1 time(s)")


def test_a_note_in_the_first_row_makes_no_header_of_it(read):
    notes = ["Gain check", *[""] * (ROWS - 1)]
    assert_holds(read(f"notes,time,Biceps,Triceps\n{rows(notes, TIME, BICEPS, TRICEPS)}"), AS_WRITTEN)


def test_a_stated_unit_holds_for_its_own_kind_only(read):
    text = "Units: mV\nAngle unit: deg\nTime unit: ms\ntime,Biceps,Elbow angle\n"
    text += rows(range(ROWS), BICEPS, ANGLE)
    assert_holds(read(text), {"time": TIME, "emg_biceps": BICEPS / 1000, "angle_elbow": np.radians(ANGLE)})


@pytest.mark.parametrize("line", ["Range=,5.000 mV,2.000 mV", ",5 mV,2 mV", "Sensitivity: 100 mV/V, in mV"])
@pytest.mark.parametrize("order", [1, -1])
def test_a_range_is_neither_a_unit_nor_a_gain(read, line, order):
    text = "\n".join([line, "time,Biceps,Triceps"][::order]) + "\n" + TIMED
    assert_holds(recording := read(text), AS_WRITTEN)
    assert warned(recording, "mentions mV")
    assert_holds(recording := read(text, units={"emg": "mV"}), IN_VOLTS)
    assert not warned(recording, "mentions")


@pytest.mark.parametrize(
    "text",
    [
        f"time,Biceps,Triceps\n{line}\n{TIMED}"
        for line in (
            "Gain,1000,1000",
            "GAIN,1,1",
            "Serial,4711,4712",
            ",1000,500",
            ",0,0",
            "0,1,1",
            "1,25.5,75.5",
        )
    ]
    + [f"Biceps,Triceps\n{line}\n{UNTIMED}" for line in ("1000,1000", "Gain,1000,1000", "2,1", "0.05,0.05")]
    + [f"1,1000,1000\ntime,Biceps,Triceps\n{TIMED}"],
)
def test_a_row_of_gains_is_no_sample(read, text):
    assert_holds(recording := read(text, rate=1000), AS_WRITTEN)
    assert warned(recording, "left out 1 row")


@pytest.mark.parametrize("marker", ["3.4e38", "1.7e308"])
def test_the_largest_float_marks_a_missing_sample_and_hides_no_row_of_gains(read, marker):
    rows = UNTIMED.splitlines()
    rows[10] = f"{marker},{marker}"
    recording = read("\n".join(["Biceps,Triceps", "1000,500", *rows]) + "\n", rate=1000)
    assert warned(recording, "left out 1 row") and len(recording) == len(rows)


@pytest.mark.parametrize("first", ["0,1,2", "1000", "Trial 3 of the biceps", "Subject:,A,B"])
def test_what_stands_over_a_bare_matrix_is_no_sample_and_no_name(read, first):
    recording = read(f"{first}\n{TIMED}", map={"time": 1, "biceps": 2, "triceps": 3})
    assert_holds(recording, AS_WRITTEN)
    assert warned(recording, "left out 1 row") == first[0].isdigit()


@pytest.mark.parametrize("first", [(0, 0), (0.1, 1), (0.31, -0.62), (5, 5)])
def test_an_unusual_first_sample_stays(read, first):
    recording = read(f"time,Biceps,Triceps\n-0.001,{first[0]},{first[1]}\n{TIMED}")
    assert tuple(recording.signals("emg", ["biceps", "triceps"])[0]) == first


def test_row_names_from_r(read):
    numbers = [f'"{row + 1}"' for row in range(ROWS)]
    text = '"time" "Biceps" "Triceps"\n' + rows(numbers, TIME, BICEPS, TRICEPS, separator=" ")
    np.testing.assert_array_equal(read(text).columns["emg_triceps"], TRICEPS)


@pytest.mark.parametrize(
    ("line", "rate"),
    [
        ("Sampling rate (kHz): 2", 2000),
        ("Sample Rate,500,500", 500),
        ("Video sample rate: 50 Hz\nSample rate: 1500 S/s", 1500),
        ("Sample rate: 1,000 Hz", None),
        ("Sample rate: 10 ms", None),
        ("Sample Rate,2000,100", None),
        ("Original sampling rate: 2000 Hz", None),
    ],
)
def test_a_rate_is_used_only_if_it_is_that_of_the_rows(read, line, rate):
    text = f"{line}\nBiceps,Triceps\n{UNTIMED}"
    if rate:
        assert read(text).rate == rate
    else:
        with pytest.raises(MyoexoError, match="--rate"):
            read(text)


def test_a_stated_rate_that_the_times_contradict_is_named(read):
    assert warned(read(f"Sample rate: 2000 Hz\ntime,Biceps,Triceps\n{TIMED}"), "states 2000 Hz, but")


def test_without_time_a_missing_row_keeps_its_place_or_is_counted(read):
    lines = UNTIMED.splitlines()
    marked = read("\n".join(["Biceps,Triceps", *lines[:30], "NaN,NaN", *lines[31:]]), rate=1000)
    assert marked.columns["emg_biceps"][31:].tolist() == BICEPS[31:].tolist()
    assert warned(marked, "bridged 2 empty cell(s)")
    blank = read("\n".join(["Biceps,Triceps", *lines[:30], ",", "", *lines[30:]]), rate=1000)
    assert_holds(blank, AS_WRITTEN)
    assert warned(blank, "skipped 2 empty line(s)")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"Biceps,Triceps\n{UNTIMED}Triceps,Biceps\n{UNTIMED}", "line 62 gives names or units anew"),
        (f"Biceps (mV),Triceps (mV)\n{UNTIMED}Biceps (uV),Triceps (uV)\n{UNTIMED}", "line 62 gives names"),
        (f"n,Biceps,Triceps\n{rows(range(ROWS), BICEPS, TRICEPS)}Mean,0.1,0.2\n", "line 62 has 'Mean'"),
        (f"Biceps,Triceps\n{UNTIMED}0.5\n{UNTIMED}".replace(",", " "), "line 62 has 1 cells where line 63"),
    ],
)
def test_a_row_that_would_put_numbers_in_the_wrong_place_stops(read, text, words):
    with pytest.raises(MyoexoError, match=words):
        read(text, rate=1000)


ABOVE = ["Elbow test", "Subject 4, second visit", "Gain: 1000", "Date,2020-01-28", "Channels,2", "# 3 trials"]
BELOW = ["Gain,1000,1000", "Range=,5 V,2 V", "Offset,0.5,0.25", "a note", "ID,7,8"]


@settings(max_examples=100)
@given(
    above=st.lists(st.sampled_from(ABOVE), max_size=3),
    keyword=st.sampled_from(["", "Names:", "CHANNELS", "Export", "Recorded signals"]),
    has_time=st.booleans(),
    names_time=st.booleans(),
    below=st.lists(st.sampled_from(BELOW), max_size=2, unique=True),
    separator=st.sampled_from([",", ";", "\t", " "]),
    end=st.booleans(),
)
def test_any_header_gives_the_right_muscles_or_none(
    tmp_path_factory, above, keyword, has_time, names_time, below, separator, end
):
    names = [*filter(None, [keyword, "time" * (has_time and names_time)]), "Biceps", "Triceps"]
    lines = [*(line.split(",") for line in above), names, *(line.split(",") for line in below)]
    samples = rows(*[TIME] * has_time, BICEPS, TRICEPS, separator=separator, end=separator * end)
    path = save(tmp_path_factory.getbasetemp() / "header", text_of(lines, separator) + samples)
    try:
        recording = read_one(path, rate=1000)
    except MyoexoError:
        is_unknown = keyword in ("Export", "Recorded signals")
        assert is_unknown or (has_time and not (names_time or keyword)) or separator == " "
        return
    np.testing.assert_array_equal(recording.signals("emg", ["biceps", "triceps"]).T, [BICEPS, TRICEPS])
