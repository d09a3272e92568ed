"""Each sort of YAML that users write opens whole and means what it did to the release."""

import pytest
import yaml
from release.stored.matching import assert_holds
from release.stored.observations import (
    SAMPLES,
    command,
    expected,
    input_of,
    observe_limb,
    observe_recording,
    observe_robot,
)

from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.control.robot_model import load_robot
from myoexo.control.stability import delay_margin
from myoexo.recordings.reading import ReadOptions, read_recordings
from myoexo_ros.config import Config

FOLDER, ANSWERS = SAMPLES / "yaml", expected("yaml")


def written(name):
    content = yaml.safe_load((FOLDER / name).read_text(encoding="utf-8"))
    content.pop("version", None)
    return content


def test_settings():
    values = written("settings.yaml")
    values["emg"]["inputs"] = ["2", "1"]  # an input may be a label too, so numbers open as text
    assert_holds(Config.load(FOLDER / "settings.yaml"), values)


def test_a_limb():
    options = CalibrationOptions(model=str(FOLDER / "limb.yaml"), method="uncalibrated")
    assert_holds(calibrate(read_recordings([input_of("arm")]), options).wiring.limb, written("limb.yaml"))
    assert_holds(observe_limb(FOLDER / "limb.yaml", input_of("arm")), ANSWERS["limb.yaml"], 1e-6)


@pytest.mark.parametrize("name", ["robot-effort.yaml", "robot-position.yaml"])
def test_a_robot_mapping_with_its_urdf(name):
    assert_holds(load_robot(FOLDER / name).description, written(name))
    assert_holds(observe_robot(FOLDER / name), ANSWERS[name], 1e-6)


def test_a_robot_mapping_s_gains_give_the_same_delay_margin():
    assert delay_margin(load_robot(FOLDER / "robot-effort.yaml")) == pytest.approx(ANSWERS["delay_margin"])


def test_reading_options_in_python_and_on_the_command_line(tmp_path):
    (recording,) = read_recordings([input_of("lab")], ReadOptions.load(FOLDER / "reading.yaml"))
    assert_holds(observe_recording(recording), ANSWERS["reading.yaml"], 1e-9)
    command("convert", input_of("lab"), "--map", FOLDER / "reading.yaml", "--out", tmp_path / "table.csv")
    converted = observe_recording(read_recordings([tmp_path / "table.csv"])[0])
    for column in ("angle_elbow", "torque_elbow"):
        assert_holds(converted["columns"][column], ANSWERS["reading.yaml"]["columns"][column], 1e-9)
