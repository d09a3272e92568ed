import numpy as np
import pytest
from support.files.tables import ANGLE, EMG, ROWS, TIME, warned

from myoexo.errors import MyoexoError

COUNTER, STATUS = 5000 + np.arange(ROWS), np.where(np.arange(ROWS) == 7, 128, 0)
OTHER_EMG = EMG[::-1]


@pytest.mark.parametrize(
    ("label", "values"),
    [
        ("/arm/emg/header/seq", COUNTER),
        ("/arm/emg/header/stamp", 1.6e9 + TIME),
        ("EMG_Status1", STATUS),
        ("emgStatus", STATUS),
        ("emg_packet_counter", COUNTER % 16),
        ("emg_quality", 90 + COUNTER % 7),
        ("emg_index", COUNTER),
        ("EMG time", TIME + 3),
        ("emg_trigger", STATUS),
        ("EMG Zähler", COUNTER % 32),
    ],
)
def test_counters_stamps_and_status_bytes_are_no_muscles(read, label, values):
    table = {"time": TIME, label: values, "EMG 2": EMG}
    assert (recording := read(table)).names("emg") == ("2",)
    assert warned(recording, f"left out: {label!r} (#2)")
    assert len(read(table, map={"emg": "#2-3"}).names("emg")) == 2


@pytest.mark.parametrize(
    "label", ["emg_extensor_index", "EMG sample 3", "EMG packet data", "Sync box: EMG 1"]
)
def test_a_muscle_may_have_such_a_word_in_its_name(read, label):
    assert len(read({"time": TIME, label: EMG}).names("emg")) == 1


def test_unknown_voltages_beside_a_known_muscle_are_taken_or_listed(read):
    others = {"RREC (V)": OTHER_EMG, "Gonio (V)": ANGLE, "Ch9 (V)": ANGLE, "ECG (V)": EMG, "Sync (V)": STATUS}
    recording = read({"time": TIME, "RSOL (V)": EMG, **others})
    assert recording.names("emg") == ("soleus", "rrec")
    assert "rrec" in read({"time": TIME, "RSOL (V)": EMG, **others}, map={"biceps": "Ch9"}).names("emg")
    assert warned(recording, "taken as EMG too: 'RREC (V)' (#3)")
    assert warned(recording, "'Gonio (V)' (#4), 'Ch9 (V)' (#5), 'ECG (V)' (#6), 'Sync (V)' (#7)")


@pytest.mark.parametrize(
    ("known", "unknown"), [("EMG 1 (mV)", "Aux (mV)"), ("Biceps", "Pect"), ("emg_a", "b")]
)
def test_what_may_be_emg_is_listed(read, known, unknown):
    recording = read({"time": TIME, known: EMG, unknown: OTHER_EMG, "ACC X (g)": EMG})
    assert len(recording.names("emg")) == 1
    assert warned(recording, f"1 channel(s) are left out: {unknown!r} (#3)")
    assert recording.left_out == (unknown, "ACC X (g)")


@pytest.mark.parametrize(("pins", "taken"), [(3, 4), (30, 1)])
def test_a_large_boards_numbered_inputs_are_only_listed(read, pins, taken):
    recording = read({"time": TIME, "Soleus (V)": EMG} | {f"Pin {n} (V)": OTHER_EMG for n in range(pins)})
    assert len(recording.names("emg")) == taken
    assert warned(recording, "'Pin 2 (V)' (#5)")


def test_map_emg_is_the_whole_choice(read):
    table = {
        "time": TIME,
        "BICEPS BR. RT": EMG,
        "emg_b": EMG,
        "Triceps": EMG,
        "Ch4": OTHER_EMG,
        "Elbow (rad)": ANGLE,
    }
    recording = read(table, map={"emg": "#2", "deltoid_anterior": "Ch4"})
    assert list(recording.columns) == ["emg_biceps_br_rt", "emg_deltoid_anterior", "angle_elbow"]
    assert recording.find("emg_biceps") == "emg_biceps_br_rt"
    assert warned(recording, "2 channel(s) are left out: 'emg_b' (#3), 'Triceps' (#4)")


@pytest.mark.parametrize("label", ["RBIC", "Biceps", "L Biceps", "TRI"])
def test_a_biceps_among_leg_muscles_is_a_question(read, label):
    muscle = "triceps" if label == "TRI" else "biceps"
    table = {"time": TIME, label: EMG, "Tib ant": OTHER_EMG}
    recording = read(table)
    assert len(recording.names("emg")) == 2
    with pytest.raises(MyoexoError, match=f"{label}' stands among leg muscles"):
        recording.signals("emg", [muscle])
    assert read(table, map={muscle: "#2"}).columns[f"emg_{muscle}"].tolist() == EMG.tolist()


@pytest.mark.parametrize(
    "labels", [("Biceps brachii", "Soleus"), ("Biceps", "Soleus", "DELT1"), ("BIC", "BF")]
)
def test_the_arms_biceps_may_be_recorded_with_a_leg(read, labels):
    assert "biceps" in read({"time": TIME} | dict.fromkeys(labels, EMG)).names("emg")


@pytest.mark.parametrize("label", ["FX (deg)", "Fz (uV)"])
def test_a_stated_unit_outranks_a_name(read, label):
    assert not read({"time": TIME, "emg_a": EMG, label: ANGLE}).names("force")


def test_a_channel_to_ignore_may_be_named_by_its_column_and_a_wrong_name_is_noticed(read):
    recording = read({"time": TIME, "BICEPS BR.": EMG, "emg_a": EMG}, map={"ignore": ["emg_biceps", "Snyc"]})
    assert recording.names("emg") == ("a",)
    assert warned(recording, "no channel 'Snyc' to ignore")


def test_a_plain_number_finds_a_numbered_channel(read):
    table = {"time": TIME, "channel1": EMG, "Ch 02": OTHER_EMG, "channel3": EMG}
    assert read(table, map={"emg": "1-2"}).names("emg") == ("channel1", "ch_02")
