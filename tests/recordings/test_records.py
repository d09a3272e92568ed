"""Noraxon's file for each signal."""

import argparse
import gzip

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.files.lab_files import noraxon_signal
from support.files.tables import read_one, save, warned

from myoexo.cli.common.input_files import refuse_overwriting
from myoexo.cli.common.reading_options import add_reading_arguments
from myoexo.cli.common.torque_options import add_torque_arguments, loads_of
from myoexo.errors import MyoexoError
from myoexo.recordings.reading import read_recordings
from myoexo.recordings.records import find_records

BICEPS, TRICEPS = "Noraxon Ultium-RT BICEPS BR.", "Noraxon Ultium-RT LAT. TRICEPS"
ELBOW = "Noraxon MyoMotion-Joints-Elbow RT-Flexion"
EMG = np.round(np.random.default_rng(0).normal(0, 50, 100), 2)
DETAILS = {
    "info.csv": "type,last_name,born,record_name\nrecord,Lastname,1961,Curls\n",
    "Analyse_periods.csv": '"type","units"\n"events","sec"\n\n"Begin",0.0000\n"End",0.05\n',
    "Analysis-Mean-BICEPS_BR._RT.csv": noraxon_signal("", [3.5]).replace('"s"', '"Periods"'),
}


def record(folder, prefix="", scale=1):
    """The elbow begins 10 ms before the EMG, and turns 1° in each 5 ms."""
    texts = {
        BICEPS: noraxon_signal(BICEPS, scale * EMG, begin=0.01),
        TRICEPS: noraxon_signal(TRICEPS, -EMG, begin=0.01),
        ELBOW: noraxon_signal(ELBOW, range(30, 43), 200, "deg"),
    }
    return [save(folder / f"{prefix}{name.replace(' ', '_')}.csv", text) for name, text in texts.items()]


@pytest.mark.parametrize("as_folder", [True, False])
def test_a_records_files_are_one_trial_with_each_signal_on_its_own_clock(tmp_path, as_folder):
    folder = tmp_path / "curls"
    paths = record(folder) + [save(folder / name, text) for name, text in DETAILS.items()]
    recording = read_one(*([folder] if as_folder else reversed(paths)))
    assert (recording.name, recording.warnings) == ("curls (3 files)", ())
    np.testing.assert_allclose(recording.time, 0.01 + np.arange(100) / 2000)
    np.testing.assert_allclose(recording.table(["emg_biceps", "emg_triceps"]), np.outer(EMG, [1e-6, -1e-6]))
    np.testing.assert_allclose(np.degrees(recording.columns["angle_elbow"]), 32 + np.arange(100) / 10)


@pytest.mark.parametrize("second", [("other", ""), ("curls", "2_backward_")])
def test_two_records_are_two_trials(tmp_path, second):
    paths = record(tmp_path / "curls") + record(tmp_path / second[0], second[1], scale=2)
    for given_paths in (paths, list(dict.fromkeys(path.parent for path in paths))):
        peaks = [each.columns["emg_biceps"].max() for each in read_recordings(given_paths)]
        assert sorted(peaks) == pytest.approx([EMG.max() / 1e6, 2 * EMG.max() / 1e6])


@settings(max_examples=15)
@given(st.permutations([(trial, signal) for trial in ("up", "down") for signal in ("bi", "tri")]))
def test_renamed_files_in_any_order_find_their_own_record(tmp_path_factory, order):
    folder = tmp_path_factory.getbasetemp() / "renamed"
    texts = {"bi": noraxon_signal(BICEPS, EMG), "tri": noraxon_signal(TRICEPS, EMG)}
    found = find_records([save(folder / f"{signal} {trial}.csv", texts[signal]) for trial, signal in order])
    assert sorted([path.stem for path in each.paths] for each in found) == [
        ["bi down", "tri down"],
        ["bi up", "tri up"],
    ]


@pytest.mark.parametrize(("samples", "trials"), [(100, 1), (1000, 2)])
def test_renamed_files_are_one_record_only_if_they_end_together(tmp_path, samples, trials):
    save(tmp_path / "mvc_a.csv", noraxon_signal(BICEPS, EMG))
    save(tmp_path / "mvc_b.csv.gz", gzip.compress(noraxon_signal(TRICEPS, np.resize(EMG, samples)).encode()))
    assert len(read_recordings([tmp_path])) == trials


def test_a_record_without_emg_joins_no_record_of_another_folder(tmp_path):
    first, second = record(tmp_path / "a"), record(tmp_path / "b")
    recordings = read_recordings([*first[:2], second[2]])
    assert [list(each.columns) for each in recordings] == [["emg_biceps", "emg_triceps"], ["angle_elbow"]]


def test_a_table_joins_the_record_that_it_is_named_after(tmp_path):
    folders = [record(tmp_path / name)[0].parent for name in ("v1.2 trial1", "v1.2 trial2")]
    torque = save(tmp_path / "v1.2 trial2_torque.csv", {"time": [0, 0.1], "torque_elbow": [2, 2]})
    assert ["torque_elbow" in each.columns for each in read_recordings([*folders, torque])] == [False, True]


def test_a_reports_curves_are_named_by_their_files(tmp_path):
    for muscle in ("BICEPS_BR._RT", "LAT._TRICEPS_RT"):
        save(tmp_path / f"Channel_Curves-Analyzed_Work_Activities-{muscle}.csv", noraxon_signal("", EMG))
    assert read_one(tmp_path).names("emg") == ("biceps", "triceps")


def test_a_folders_other_files_are_listed_and_a_bad_signal_is_named(tmp_path):
    paths = record(tmp_path)
    save(tmp_path / "robot.csv", {"time": [0, 0.1], "torque_elbow": [2, 2]})
    assert warned(read_one(tmp_path), "left out 1 other file(s) in its folder (robot.csv)")
    save(paths[1], noraxon_signal(TRICEPS, EMG).replace("0.00100,", "0.00010,"))
    with pytest.raises(MyoexoError, match=r"line 7 of Noraxon_Ultium-RT_LAT"):
        read_one(tmp_path)


def test_no_output_replaces_a_signal_in_a_folder(tmp_path):
    with pytest.raises(MyoexoError, match="already an input"):
        refuse_overwriting(record(tmp_path)[:1], [tmp_path])


def load_flags(*words):
    parser = argparse.ArgumentParser()
    add_reading_arguments(parser)
    add_torque_arguments(parser)
    return parser.parse_args(["--load", *words])


@pytest.mark.parametrize("words", [["1", "2.5"], ["light=1", "heavy=2.5"], ["1"] * 3 + ["2.5"]])
def test_a_record_takes_one_load(tmp_path, words):
    light, heavy = record(tmp_path / "light"), record(tmp_path / "heavy")
    loads = loads_of([*light, tmp_path / "heavy"], load_flags(*words))
    assert loads == dict.fromkeys(light, 1) | dict.fromkeys(heavy, 2.5)
    with pytest.raises(MyoexoError, match="same load"):
        loads_of(light, load_flags("1", "1", "2"))
