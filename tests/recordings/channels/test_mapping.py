import numpy as np
import pytest
from support.files.tables import ANGLE, EMG, TIME, TORQUE, assert_holds, warned

from myoexo.errors import MyoexoError

NAMES = {
    "emg_biceps": [
        "BICEPS BR. RT",
        "BIClong",
        "Biceps.EMG4",
        "L BICEPS BRACHII: EMG 1",
        "RBiceps",
        "Right Biceps brachii caput longus",
        "Noraxon Desk Receiver.RT BICEPS BR.",
        "/arm/emg/biceps",
        "biceps_emg",
    ],
    "emg_triceps": ["TRIlong", "LAT. TRICEPS RT", "Triceps brachii (long head)"],
    "emg_deltoid_anterior": [
        "Ant Deltoid",
        "DELT1",
        "Delt_ant.EMG1",
        "AnteriorDeltoid",
        "Deltoid (anterior)",
    ],
    "emg_deltoid_posterior": ["POST.DELTOID LT", "DELT3"],
    "emg_biceps_femoris": ["BICEPS FEM. RT", "bifemlh_r"],
    "emg_tibialis_anterior": ["TIB.ANT. RT", "TA"],
    "emg_gastrocnemius_lateralis": ["lat_gas_r", "LAT. GASTRO LT"],
    "emg_fcr": ["Flex carp rad", "FCR"],
    "angle_elbow": ["Elbow angle", "r_elbow_flex (rad)", "ElbowAngle", "angle_elbow_r"],
    "torque_ankle": ["ankle_angle_r_moment", "Ankle torque"],
    "force_z": ["Fz", "Force.Fz", "Handle force Z (N)"],
}


@pytest.mark.parametrize("column", NAMES)
def test_usual_names_map_in_any_letter_case(read, column):
    for label in NAMES[column]:
        for spelling in (label, label.upper(), label.lower()):
            assert list(read({"time": TIME, spelling: EMG}).columns) == [column], spelling


@pytest.mark.parametrize(
    "label",
    [
        "Triceps surae",
        "Deltoid",
        "Biceps: ACC.X",
        "Elbow angle velocity",
        "Elbow extension (deg)",
        "RWristAngles.X",
    ],
)
def test_a_name_that_only_resembles_one_is_not_mapped(read, label):
    recording = read({"time": TIME, "emg_a": EMG, label: ANGLE})
    assert [column for column in recording.columns if column.startswith(("emg", "angle"))] == ["emg_a"]


def test_a_standard_header_keeps_its_name_and_answers_to_the_usual_one(read):
    recording = read({"time": TIME, "emg_tib_ant": EMG, "force_grip_au": TORQUE, "Load": ANGLE})
    assert list(recording.columns) == ["emg_tib_ant", "force_grip_au", "load"]
    assert recording.signals("emg", ["tibialis_anterior"])[:, 0].tolist() == EMG.tolist()


@pytest.mark.parametrize("labels", [("BICEPS BR. LT", "BICEPS BR. RT"), ("emg_biceps_l", "emg_biceps_r")])
def test_left_and_right_are_a_question(read, labels):
    table = {
        "time": TIME,
        labels[0]: EMG,
        labels[1]: -EMG,
        "Elbow angle L": ANGLE,
        "Elbow angle R": 2 * ANGLE,
    }
    with pytest.raises(MyoexoError, match=f"{labels[0]}.* or .*{labels[1]}.*--side"):
        read(table).signals("emg", ["biceps"])
    chosen = read(table, side="right").table(["emg_biceps", "angle_elbow"])
    np.testing.assert_array_equal(chosen.T, [-EMG, 2 * ANGLE])
    assert read(table, map={"biceps": labels[0]}).columns["angle_elbow"].tolist() == ANGLE.tolist()


