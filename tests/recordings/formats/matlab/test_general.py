"""Variables as people save them, with made-up numbers."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import csc_matrix
from support.files.matlab import cell, read_mat, save_mat, struct_array
from support.files.tables import ANGLE, EMG, ROWS, TIME, assert_holds, warned

from myoexo.errors import MyoexoError
from myoexo.recordings.formats.detection import read_source

BICEPS = {"time": TIME, "emg_biceps": EMG}
BOTH = {**BICEPS, "emg_triceps": -EMG}
WITH_ANGLE = {**BICEPS, "angle_elbow": ANGLE}
PAIR, NAMES = np.column_stack([EMG, -EMG]), cell("Biceps", "Triceps")
MILLI, DEGREES = 1e3 * EMG, np.degrees(ANGLE)
SLOW = {"angle_elbow": np.arange(13) / 10}  # 20 rad/s at 200 Hz
WITH_SLOW = {**BICEPS, "angle_elbow": 20 * TIME}


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ({"biceps": EMG, "SamplingFreq": "1000 Hz"}, BICEPS),
        ({"biceps": EMG, "fs": 1000, "freq": 50}, BICEPS),
        ({"biceps": EMG, "fs": 1, "fs_units": "kHz"}, BICEPS),
        ({"biceps": EMG, "fs": 1000, "fs_units": "Hz"}, BICEPS),
        ({"biceps": EMG, "info": {"sampleRate": 1, "sampleRateUnit": "kS/s"}}, BICEPS),
        ({"biceps": MILLI, "fs": 1, "units": {"fs": "kHz", "emg": "mV"}}, BICEPS),
        ({"biceps": EMG, "fs": 1000, "frequency_units": "kHz"}, BICEPS),  # a spectrum's, perhaps
        ({"biceps": EMG, **SLOW, "fs_angle": 200, "fs_emg": 1, "fs_emg_units": "kHz"}, WITH_SLOW),
        ({"biceps": EMG, **SLOW, "fs_angle": 0.2, "fs_emg": 1, "fs_units": "kHz"}, WITH_SLOW),
        ({"biceps": EMG, **SLOW, "fsAngle": 200, "EMG_fs": 1000}, WITH_SLOW),
        ({"biceps": EMG, **SLOW, "fs": {"angle": 200, "emg": 1000}}, WITH_SLOW),
        ({"biceps": EMG, "emg_time": TIME, **SLOW, "tAngle": np.arange(13) / 200}, WITH_SLOW),
        ({"biceps": EMG, "t_emg": TIME, "angle_elbow": 20 * TIME - 0.2, "t_angle": TIME - 0.01}, None),
        ({"biceps": EMG, "time": 1e3 * TIME, "srate": 1000}, BICEPS),
        ({"biceps": EMG, "time": np.arange(ROWS), "fs": 500}, {**BICEPS, "time": 2 * TIME}),
        ({"biceps": MILLI, "t": 1e3 * TIME, "time_units": "ms", "units": "mV"}, BICEPS),
        ({"biceps": MILLI, "triceps": -MILLI, "unit": "mV", "fs": 1000}, BOTH),
        ({"biceps": MILLI, "angle_elbow": DEGREES, "units": ["deg", "mV"], "fs": 1000}, WITH_ANGLE),
        (
            {"biceps": MILLI, "angle_elbow": DEGREES, "units": {"emg": "mV", "angle": "deg"}, "t": TIME},
            WITH_ANGLE,
        ),
        (
            {"r": {"amplitude_units": "mV", "frequency_units": "Hz", "fs": 1000, "data": {"Biceps": MILLI}}},
            BICEPS,
        ),
        ({"data": 1e3 * PAIR, "header": {"fs": 1000, "labels": NAMES, "units": "mV"}}, BOTH),
        (
            {
                "data": PAIR.T,
                "srate": 1000,
                "chanlocs": struct_array({"labels": "Biceps"}, {"labels": "Triceps"}),
            },
            BOTH,
        ),
        ({"emg": PAIR, "acc": PAIR + 1, "muscles": NAMES, "fs": 1000}, BOTH),
        ({"channels": [1, 2], "data": PAIR, "labels": NAMES, "fs": [1000, 1000]}, BOTH),
        (
            {"data": cell(EMG, SLOW["angle_elbow"]), "labels": ["Biceps", "angle_elbow"], "fs": [1000, 200]},
            WITH_SLOW,
        ),
        ({"ch": {"name": "Biceps", "data": EMG, "fs": 1000}}, BICEPS),
    ],
    ids=lambda value: " ".join(value or ()),
)
def test_what_is_stated_is_used(tmp_path, variables, expected):
    (recording,) = read_mat(tmp_path, variables)
    assert_holds(recording, expected or {**BICEPS, "angle_elbow": 20 * TIME.clip(max=0.049)}, tolerance=1e-12)
    assert not recording.warnings


@pytest.mark.parametrize(
    "variables",
    [
        {"walk": struct_array({"biceps": EMG, "fs": 1000}, {"biceps": -EMG[:40], "fs": 1000})},
        {
            "s": struct_array({"name": "fast", "biceps": EMG}, {"name": "slow", "biceps": -EMG[:40]}),
            "fs": 1000,
        },
        {"biceps": cell(EMG, -EMG[:40]), "time": cell(TIME, TIME[:40])},
        {"trial": cell(EMG, -EMG[:40]), "label": cell("Biceps"), "fsample": 1000},
        {"trial10": {"biceps": -EMG[:40]}, "trial2": {"biceps": EMG}, "fs": 1000},
        {"biceps_run1": EMG, "biceps_run2": -EMG[:40], "fs": 1000, "spectrum": np.ones(500)},
    ],
    ids=" ".join,
)
def test_trials_stay_apart(tmp_path, variables):
    first, second = read_mat(tmp_path, variables)
    assert_holds(first, BICEPS)
    assert_holds(second, {"time": TIME[:40], "emg_biceps": -EMG[:40]})
    assert warned(first, "are read as trials")
    assert warned(first, "left out 1 signal(s)") == ("spectrum" in variables)


def test_a_struct_array_of_channels(tmp_path):
    channels = struct_array(
        {"name": "Biceps", "values": MILLI, "unit": "mV", "fs": 1000},
        {"name": "Elbow angle", "values": np.degrees(SLOW["angle_elbow"]), "unit": "deg", "fs": 200},
    )
    (recording,) = read_mat(tmp_path, {"s": channels})
    assert_holds(recording, WITH_SLOW, tolerance=1e-12)
    assert warned(recording, "the 2 elements of s are read as recorded together")


@settings(max_examples=20)
@given(st.integers(1, 3), st.integers(2, 5), st.booleans(), st.sampled_from(["cells", "structs", "numbered"]))
def test_any_trials_of_any_channels(folder, trials, count, is_transposed, form):
    random = np.random.default_rng(10 * trials + count)
    matrices = [random.normal(size=(random.integers(10, 30), count)) for _ in range(trials)]
    labels, units = (
        [f"site {'x' * n}" for n in range(1, count + 1)],
        random.choice(["mV", "N"], count).tolist(),
    )
    saved = [each.T if is_transposed else each for each in matrices]
    variables = {
        "cells": {"data": cell(*saved)},
        "structs": {"takes": struct_array(*({"data": each} for each in saved))},
        "numbered": {f"trial{number}": each for number, each in enumerate(saved, 1)},
    }[form]
    source = read_source(save_mat(folder, variables | {"labels": labels, "units": units, "Fs": 512}))
    for block, (stream, matrix) in enumerate(zip(source.streams, matrices, strict=True), 1):
        assert (stream.block, stream.rate) == (block, 512)
        assert [(each.label, each.unit) for each in stream.channels] == list(zip(labels, units, strict=True))
        np.testing.assert_array_equal([each.values for each in stream.channels], matrix.T)


@pytest.mark.parametrize(
    ("variables", "words", "options"),
    [
        (
            {"data": PAIR, "labels": ["Time", "Biceps", "Triceps"], "fs": 1e3},
            "3 names in labels",
            {"map": {"biceps": "1"}},
        ),
        ({"a": PAIR, "b": PAIR, "labels": NAMES, "fs": 1e3}, "2 names in labels", {"map": {"biceps": "a.1"}}),
        ({"data": cell(EMG, -EMG), "fs": 1e3}, "2 equally long cells", {"map": {"biceps": "1"}}),
        ({"biceps": EMG, "fs": 1e3, "srate": 2e3}, "fs does not tell the rate of 1", {"rate": 1000}),
        ({"biceps": EMG, "frame_rate": 100}, "frame_rate does not tell the rate", {"rate": 1000}),
        ({"biceps": EMG, "dt": 0.001}, "dt is taken as the time", {}),
        (
            {"biceps": MILLI, "t": TIME, "units": ["mV", "uV"]},
            "units does not tell the unit of 1",
            {"units": {"emg": "mV"}},
        ),
        ({"biceps": EMG, "t": TIME, "gain": 500}, "gain is not applied", {}),
        ({"biceps": EMG, "t": 2 * TIME, "fs": 1e3}, "--map 'ignore=t'", {"map": {"ignore": "t"}}),
        (
            {"biceps": EMG, "t": TIME, "epochs": np.ones((20, 2, 3))},
            "1 variable(s): epochs has 3 dimensions",
            {},
        ),
        ({"biceps": EMG, "t": TIME, "x": 1j * EMG, "y": csc_matrix(PAIR)}, "x is complex; y is sparse", {}),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_doubt_is_told_and_its_hint_works(tmp_path, variables, words, options):
    (recording,) = read_mat(tmp_path, variables, **options)
    assert_holds(recording, BICEPS)
    assert warned(recording, words)


def test_one_rate_is_not_given_to_signals_of_another_length(tmp_path):
    variables = {"fs": 1000, "emg": {"biceps": EMG}, "robot": SLOW}
    with pytest.raises(MyoexoError, match="--rate"):
        read_mat(tmp_path, variables)
    (recording,) = read_mat(tmp_path, variables, rate=200)
    assert_holds(recording, WITH_SLOW, tolerance=1e-12)
    assert warned(recording, "fs is taken as the rate of the longest signals")


def test_structs_with_the_same_channels_are_not_joined_in_silence(tmp_path):
    (recording,) = read_mat(tmp_path, {"fs": 1000, "rest": {"emg": PAIR}, "lift": {"emg": PAIR}})
    assert warned(recording, "2 channel name(s) occur in several structs")


def test_a_list_that_is_left_out_is_not_called_trials(tmp_path):
    (recording,) = read_mat(tmp_path, {"biceps": EMG, "fs": 1000, "peaks": cell(TIME[:20], TIME[:30])})
    assert_holds(recording, BICEPS)
    assert recording.warnings == (
        "trial.mat: left out 2 signal(s) outside of the trials that are read: peaks",
    )


def test_a_persons_name_is_no_label(tmp_path):
    variables = {"s": {"name": "Lastname", "data": EMG, "fs": 1000}, "info": {"name": "Lastname"}}
    assert "Lastname" not in repr(read_source(save_mat(tmp_path, variables)))


@pytest.mark.parametrize(
    ("variables", "words"),
    [
        ({"emg": np.ones((ROWS, 2, 3)), "t": TIME}, "emg has 3 dimensions"),
        ({"emg": cell(EMG, EMG, EMG, EMG).reshape(2, 2)}, "emg has rows and columns of cells"),
        ({"log": struct_array(*({"t": t, "emg": 1} for t in TIME))}, "log is a list of single values"),
        ({"emg": EMG[:5], "t": TIME}, "no vector or matrix of 10 or more samples"),
    ],
)
def test_what_cannot_be_read_is_named(tmp_path, variables, words):
    with pytest.raises(MyoexoError, match=words):
        read_mat(tmp_path, variables)


@pytest.mark.parametrize(("dt", "unit", "rate"), [(0.05, "ms", 20000), (500, "us", 2000), (0.001, "s", 1000)])
def test_an_interval_is_in_its_stated_unit(tmp_path, dt, unit, rate):
    (recording,) = read_mat(tmp_path, {"biceps": EMG, "dt": dt, "dt_units": unit})
    assert recording.rate == pytest.approx(rate)
