from pathlib import Path

import pytest
from support.files.tables import ANGLE, EMG, STANDARD, TIME, assert_holds, save

from myoexo.errors import MyoexoError
from myoexo.recordings.reading import read_recordings
from myoexo.recordings.trial import group_files


def groups(names):
    return group_files(
        [Path(name) for name in names.split()],
        ["emg" in name.lower() or "mvc" in name for name in names.split()],
    )


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ("a_emg.csv b_emg.csv", [[0], [1]]),
        ("walk_ik.sto walk_emgFilt.sto.gz walk_id.sto", [[1, 0, 2]]),
        ("delsys_emg.csv robot_log.csv", [[0, 1]]),
        ("t1_emg.csv t10_emg.csv t10_angles.csv t01_angles.csv", [[0, 3], [1, 2]]),
        ("p1_r2_emg.csv p2_r1_emg.csv p2_r1_torque.csv", [[0], [1, 2]]),
        ("a/emg.csv b/emg.csv b/angles.csv a/angles.csv", [[0, 3], [1, 2]]),
        ("mvc.csv reach_emg.csv angles.csv", [[0], [1, 2]]),
        ("walk_ik.sto walk_id.sto run_ik.sto", [[0, 1], [2]]),
    ],
)
def test_files_without_emg_join_their_trial(names, expected):
    assert groups(names) == expected


@pytest.mark.parametrize(
    "names", ["up_emg.csv down_emg.csv angles.csv", "t1_emg.csv t2_ik.sto", "mvc.csv angles.csv"]
)
def test_a_file_whose_trial_is_unclear_is_a_question(names):
    with pytest.raises(MyoexoError, match="which trial"):
        groups(names)


def test_files_with_emg_are_never_merged(tmp_path):
    paths = [save(tmp_path / "a.csv", STANDARD), save(tmp_path / "b.csv", {"time": TIME, "emg_triceps": EMG})]
    paths.append(save(tmp_path / "c.csv", {"time": TIME, "Ch1 (mV)": EMG}))
    recordings = read_recordings(paths[:2])
    assert [recording.names("emg") for recording in recordings] == [("biceps",), ("triceps",)]
    assert "nothing in c.csv is used" in read_recordings([paths[0], paths[2]])[0].warnings[0]
    unnamed = read_recordings([paths[2], save(tmp_path / "other" / "c.csv", paths[2].read_bytes()), paths[2]])
    assert [recording.names("emg") for recording in unnamed] == [("ch1",)] * 3


def labchart_block(sign):
    header = "Interval=\t0.001 s\nChannelTitle=\tBiceps\nRange=\t2.000 V\n"
    return header + "".join(f"{time}\t{sign * value}\n" for time, value in zip(TIME, EMG, strict=True))


def test_each_block_of_a_file_is_a_trial_that_no_other_file_can_join(tmp_path):
    path = save(tmp_path / "emg.txt", labchart_block(1) + labchart_block(-1))
    first, second = read_recordings([path])
    assert (first.name, second.name) == ("emg.txt (block 1)", "emg.txt (block 2)")
    assert_holds(first, {"time": TIME, "emg_biceps": EMG})
    assert_holds(second, {"time": TIME, "emg_biceps": -EMG})
    angles = save(tmp_path / "angles.csv", {"time": TIME, "angle_elbow": ANGLE})
    with pytest.raises(MyoexoError, match=r"emg\.txt holds several trials"):
        read_recordings([path, angles])