@pytest.mark.parametrize("header", ["BIClong,BICshort", "emg_biceps,EMG_Biceps", "Biceps LT,Triceps RT"])
def test_other_rivals_are_a_question_too(read, header):
    text = f"time,{header}\n0,1,2\n0.001,3,4\n"
    with pytest.raises(MyoexoError, match="which channel is emg_biceps"):
        read(text).signals("emg", ["biceps"])
    recording = read(text, map={"biceps": "#3"})
    assert recording.signals("emg", recording.electrodes["biceps"])[:, 0].tolist() == [2, 4]


def test_a_map_groups_electrodes_and_renames_the_rest(read):
    table = {"Clock": TIME, "emg_myo4": EMG, "emg_myo5": -EMG, "Ch 3 (mV)": EMG, "Gonio": ANGLE}
    recording = read(
        table, map={"time": "clock", "Biceps": "myo4-5", "triceps": "ch 3", "angle_elbow": "gonio"}
    )
    expected = {
        "time": TIME,
        "emg_myo4": EMG,
        "emg_myo5": -EMG,
        "emg_triceps": EMG / 1000,
        "angle_elbow": ANGLE,
    }
    assert_holds(recording, expected)
    assert recording.electrodes == {"biceps": ("myo4", "myo5"), "triceps": ("triceps",)}


def test_a_map_feeds_a_profile_that_knows_other_channel_names(read):
    table = {"time": TIME, "emg_biceps": EMG, "emg_triceps": -EMG}
    swapped = read(table, map={"biceps": "triceps", "triceps": "biceps"})
    rewired = swapped.rewired({"biceps": ["biceps"], "triceps": ["triceps"]})
    np.testing.assert_array_equal(rewired.signals("emg", ["biceps", "triceps"]).T, [-EMG, EMG])
    same = swapped.rewired(swapped.electrodes)
    np.testing.assert_array_equal(same.signals("emg", ["biceps", "triceps"]).T, [EMG, -EMG])
    with pytest.raises(MyoexoError, match="calibrated with 2"):
        swapped.rewired({"biceps": ["myo1", "myo2"]})


@pytest.mark.parametrize("sources", [["myo44"], ["myo5", "myo44"]])
def test_a_misspelt_channel_is_answered_with_the_nearest(read, sources):
    with pytest.raises(MyoexoError, match="unknown channel 'myo44': did you mean 'emg_myo4'"):
        read({"time": TIME, "emg_myo4": EMG, "emg_myo5": EMG}, map={"biceps": sources})


def test_a_mapped_target_may_be_absent_until_it_is_needed(read):
    recording = read({"time": TIME, "emg_a": EMG}, map={"torque_elbow": "Cell"}, signs={"torque_elbow": -1})
    assert not recording.warnings
    with pytest.raises(MyoexoError, match="unknown channel 'Cell'"):
        recording.table(["torque_elbow"])


def test_a_converted_file_is_not_converted_twice(read):
    options = {"map": {"angle_elbow": "Gonio"}, "units": {"angle": "deg"}, "signs": {"angle_elbow": -1}}
    original = read({"time": TIME, "emg_a": EMG, "Gonio": -np.degrees(ANGLE)}, **options)
    converted = read({"time": TIME, "emg_a": EMG, "angle_elbow": ANGLE}, **options)
    for recording in (original, converted):
        np.testing.assert_allclose(recording.columns["angle_elbow"], ANGLE)


def test_voltages_count_as_emg_only_where_nothing_else_does(read):
    unnamed = read({"time": TIME, "Ch1 (mV)": EMG})
    assert unnamed.names("emg") == ("ch1",)
    assert warned(unnamed, "taken as EMG")
    assert read({"time": TIME, "Trigger (V)": ANGLE, "Biceps": EMG}).names("emg") == ("biceps",)


def test_a_plain_angle_belongs_to_the_muscles_joint_only_if_they_share_one(read):
    assert read({"time": TIME, "Soleus": EMG, "Angle": ANGLE}).names("angle") == ("ankle",)
    assert read({"time": TIME, "Biceps": EMG, "DELT1": EMG, "Angle": ANGLE}).names("angle") == ("joint",)
