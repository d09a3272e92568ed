import re

import numpy as np
import pytest
from support.files.tables import assert_holds, warned

from myoexo.errors import MyoexoError

SHOULDER = {"angle_shoulder": "r_shoulder_elev"}


def storage(header="inDegrees=yes", title="Coordinates", names="r_shoulder_elev\tr_elbow_flex"):
    return f"{title}\nversion=1\n{header}\nendheader\ntime\t{names}\n0\t2\t1\n0.01\t2.5\t1.5\n"


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("inDegrees=yes", np.pi / 180),
        ("inDegrees = Yes\t\t", np.pi / 180),
        ("Angles are in degrees.", np.pi / 180),
        ("inDegrees=no", 1),
    ],
)
def test_in_degrees_holds_for_coordinates_of_any_name(read, header, unit):
    recording = read(storage(header), map=SHOULDER)
    expected = {"angle_shoulder": np.multiply([2, 2.5], unit), "angle_elbow": np.multiply([1, 1.5], unit)}
    assert_holds(recording, {"time": [0, 0.01], **expected})
    assert not recording.warnings


def test_a_state_answers_to_its_path(read):
    path = "/jointset/r_shoulder/r_shoulder_elev/value"
    recording = read(storage("", names=f"{path}\t{path[:-5]}speed"), map={"angle_shoulder": path})
    assert recording.columns["angle_shoulder"].tolist() == [2, 2.5]


def test_muscle_forces_are_no_emg(read):
    with pytest.raises(MyoexoError, match=r"no channel is named.*a model's output"):
        read(storage(title="Static Optimization", names="BIClong\tTRIlong"))


def test_in_degrees_leaves_other_kinds_alone(read):
    recording = read(storage(names="PECM1\tcell"), map={"pectoralis": "PECM1", "torque_elbow": "cell"})
    assert_holds(recording, {"time": [0, 0.01], "emg_pectoralis": [2, 2.5], "torque_elbow": [1, 1.5]})


@pytest.mark.parametrize(
    ("title", "name", "unit"),
    [("Speeds", "r_elbow_flex", "deg/s"), ("states", "r_elbow_flex_u", "deg/s"), ("ik", "pelvis_tx", "m")],
)
def test_speeds_and_distances_are_no_angles(read, title, name, unit):
    text = storage(title=title, names=f"emg_a\t{name}")
    assert not read(text).names("angle")
    with pytest.raises(MyoexoError, match=f"is in {unit}, so it cannot be angle_elbow"):
        read(text, map={"angle_elbow": name})


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (storage("nRows=5\ninDegrees=no"), "2 rows where its header states 5"),
        (re.sub(r"\t\d", "\t0", storage("", "Static Optimization", "BIClong\tTRIlong")), "a model's output"),
        (storage("range 0 1").replace("version=1", "name arm"), "lacks inDegrees"),
    ],
)
def test_doubts_are_warned_about(read, text, words):
    assert warned(read(text), words)
