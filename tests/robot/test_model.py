import numpy as np
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from support.robots import robot

from myoexo.errors import MyoexoError
from myoexo.files import shipped
from myoexo.robot.model import load_robot

ROBOTS = st.sampled_from(["exoskeleton", "two_joint"])


def planar_hand(upper_arm, handle, shoulder, elbow):
    forward = upper_arm * np.sin(shoulder) + handle * np.sin(shoulder + elbow)
    return [forward, 0, -upper_arm * np.cos(shoulder) - handle * np.cos(shoulder + elbow)]


@given(ROBOTS, st.floats(-0.4, 2), st.floats(0, 2.2), st.floats(-50, 50), st.floats(-50, 50))
def test_every_robot_looks_like_a_planar_arm(name, shoulder, elbow, forward, up):
    model = robot(name)
    upper_arm, handle = {"exoskeleton": (0.31, 0.35), "two_joint": (0.32, 0.34)}[name]
    q = model.configuration((shoulder, elbow))
    x, _, z = hand = planar_hand(upper_arm, handle, shoulder, elbow)
    lever = handle * (np.sin(shoulder + elbow) * up + np.cos(shoulder + elbow) * forward)
    assert model.limb_angles(q) == pytest.approx([shoulder, elbow], abs=1e-9)
    assert model.handle_position(q) == pytest.approx(hand, abs=1e-8)
    assert model.limb_torque(q, (forward, 0, up)) == pytest.approx([x * up - z * forward, lever], abs=1e-6)


@given(ROBOTS, st.integers(0, 10**6))
def test_jacobian_matches_finite_differences(name, seed):
    model = robot(name)
    q = np.random.default_rng(seed).uniform(model.lower, model.upper)
    steps = 1e-6 * np.eye(len(q))
    slopes = [(model.handle_position(q + step) - model.handle_position(q - step)) / 2e-6 for step in steps]
    assert model.handle_jacobian(q) == pytest.approx(np.transpose(slopes), abs=1e-8)


def test_segments_fit_the_wearer_if_they_telescope():
    model = load_robot("exoskeleton", upper_arm=0.36, forearm=0.40)
    hand = model.handle_position(model.configuration((0.4, 1.1)))
    assert hand == pytest.approx(planar_hand(0.36, 0.8 * 0.40, 0.4, 1.1), abs=1e-8)
    assert load_robot("two_joint", upper_arm=0.36).upper_arm == pytest.approx(0.32)


@pytest.mark.parametrize("length", [31.0, 0.0, float("nan")])
def test_a_length_in_the_wrong_unit_is_refused(length):
    with pytest.raises(MyoexoError, match="give metres"):
        load_robot("exoskeleton", upper_arm=length)


def test_joints_are_matched_by_name():
    model = robot("two_joint")
    assert model.ordered(["wheel", "axis_b", "axis_a"], [9.0, 2.0, 1.0]).tolist() == [1.0, 2.0]
    assert model.ordered(["wheel", "axis_b"], [9.0, 2.0]) is None


def edited_robot(folder, mapping=("", ""), urdf=("", "")):
    description = shipped("config/robots/two_joint.yaml").read_text(encoding="utf-8")
    (folder / "two_joint.urdf").write_text(shipped("urdf/two_joint.urdf").read_text().replace(*urdf))
    path = folder / "mine.yaml"
    path.write_text(description.replace("../../urdf/", "").replace(*mapping), encoding="utf-8")
    return load_robot(path)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("name: axis_b", "name: axis_c", "unknown joint 'axis_c'.*axis_a, axis_b"),
        ("name: axis_b", "name: axis_a", "listed twice"),
        ("handle_frame: grip", "handle_frame: grib", "did you mean 'grip'"),
        ("sensor_frame", "sensor_frane", "did you mean 'sensor_frame'"),
        ("limb: elbow, ", "", "limb: elbow"),
        ("stiffness: 200, ", "", "needs a stiffness"),
        ("offset: 1.5707963268", "offset: 0", "does not hang straight"),
        ("offset: 1.5707963268", "offset: 90", "offset"),
        ("sign: 1,", "sign: -1,", "opposite ways"),
        ("sign: -1,", "sign: 1,", "opposite ways"),
        ("two_joint.urdf", "absent.urdf", "cannot read the URDF"),
        ("version: 1", "version: 2", "version"),
    ],
)
def test_a_wrong_mapping_is_named(tmp_path, old, new, message):
    with pytest.raises(MyoexoError, match=message):
        edited_robot(tmp_path, mapping=(old, new))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("</robot>", "", "not well-formed"),
        ('type="revolute"', 'type="continuous"', "axis_b.*no range.*joint_corrections"),
        ('effort="70"', 'effort="0"', "axis_b.*effort"),
        ('<parent link="boom"/>', '<parent link="bom"/>', "not a valid URDF"),
    ],
)
def test_a_wrong_urdf_is_named(tmp_path, old, new, message):
    with pytest.raises(MyoexoError, match=message):
        edited_robot(tmp_path, urdf=(old, new))


def test_a_mapping_can_lower_a_torque_limit_but_not_raise_it(tmp_path):
    assert edited_robot(tmp_path, ("damping:", "max_torque: 80, damping:")).max_torque == [70, 80]


def test_the_example_controllers_take_joints_in_the_order_of_the_commands():
    controllers = yaml.safe_load(shipped("config/robots/ros2_control/controllers.yaml").read_text())
    for name in ("effort_controller", "joint_position_controller"):
        assert tuple(controllers[name]["ros__parameters"]["joints"]) == robot().driven
