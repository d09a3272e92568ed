import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.files import lab_files
from support.files.lab_files import EXPORTS
from support.files.tables import (
    STANDARD,
    assert_holds,
    assert_sound_or_refused,
    cells,
    damaged,
    save,
    text_of,
    warned,
)

from myoexo.recordings.formats.detection import read_source
from myoexo.recordings.inspection import inspect_trial
from myoexo.recordings.reading import ReadOptions
from myoexo.recordings.trial import open_trials
from myoexo.reports.channels import channels_report

SAMPLES = [12e-6, -34e-6, 56e-6]


@pytest.mark.parametrize("title", ["", "Session notes\n\n"])
@pytest.mark.parametrize("export", EXPORTS)
def test_each_export_is_known_by_its_content(read, tmp_path, export, title):
    name, text, column = EXPORTS[export]
    content = (title + text).replace("\n", "\r\n").encode("utf-16")
    assert_holds(read(content), {"time": [0, 0.0005, 0.001], column: SAMPLES})
    assert read_source(tmp_path / "file.dat").format == name


@pytest.mark.parametrize("export", ["emgworks", "trigno with rates", "trigno with times", "vicon", "openbci"])
def test_an_export_survives_a_spreadsheet_with_decimal_commas(read, export):
    _, text, column = EXPORTS[export]
    rows = [line.split(",") for line in text.splitlines()]
    width = max(map(len, rows))
    rows = [
        [cell.replace(".", ",") if cell.strip(" -")[:1].isdigit() else cell for cell in row] for row in rows
    ]
    content = text_of([row + [""] * (width - len(row)) for row in rows], ";")
    assert_holds(read(content), {"time": [0, 0.0005, 0.001], column: SAMPLES})


@pytest.mark.parametrize(("stated", "angle"), [("yes", np.radians(2)), ("no", 2)])
def test_opensim_honours_in_degrees(read, stated, angle):
    header = "time\tr_elbow_flex\tr_elbow_flex_moment\tpelvis_tx"
    recording = read(f"Results\ninDegrees={stated}\nendheader\n{header}\n0 2 5 1\n0.01 2 6 1\n")
    assert_holds(recording, {"time": [0, 0.01], "angle_elbow": [angle] * 2, "torque_elbow": [5, 6]})


def test_vicon_model_outputs_align_with_its_devices(read):
    outputs = "\nModel Outputs\n1000\n,,Lastname:RElbowAngles,,\nFrame,Sub Frame,X,Y,Z\n,,deg,deg,deg\n"
    recording = read(lab_files.VICON + outputs + "1,0,10,0,0\n2,0,20,0,0\n")
    np.testing.assert_allclose(recording.columns["angle_elbow"], np.radians([10, 15, 20]))


def test_a_sample_counter_shows_lost_samples(read):
    rows = "".join(f"{sample % 256}, 1, 0, 12:00:00\n" for sample in (*range(1, 300), *range(303, 320)))
    recording = read(lab_files.OPENBCI + rows)
    assert recording.time[-1] == pytest.approx((319 + 2) / 2000)
    assert warned(recording, "bridged 1 short gap")


@pytest.mark.parametrize(
    "text", [lab_files.NORAXON, lab_files.VICON.replace("Trajectories", "Model Outputs")]
)
def test_nothing_about_the_patient_is_kept(tmp_path, text):
    (trial,) = open_trials([save(tmp_path / "trial.csv", text)], ReadOptions())
    found = inspect_trial(trial)
    kept = channels_report([found]).html() + repr(found.recordings)
    assert "emg_biceps" in kept
    assert not any(detail in kept.lower() for detail in ("lastname", "firstname", "1961"))


SEEDS = [text for _, text, _ in EXPORTS.values()] + [text_of(cells(STANDARD)[:6])]
PIECES = [
    "",
    "\n",
    ",",
    ";",
    "\t",
    " ",
    '"',
    "-",
    ".",
    "0",
    "9e99",
    "1e308",
    "nan",
    "inf",
    "time",
    "trial",
    "{",
    "²",
]
EDITS = st.tuples(st.floats(0, 1), st.integers(0, 30), st.sampled_from(PIECES) | st.text(max_size=3))


@pytest.mark.filterwarnings("error")
@settings(max_examples=300)
@given(text=st.sampled_from(SEEDS), edits=st.lists(EDITS, min_size=1, max_size=4))
def test_a_damaged_export_gives_a_recording_or_a_clear_error(tmp_path_factory, text, edits):
    assert_sound_or_refused(save(tmp_path_factory.getbasetemp() / "damaged", damaged(text, edits)))


@given(st.binary(max_size=600))
def test_any_bytes_give_a_recording_or_a_clear_error(tmp_path_factory, content):
    assert_sound_or_refused(save(tmp_path_factory.getbasetemp() / "bytes", content))
