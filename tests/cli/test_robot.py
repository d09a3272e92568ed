"""`myoexo robot`."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from support.files.small_urdfs import arm, joint, link, robot_of, write_mapping

from myoexo.cli.main import main
from myoexo.robot.model import load_robot
from myoexo.sim.exoskeleton import picture

RED_BALL = (
    '<visual><geometry><sphere radius="0.07"/></geometry>'
    '<material name=""><color rgba="1 0 0 1"/></material></visual>'
)
LOST_MESH = '<visual><geometry><mesh filename="package://lab/base.stl"/></geometry></visual>'


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(picture, "PANEL", picture.PANEL._replace(size=(130, 140)))
    monkeypatch.setattr(picture, "OVERSAMPLING", 1)
    Path("small.urdf").write_text(
        arm(grip=link("grip", inside=RED_BALL), base=link("base", inside=LOST_MESH))
    )


def red_balls(path):
    """Each panel's, as (rightward, downward) shares of its size."""
    red, green, blue = np.asarray(Image.open(path), int).transpose(2, 0, 1)
    panels = np.hsplit((red > green + 70) & (abs(green - blue) < 30), red.shape[1] // 130)
    return [np.argwhere(panel).mean(axis=0)[::-1] / (130, 140) for panel in panels if panel.any()]


def test_it_writes_a_mapping_and_a_picture_and_replaces_neither_unasked(capsys):
    Path("small.png").write_bytes(b"a photograph")
    assert main(["robot", "small.urdf"]) == 2
    assert Path("small.png").read_bytes() == b"a photograph" and not Path("small.yaml").exists()

    assert main(["robot", "small.urdf", "--out", "in: here/no.yaml"]) == 0
    assert load_robot("in: here/no.yaml").driven == ("a", "b")
    out, err = capsys.readouterr()
    assert "a is the shoulder and b is the elbow" in out and "not drawn on base" in err
    hanging, bent, raised = red_balls("in: here/no.png")
    assert hanging[1] > bent[1] > raised[1] and hanging[0] < bent[0] < raised[0]

    Path("in: here/no.yaml").write_text("my edits")
    assert main(["robot", "small.urdf", "--out", "in: here/no.yaml"]) == 2
    assert Path("in: here/no.yaml").read_text() == "my edits" and "--overwrite" in capsys.readouterr().err


def test_a_refused_mapping_is_drawn_as_it_is_and_again_after_an_edit(capsys):
    joints = [{"name": "a", "limb": "shoulder", "offset": 1.2}, {"name": "b", "limb": "elbow"}]
    write_mapping(Path(), joints=joints, command="position")
    assert main(["robot", "small.yaml"]) == 2
    assert "upper arm is 69° from hanging" in capsys.readouterr().err
    assert red_balls("small.png")[0][0] > 0.7  # the robot points forward while the arm hangs

    write_mapping(Path(), handle_frame="grib")
    assert main(["robot", "small.yaml"]) == 2
    out, err = capsys.readouterr()
    assert "replaced small.png" in out and "did you mean 'grip'" in err
    assert len(red_balls("small.png")) == 1


def test_joints_that_do_not_fit_are_written_for_editing_and_refused_with_the_angle(capsys):
    askew = joint("b", "revolute", "upper", "fore", (0, 0, -0.3), (0, 0, 0.7), limits=(0, 2))
    Path("small.urdf").write_text(arm(b=askew))
    assert main(["robot", "small.urdf", "--shoulder", "a", "--elbow", "b"]) == 2
    assert "40° apart" in capsys.readouterr().err
    assert Path("small.yaml").exists() and Path("small.png").exists()


def test_a_robot_without_an_arm_is_drawn_and_gets_no_mapping():
    Path("small.urdf").write_text(robot_of(link("base", inside=RED_BALL)))
    assert main(["robot", "small.urdf"]) == 2
    assert len(red_balls("small.png")) == 1 and not Path("small.yaml").exists()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["absent.urdf"], "cannot read the URDF"),
        (["small.urdf", "--out", "small.urdf", "--overwrite"], "must end in .yaml"),
        (["small.urdf", "--up", "w"], "give an axis"),
        (["small.urdf", "--arg", "long"], "NAME=VALUE"),
        (["small.urdf", "--arg", "long:=true"], "no xacro file"),
        (["two_joint", "--elbow", "axis_a"], "edit the mapping"),
    ],
)
def test_a_mistake_is_named_and_writes_nothing(capsys, words, message):
    assert main(["robot", *words]) == 2
    assert message in capsys.readouterr().err
    assert [path.name for path in Path().iterdir()] == ["small.urdf"]
