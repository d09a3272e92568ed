import numpy as np
import pytest
from support.files.tables import assert_holds, warned
from support.files.text_exports import BICEPS, TIME, VOLTS, line_of, qualisys, rows_of

from myoexo.errors import MyoexoError

TRICEPS = [1, -2, 3, -4]
COLUMNS = {"Biceps": BICEPS, "Triceps": TRICEPS}
MOTION = "NO_OF_FRAMES\t4\nNO_OF_CAMERAS\t6\nFREQUENCY\t1000\nDATA_INCLUDED\t{}\n"


@pytest.mark.parametrize("has_names", [False, True])
@pytest.mark.parametrize("has_time", [False, True])
def test_the_keyword_shifts_no_name_and_the_gains_are_no_sample(read, has_time, has_names):
    recording = read(qualisys(COLUMNS, has_time=has_time, has_names=has_names))
    assert_holds(recording, {"time": TIME, "emg_biceps": BICEPS, "emg_triceps": TRICEPS})
    assert warned(recording, "states no units")


def test_units_come_from_the_header_or_the_user(read):
    stated = read(qualisys(COLUMNS, has_time=True, extra="CHANNEL_UNITS\tmV\tV\n"))
    assert_holds(stated, {"time": TIME, "emg_biceps": VOLTS, "emg_triceps": TRICEPS})
    assert not warned(stated, "states no units")
    assert_holds(read(qualisys({"Biceps": BICEPS}), units={"emg": "mV"}), {"time": TIME, "emg_biceps": VOLTS})


def test_a_torque_on_the_analog_board_is_a_voltage(read):
    text = qualisys({"Biceps": BICEPS, "Elbow torque": TRICEPS})
    with pytest.raises(MyoexoError, match="is in V"):
        read(text)
    assert read(text, units={"torque_elbow": "20 Nm"}).columns["torque_elbow"].tolist() == [20, -40, 60, -80]


def test_a_gain_and_a_wrong_count_are_told(read):
    recording = read(qualisys(COLUMNS, gain=2).replace("SAMPLES\t4", "SAMPLES\t5"))
    assert recording.columns["emg_triceps"].tolist() == TRICEPS
    assert warned(recording, "2 channel(s) have a CHANNEL_GAIN other than 1")
    assert warned(recording, "states 5 row(s) of samples, and it holds 4")


def version_2(names, *columns):
    return (
        "FILE_VERSION\t2.0.0\nTOT_NO_OF_CHAN\t2\nDATA_INCLUDED\tANALOG\nCHANNEL_NAMES\tBiceps\tElbow torque\n"
        "CHANNEL_GAIN\t1\t1\nCHANNEL_FREQUENCIES\t1000\t500\nCHANNEL_SAMPLE_COUNTS\t5\t3\n"
    ) + (line_of(*names) + rows_of(*columns))


@pytest.mark.parametrize(
    "text",
    [
        version_2([], [*BICEPS, 0], [2, 4, 6]),
        version_2([], [*BICEPS, 0], [2, "", 4, "", 6]),
        version_2(
            ["SAMPLE", "TIME", "Biceps", "SAMPLE", "TIME", "Elbow torque"],
            *(range(1, 6), [*TIME, 0.004], [*BICEPS, 0]),
            *(range(1, 4), [0, 0.002, 0.004], [2, 4, 6]),
        ),
    ],
)
def test_each_channel_has_its_own_frequency(read, text):
    expected = {"time": [*TIME, 0.004], "emg_biceps": [*BICEPS, 0], "torque_elbow": [2, 3, 4, 5, 6]}
    assert_holds(read(text, units={"torque_elbow": "Nm"}), expected)


def test_a_force_plate_is_read(read):
    header = "NO_OF_SAMPLES\t4\nFREQUENCY\t1000\nDATA_INCLUDED\tForce\nFORCE_PLATE_LENGTH\t600\n"
    recording = read(header + rows_of(*(np.add(TRICEPS, column) for column in range(9))))
    expected = {f"force_{axis}": np.add(TRICEPS, column) for column, axis in enumerate("xyz")}
    assert_holds(recording, {"time": TIME, **expected})


def test_a_rigid_body_s_angle_can_be_mapped(read):
    text = MOTION.format("6D") + "BODY_NAMES\tForearm\n X\t Pitch\n" + rows_of(BICEPS, TRICEPS)
    assert_holds(read(text, map={"angle_elbow": "Pitch"}), {"time": TIME, "angle_elbow": np.radians(TRICEPS)})


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (MOTION.format("3D") + "MARKER_NAMES\tBiceps\n" + rows_of(*[TRICEPS] * 3), "export of 3D data"),
        (qualisys(COLUMNS).replace("CHAN\t2", "CHAN\t3"), "2 CHANNEL_NAMES, but TOT_NO_OF_CHAN is '3'"),
        (qualisys(COLUMNS, extra="CHANNEL_UNITS\tmV\n"), "but 1 CHANNEL_UNITS"),
        (
            qualisys(COLUMNS, has_names=True).replace("\nBiceps\tTriceps", "\nTriceps\tBiceps"),
            "not the names",
        ),
        (version_2([], [*BICEPS, 0], [2, 4, 6, 0, 0]), "not as many as CHANNEL_SAMPLE_COUNTS"),
    ],
)
def test_what_cannot_be_placed_stops_the_reading(read, text, reason):
    with pytest.raises(MyoexoError, match=reason):
        read(text)
