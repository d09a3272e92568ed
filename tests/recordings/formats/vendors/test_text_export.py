"""What holds for every export that has a layout of its own."""

import csv
import io
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.files import text_exports as exports
from support.files.tables import assert_sound_or_refused, damaged, save, warned
from support.files.text_exports import BICEPS, EXPORTS, PERSON

from myoexo.errors import MyoexoError
from myoexo.recordings.formats.text import read_lines
from myoexo.recordings.inspection import inspect_trial
from myoexo.recordings.reading import ReadOptions
from myoexo.recordings.trial import open_trials


def through_a_spreadsheet(text, separator, decimal):
    """Split into cells, padded to one width, and quoted where a cell needs it."""
    split = "\t" if "\t" in text else "," if "__time" in text else " +"
    rows = [re.split(split, line) for line in text.splitlines()]
    saved = io.StringIO()
    for row in rows:
        cells = [re.sub(r"^(\s*-?\d+)\.(?=\d)", rf"\1{decimal}", cell) for cell in row]
        csv.writer(saved, delimiter=separator).writerow(cells + [""] * (max(map(len, rows)) + 1 - len(row)))
    return saved.getvalue()


CHANGES = {
    "as exported": lambda text: text,
    "title and UTF-16": lambda text: f"Session notes\n\n{text}".replace("\n", "\r\n").encode("utf-16"),
    "doubled line ends": lambda text: text.replace("\n", "\r\r\n"),
    "commas": lambda text: through_a_spreadsheet(text, ",", "."),
    "decimal commas": lambda text: through_a_spreadsheet(text, ";", ","),
}


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("name", EXPORTS)
def test_each_export_is_known_by_its_content_and_keeps_nothing_of_the_person(tmp_path, name, change):
    text, label, step = EXPORTS[name]
    (trial,) = open_trials([save(tmp_path / "file.dat", CHANGES[change](text))], ReadOptions())
    (found,) = (channel for channel in inspect_trial(trial).channels if channel.entry.label == label)
    assert trial.files[0].source.format == name
    assert found.values.tolist() == BICEPS
    np.testing.assert_allclose(np.diff(found.time), step)
    assert PERSON not in repr(trial.files[0].source)


@pytest.mark.parametrize(
    "header",
    [
        "Interval=0.001\nRange=5\ntime,emg_biceps",
        "Frequency\t1000\ntime,emg_biceps",
        "timestamp,emg_biceps_cal",
        "time,/jointset/elbow/r_elbow_flex/value",
        "Channel 1: biceps\ntime,emg_biceps",
    ],
)
def test_other_tables_are_not_captured(header):
    assert read_lines(iter(f"{header}\n0,0.5\n0.001,0.25\n0.002,0.5\n".splitlines(True))).format == "table"


@pytest.mark.parametrize("name", EXPORTS)
def test_a_column_that_no_name_covers_stops_the_reading(read, name):
    separator = {"Biodex": " ", "PlotJuggler": ","}.get(name, "\t")
    text = re.sub(r"(?m)^(?=[ \d.-]+[\t ,][ \d,-])", f"7.5{separator}", EXPORTS[name][0])
    with pytest.raises(MyoexoError, match="the names cannot be placed"):
        read(text)


def test_a_row_of_nan_keeps_its_place_in_time(read):
    recording = read(exports.labchart({"Biceps": [1, "NaN", 3, 4]}, ["5 V"], leading=[]))
    np.testing.assert_allclose(recording.time, exports.TIME)
    assert recording.columns["emg_biceps"].tolist() == [1, 2, 3, 4]
    assert warned(recording, "1 empty cell") and not warned(recording, "empty line")


WRITERS = {
    "LabChart": lambda columns, flag: exports.labchart(columns, ["5 V"] * len(columns), [] if flag else None),
    "Qualisys": lambda columns, flag: exports.qualisys(columns, has_time=flag),
    "Biometrics": lambda columns, flag: exports.biometrics(columns, ["V"] * len(columns)),
    "BTS": lambda columns, flag: exports.bts(columns, "V"),
    "Biopac": lambda columns, flag: exports.biopac(columns, ["Volts"] * len(columns), "min" if flag else ""),
}


@pytest.mark.parametrize("name", WRITERS)
@settings(max_examples=20)
@given(st.integers(0, 99), st.integers(1, 5), st.integers(2, 120), st.booleans(), st.sampled_from(".,"))
def test_any_samples_come_back_under_their_names(name, seed, width, rows, flag, decimal):
    samples = np.random.default_rng(seed).normal(0, 2, (width, rows)).round(5)
    columns = {f"Muscle {number} (raw)": values for number, values in enumerate(samples)}
    text = re.sub(r"(?<=\d)\.(?=\d)", decimal, WRITERS[name](columns, flag))
    (stream,) = read_lines(iter(text.splitlines(True))).streams
    found = {channel.label: channel.values for channel in stream.channels[-width:]}
    np.testing.assert_equal(found, columns)
    assert stream.rate == pytest.approx(1000)


PIECES = ["", "\n", ",", ";", "\t", " ", '"', "=", "#", "0", "9e99", "1e308", "1e-320", "nan", "inf", "²"]
EDITS = st.tuples(st.floats(0, 1), st.integers(0, 30), st.sampled_from(PIECES))


@pytest.mark.filterwarnings("error")
@settings(max_examples=100)
@given(name=st.sampled_from(list(EXPORTS)), edits=st.lists(EDITS, min_size=1, max_size=4))
def test_a_damaged_export_gives_a_recording_or_a_clear_error(tmp_path_factory, name, edits):
    text = damaged(EXPORTS[name][0], edits)
    assert_sound_or_refused(save(tmp_path_factory.getbasetemp() / "damaged_export", text))
