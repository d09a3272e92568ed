import numpy as np
import pytest
from support.files.tables import assert_holds, save, warned
from support.files.text_exports import biodex

from myoexo.errors import MyoexoError
from myoexo.recordings.formats.detection import read_source

TORQUE = [0.0, -59.4, 100.0]
MAP = {"torque_elbow": "TORQUE", "angle_elbow": "POS (ANAT)"}
EXPECTED = {"time": [0, 0.01, 0.02], "torque_elbow": TORQUE, "angle_elbow": np.radians([100, 99, 98])}
FOOT_POUND = 0.3048 * 0.45359237 * 9.80665


def test_a_name_with_a_space_is_one_column(tmp_path):
    (stream,) = read_source(save(tmp_path / "set.txt", biodex(TORQUE))).streams
    assert {channel.label: channel.values[1] for channel in stream.channels} == {
        "TIME": 10,
        "TORQUE": -59.4,
        "POSITION": 169.5,
        "POS (ANAT)": 99,
        "VELOCITY": 60,
    }


def test_foot_pounds_and_the_sign_that_the_warning_offers(read):
    recording = read(biodex(TORQUE, "FT-LBS"), map=MAP, signs={"torque_elbow": -1})
    assert_holds(recording, EXPECTED | {"torque_elbow": np.multiply(TORQUE, -FOOT_POUND)})
    assert warned(recording, "--sign")


def test_the_columns_are_the_same_in_another_language(read):
    text = biodex(TORQUE).replace("TIME    TORQUE", "TEMPO     BINÁRIO").replace("VELOCITY", "VEL. ANG.")
    text = text.replace("mSec", "mSeg").replace("Degrees", "Graus").replace(".", ",")
    assert_holds(read(text, map=MAP), EXPECTED)


@pytest.mark.parametrize("header_lines", [slice(0, 6), slice(2, 6), slice(2, 3)])
def test_each_set_is_a_trial(tmp_path, header_lines):
    second = biodex([7.5, 8.5], number=2).splitlines(True)
    text = biodex(TORQUE) + "\n" + "".join(second[header_lines] + second[6:])
    source = read_source(save(tmp_path / "sets.txt", text))
    torques = {stream.block: stream.channels[1].values.tolist() for stream in source.streams}
    assert torques == {1: TORQUE, 2: [7.5, 8.5]}


@pytest.mark.parametrize(
    ("damage", "reason"),
    [
        (("-59.4", "oops"), "line 8 has 'oops'"),
        (("\n    20", "\npause\n    20"), "above line 10 is neither"),
        (("     -59.4", ""), "line 8 has 4 cells where line 9 has 5"),
    ],
)
def test_damage_among_the_samples_stops_the_reading(read, damage, reason):
    with pytest.raises(MyoexoError, match=reason):
        read(biodex([*TORQUE, 1, 2]).replace(*damage), map=MAP)
