import gzip

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.files.tables import (
    EMG,
    ROWS,
    STANDARD,
    TIME,
    assert_holds,
    cells,
    read_one,
    save,
    text_of,
    warned,
)

from myoexo.errors import MyoexoError
from myoexo.recordings.formats.table import data_rows

TITLES = [
    [],
    ["Elbow trial, São Paulo", ""],
    ["# Exported: 2020-01-28", "# Subject: 12"],
    ["Rate;1000", "Gain,500"],
]


@settings(max_examples=150)
@given(
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]),
    marks=st.sampled_from(
        [(",", "."), (";", "."), (";", ","), ("\t", "."), ("\t", ","), (", ", "."), (" ", ".")]
    ),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    order=st.permutations(range(4)),
    case=st.sampled_from([str.lower, str.upper, str.title]),
    titles=st.sampled_from(TITLES),
    changes=st.sets(
        st.sampled_from(["units", "quotes", "empty rows", "trailing", "notes", "gzip", "no end"])
    ),
)
def test_a_table_is_the_same_however_it_is_saved(
    tmp_path_factory, encoding, marks, line_end, order, case, titles, changes
):
    separator, decimal = marks
    header, *rows = cells(STANDARD)
    rows = [[cell.replace(".", decimal) for cell in row] for row in rows]
    rows = [list(map(case, header)), *([["s", "V", "rad", "Nm"]] if "units" in changes else []), *rows]
    rows = [[row[index] for index in order] for row in rows]
    if "notes" in changes:
        rows = [[*row, "fine" if index else "Remarks"] for index, row in enumerate(rows)]
    if "quotes" in changes:
        rows = [[f'"{cell}"' for cell in row] for row in rows]
    if "trailing" in changes:
        rows = [[*row, ""] for row in rows]
    if "empty rows" in changes:
        rows = [*rows[:1], [], *rows[1:9], [""] * 4, *rows[9:], [], ["  "]]
    text = text_of([*([title] for title in titles), *rows], separator, line_end)
    content = (text.removesuffix(line_end) if "no end" in changes else text).encode(encoding)
    path = save(
        tmp_path_factory.getbasetemp() / "saved", gzip.compress(content) if "gzip" in changes else content
    )
    recording = read_one(path)
    assert_holds(recording, STANDARD)
    assert not recording.warnings


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "cp1250", "cp1251", "utf-16"])
@pytest.mark.parametrize("header", ["Time (ms);Biceps (µV);Elbow [°]", "time;Biceps;Elbow\nms;µV;°"])
def test_units_survive_any_code_page(read, header, encoding):
    recording = read(f"{header}\n0;12,5;90\n0,5;-3;45\n".encode(encoding))
    expected = {"time": [0, 0.0005], "emg_biceps": [12.5e-6, -3e-6], "angle_elbow": [np.pi / 2, np.pi / 4]}
    assert_holds(recording, expected)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ('time,emg_a\n0,"1,5"\n"0,001","-2,25"\n', [1.5, -2.25]),
        ('time,emg_a\n0,"1,234.5"\n0.001,−2\n', [1234.5, -2]),
        ("time;emg_a\n0;1.234,5\n0,001;2.5e-1\n", [1234.5, 0.25]),
        ("time;emg_a\n0;1\xa0234,5\n0,001;２\n", [1234.5, 2]),
        ("time;emg_a\n0;1,234\n0,001;2,500\n", [1.234, 2.5]),
        ("# time emg_a\n0 1.5\n0.001   2\n", [1.5, 2]),
        (",time,emg_a\n0,0,5\n1,0.001,6\n", [5, 6]),
        ("Values,\ntime,emg_a\n-,-\n0,5\n0.001,6\n", [5, 6]),
    ],
)
def test_numbers_as_people_write_them(read, text, values):
    recording = read(text)
    assert recording.columns["emg_a"].tolist() == values
    assert recording.time.tolist() == [0, 0.001]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        ("time,emg_a\n", "no rows of numbers"),
        ("time,emg_a\n0,1\n", "at least two samples"),
        ("time,emg_a\n0,1\n\n0.001,about 2\n0.002,3\n", "line 4 has 'about 2'"),
        ("time,emg_a,emg_b\n0,oops,1\n0.001,2,1\n0.002,3,1\n", "line 2 has 'oops'"),
        ('time,emg_a\n0,987\n0.001,"1,234"\n', "line 3 .* decimals or thousands"),
        ("time,emg_a\n0,0,1,5\n0,001,2,5\n", "line 2 has more numbers.*decimal commas"),
        ("time,emg_a\n0,1\n0.001,2\nMean,1.5\n", "line 4 has 'Mean'"),
        ("time,emg_a\n0,1\n0.001,2\n\0\0\0\0", "line 4 holds binary"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "neither text nor|binary"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old Excel"),
        (gzip.compress(b"time,emg_a\n" + b"0,1\n" * 99, mtime=0)[:-9], "gzip .* cut short"),
    ],
)
def test_a_fault_is_named(read, text, words):
    with pytest.raises(MyoexoError, match=words):
        read(text)


def test_a_bare_matrix_has_numbered_columns(read):
    recording = read("1\t-2\t7\n3\t4\t8\n", rate=200, map={"emg": "1-2", "force_z": 3})
    assert_holds(recording, {"time": [0, 0.005], "emg_1": [1, 3], "emg_2": [-2, 4], "force_z": [7, 8]})


def test_channels_may_be_named_by_number_and_the_rate_stated_above(read):
    assert_holds(
        read("time,1,2\n0,5,6\n0.001,7,8\n", map={"biceps": 2, "ignore": 1}),
        {"time": [0, 0.001], "emg_biceps": [6, 8]},
    )
    assert read("Sampling rate: 2 kHz\nBiceps,Triceps\n1,2\n3,4\n").rate == 2000


def test_half_a_last_line_is_left_out(read):
    recording = read("time,emg_a,emg_b\n0,1e-5,1\n0.001,2e-5,2\n0.002,3e-0")
    assert recording.columns["emg_a"].tolist() == [1e-5, 2e-5]
    assert warned(recording, "cut short")


def test_blocks_change_neither_values_nor_line_numbers(read, monkeypatch):
    monkeypatch.setattr(data_rows, "_BLOCK_CHARACTERS", 300)
    clock = [f"12:00:{seconds:06.3f}" for seconds in TIME]
    table = {"time": clock, "emg_a": EMG, "note": ["x"] * ROWS, "trial": ["up"] * 30 + ["down"] * 30}
    recording = read(table)
    assert_holds(recording, {"time": 43200 + TIME, "emg_a": EMG})
    assert recording.trial.tolist() == [1] * 30 + [2] * 30
    clock[50] = "noon"
    with pytest.raises(MyoexoError, match="line 52 has 'noon'"):
        read(table)


def test_a_workbook_reads_like_its_text(tmp_path):
    openpyxl = pytest.importorskip("openpyxl")
    book = openpyxl.Workbook()
    book.active.append(["Notes on session", 3])
    sheet = book.create_sheet()
    sheet.append(["Elbow trial"])
    sheet.append([None, *STANDARD, "Second assessor"])
    for row in zip(*STANDARD.values(), strict=True):
        sheet.append([None, *row])
    book.save(tmp_path / "book")
    assert_holds(read_one(tmp_path / "book"), STANDARD)
