import numpy as np
import pytest
from support.files.tables import assert_holds
from support.files.text_exports import BICEPS, TIME, VOLTS, bts

from myoexo.errors import MyoexoError


def test_every_emg_track_is_read_in_the_stated_unit(read):
    recording = read(bts({"Right Triceps": BICEPS, "Probe 7": [1, -2, 3, -4]}, start=2))
    expected = {"emg_triceps": VOLTS, "emg_probe_7": [1e-3, -2e-3, 3e-3, -4e-3]}
    assert_holds(recording, {"time": np.add(2, TIME), **expected})


def test_the_frequency_times_rows_whose_stamps_are_rounded(read):
    recording = read(bts({"Biceps": np.resize(BICEPS, 50)}, rate=4000))
    np.testing.assert_allclose(recording.time, np.arange(50) / 4000)


def test_tracks_of_another_type_are_not_emg(read):
    angles = {"Joint.X": [10, 20, 30, 40], "Joint.Y": BICEPS, "Joint.Z": ["", "", 1, 2]}
    recording = read(bts(angles, "deg", "3D angle tracks", axes=3), map={"angle_elbow": "Joint.X"})
    assert_holds(recording, {"time": TIME, "angle_elbow": np.radians(angles["Joint.X"])})


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("BTS ASCII format\n\nType:\tEvent sequences\n\n Item\teRHS\t\n1\t0.5\t\n", "'Event sequences'"),
        (bts({"Biceps": BICEPS}) + "Total\t\t-0.044\n", "line 16 has no time"),
        (bts({"Biceps": BICEPS, "Triceps": BICEPS}, axes=2), "states '1' tracks, but names 2"),
    ],
)
def test_what_is_no_table_of_its_tracks_stops_the_reading(read, text, reason):
    with pytest.raises(MyoexoError, match=reason):
        read(text)
