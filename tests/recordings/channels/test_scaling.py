import numpy as np
import pytest
from support.files.tables import ANGLE, EMG, STANDARD, TIME, TORQUE, assert_holds, warned

from myoexo.errors import MyoexoError
from myoexo.recordings.channels.options import ReadOptions

DEGREE = np.pi / 180
SPELLINGS = {
    "time": {"Time (ms)": 1e-3, "time_ms": 1e-3, "Time/ms": 1e-3, "t [µs]": 1e-6, "Time in s": 1, "Zeit": 1},
    "emg_biceps": {
        **dict.fromkeys(
            ["emg_biceps (µV)", "Biceps [uV]", "BICEPS (ΜV)", "Biceps (ÂµV)", "emg_biceps_uv"], 1e-6
        ),
        **dict.fromkeys(["emg_biceps mV", "BICEPS (MV)", "Biceps (millivolts)", "Biceps (mV RMS)"], 1e-3),
    },
    "angle_elbow": dict.fromkeys(
        ["angle_elbow [deg]", "Elbow (°)", "angle_elbow_deg", "Elbow (Degrees)"], DEGREE
    ),
    "torque_elbow": {
        "torque_elbow Nmm": 1e-3,
        "torque_elbow (N·m)": 1,
        "Elbow moment [N.mm]": 1e-3,
        "Elbow torque (kg-cm)": 0.0980665,
    },
}


@pytest.mark.parametrize("column", SPELLINGS)
def test_units_in_a_header(read, column):
    for label, factor in SPELLINGS[column].items():
        table = {name: values for name, values in STANDARD.items() if name != column}
        assert_holds(read({**table, label: STANDARD[column] / factor}), STANDARD)


def test_unit_then_sign_then_offset(read):
    table = {"time": 1000 * TIME, "emg_biceps": 1e6 * EMG, "Gonio (V)": (np.pi - ANGLE) / (45 * DEGREE)}
    recording = read(
        table,
        map={"angle_elbow": "Gonio"},
        units={"time": "ms", "emg": "uV", "Gonio": "45 deg"},
        signs={"angle_elbow": -1},
        offsets={"angle_elbow": np.pi},
    )
    assert_holds(recording, {"time": TIME, "emg_biceps": EMG, "angle_elbow": ANGLE})


def test_a_header_outranks_the_unit_of_a_kind_but_not_of_the_channel(read):
    table = {"time": TIME, "emg_a (mV)": EMG}
    np.testing.assert_allclose(read(table, units={"emg": "uV"}).columns["emg_a"], 1e-3 * EMG)
    np.testing.assert_allclose(read(table, units={"emg_a": "uV"}).columns["emg_a"], 1e-6 * EMG)


@pytest.mark.parametrize(
    ("change", "options", "words"),
    [
        ({"angle_elbow": np.degrees(ANGLE)}, {}, "can only be degrees.*--units angle=deg"),
        ({"angle_elbow": 5 + 0 * ANGLE}, {}, "can only be degrees"),
        ({"angle_elbow": 300 + ANGLE}, {"units": {"angle": "deg"}}, "301°.*--offset"),
        ({"time": 1000 * TIME}, {}, "--units time=ms"),
        ({"Gonio (V)": ANGLE}, {"map": {"angle_knee": "Gonio"}}, "in V, so it cannot be angle_knee"),
        ({"Gonio (deg)": ANGLE}, {"map": {"knee": "Gonio"}}, "in deg, so it cannot be emg_knee"),
        ({}, {"signs": {"angle_elbw": -1}}, "did you mean 'angle_elbow'"),
    ],
)
def test_a_wrong_unit_stops_with_the_reason(read, change, options, words):
    with pytest.raises(MyoexoError, match=words):
        read({**STANDARD, **change}, **options)


def test_doubtful_units_are_warned_about(read):
    assert warned(read(STANDARD, units={"angle": "deg"}), "check that it is not in radians")
    recording = read({"time": TIME, "emg_a": EMG, "torque_knee (Nm/kg)": TORQUE})
    assert warned(recording, "in Nm/kg, not N·m")


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"units": {"emg": "uVV"}}, "unknown unit 'uVV'"),
        ({"units": {"angle": "mV"}}, "no unit of angle"),
        ({"signs": {"elbow": -1}}, "like angle_elbow"),
        ({"signs": {"angle_elbow": 2}}, "1 or -1"),
        ({"map": {"biceps": None}}, "needs a channel"),
        ({"map": {"angle": "Gonio"}}, "say which angle"),
        ({"mpa": {}}, "did you mean 'map'"),
    ],
)
def test_a_mistake_in_the_options_is_named(values, words):
    with pytest.raises(MyoexoError, match=words):
        ReadOptions.parse(values)
