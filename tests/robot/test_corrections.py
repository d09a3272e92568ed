import numpy as np
import pytest
from support.files.small_urdfs import FOREARM, UPPER_ARM, arm, dynamics, joint, link, load, mimic

from myoexo.errors import MyoexoError
from myoexo.robot.model import RobotModel

G = 9.81
POSE = (0.6, 0.9)
SLIDE = joint("mount", "prismatic", "fore", "grip", (0, 0, -FOREARM), axis=(0, 0, -2), limits=(0.02, 0.1))


def bare_gravity(shoulder, elbow, fore_mass=1.0):
    forearm = G * fore_mass * FOREARM / 2 * np.sin(shoulder + elbow)
    return np.array([G * (2.0 / 2 + fore_mass) * UPPER_ARM * np.sin(shoulder) + forearm, forearm])


def counterweight(inside, limits=(-9, 9), name="c"):
    weight = link(f"{name}_weight", 3.0, (0, 0, -0.1))
    return weight + joint(name, "revolute", "base", f"{name}_weight", limits=limits, inside=inside)


@pytest.mark.parametrize(("keys", "travel"), [({}, 0.02), ({"locked": {"mount": 0.07}}, 0.07)])
def test_a_prismatic_joint_is_locked_nearest_zero_or_where_the_mapping_says(tmp_path, keys, travel):
    model = load(tmp_path, arm(mount=SLIDE), **keys)
    assert model.joints == ("a", "b")
    assert model.handle_distance == pytest.approx(FOREARM + travel)


def test_a_passive_joint_rests_where_the_mapping_says_until_it_is_reported(tmp_path):
    model = load(tmp_path, arm(mount=SLIDE), passive={"mount": 0.05})
    assert model.handle_distance == pytest.approx(FOREARM + 0.05)
    assert model.ordered(["a", "b"], [0, 0]).tolist() == [0, 0, 0.05]
    reported = model.ordered(["mount", "a", "b"], [0.09, 0, 0])
    assert model.handle_position(reported) == pytest.approx([0, 0, -UPPER_ARM - FOREARM - 0.09])


def test_a_continuous_joint_is_passive_or_locked_or_driven_within_a_given_range(tmp_path):
    wheel = link("wheel", 1.0, (0, 0, -0.1)) + joint("spin", "continuous", "upper", "wheel")
    extra = [G * 0.1 * np.sin(POSE[0] + 4.0), 0]
    free = load(tmp_path, arm(wheel))
    q = free.ordered(["a", "b", "spin"], [*POSE, 4.0])
    assert free.gravity(q)[free.driven_indices] == pytest.approx(bare_gravity(*POSE) + extra)
    held = load(tmp_path, arm(wheel), locked={"spin": 4.0})
    assert held.gravity(POSE) == pytest.approx(bare_gravity(*POSE) + extra)

    endless = arm(b=joint("b", "continuous", "upper", "fore", (0, 0, -UPPER_ARM)))
    with pytest.raises(MyoexoError, match="'b' has no range and no effort and no velocity"):
        load(tmp_path, endless)
    ratings = {"range": [0.1, 2], "effort": 30, "velocity": 2, "damping": 4, "friction": 0.3}
    model = load(tmp_path, endless, joint_corrections={"b": ratings})
    assert (model.limb_range[1], model.max_torque[1], model.max_speed[1]) == ((0.1, 2), 30, 2)
    assert (model.viscous_friction[1], model.dry_friction[1]) == (4, 0.3)


@pytest.mark.parametrize(("multiplier", "offset"), [(1, 0), (-1, 0.4), (2.5, -1)])
def test_a_mimic_hands_its_weight_inertia_and_friction_to_its_leader(tmp_path, multiplier, offset):
    bare = load(tmp_path, arm())
    model = load(tmp_path, arm(counterweight(mimic("b", multiplier, offset) + dynamics(0.4, 0.2))))
    weight = multiplier * 3.0 * G * 0.1 * np.sin(multiplier * POSE[1] + offset)
    assert model.joints == ("a", "b")
    assert model.gravity(POSE) == pytest.approx(bare_gravity(*POSE) + np.array([0, weight]))
    inertia = multiplier**2 * (3.0 * 0.1**2 + 0.03)
    assert model.mass_matrix(POSE) - bare.mass_matrix(POSE) == pytest.approx(np.diag([0, inertia]))
    again = RobotModel(model.description, model.urdf)
    assert again.viscous_friction[1] == pytest.approx(5 + multiplier**2 * 0.4)
    assert again.dry_friction[1] == pytest.approx(abs(multiplier) * 0.2)


def test_mimics_in_a_row_multiply_and_a_correction_can_add_one(tmp_path):
    urdf = arm(counterweight(mimic("d", 2, 0.1)), counterweight("", name="d"))
    model = load(tmp_path, urdf, joint_corrections={"d": {"follows": "a", "multiplier": -0.5, "offset": 0.3}})
    second = -0.5 * POSE[0] + 0.3
    weight = 3.0 * G * 0.1 * (-0.5 * np.sin(second) - np.sin(2 * second + 0.1))
    assert model.gravity(POSE) == pytest.approx(bare_gravity(*POSE) + np.array([weight, 0]))


def test_a_mimics_end_stops_narrow_its_leaders_range(tmp_path):
    model = load(tmp_path, arm(counterweight(mimic("a", -2, 1), limits=(-2, 0.6))))
    assert model.limb_range[0] == pytest.approx((0.2, 1.5))


def test_a_mimic_of_a_locked_joint_is_locked_with_it(tmp_path):
    first = link("middle") + joint("s", "prismatic", "fore", "middle", axis=(0, 0, -1), limits=(0, 0.1))
    second = joint(
        "mount", "prismatic", "middle", "grip", (0, 0, -0.3), axis=(0, 0, -1), inside=mimic("s", 2)
    )
    assert load(tmp_path, arm(first, mount=second), locked={"s": 0.02}).handle_distance == pytest.approx(0.36)


def remote_elbow(multiplier):
    """The elbow's motor is on the base, and a cable passes its angle on."""
    motor = link("drum", 0.5) + joint("b", "revolute", "base", "drum", limits=(-2.3, 0))
    elbow = joint("e", "continuous", "upper", "fore", (0, 0, -UPPER_ARM), inside=mimic("b", multiplier))
    joints = [{"name": "a", "limb": "shoulder"}, {"name": "b", "limb": "elbow", "sign": -1}]
    return arm(motor, b=elbow), {"joints": joints, "command": "position"}


def test_a_motor_may_turn_the_elbow_through_a_mimic(tmp_path):
    urdf, keys = remote_elbow(-1)
    model = load(tmp_path, urdf, **keys)
    q, lever = model.configuration(POSE), FOREARM * np.sin(sum(POSE))
    assert model.limb_torque(q, (0, 0, 1)) == pytest.approx([UPPER_ARM * np.sin(POSE[0]) + lever, lever])
    assert model.gravity(q) == pytest.approx(bare_gravity(*POSE) * [1, -1])


def test_a_motor_whose_angle_is_not_the_limbs_is_refused(tmp_path):
    urdf, keys = remote_elbow(-0.5)
    with pytest.raises(MyoexoError, match=r"gear of -0\.5"):
        load(tmp_path, urdf, **keys)
    # A parallelogram keeps the forearm's slope while the shoulder moves.
    keeper = link("level") + joint("k", "continuous", "upper", "level", (0, 0, -0.3), inside=mimic("a", -1))
    with pytest.raises(MyoexoError, match="mimic k, the handle is 34 cm from the hand"):
        load(tmp_path, arm(keeper, b=joint("b", "revolute", "level", "fore", limits=(0, 2))))


@pytest.mark.parametrize(("roll", "up"), [(-np.pi / 2, [0, 1, 0]), (np.pi, [0, 0, -3])])
def test_any_direction_can_be_up(tmp_path, roll, up):
    urdf = arm(link("cad"), joint("turn", "fixed", "cad", "base", (1, 2, 3), (roll, 0, 0)))
    with pytest.raises(MyoexoError, match=r"90° from level|180° from hanging"):
        load(tmp_path, urdf)
    assert load(tmp_path, urdf, up=up).gravity(POSE) == pytest.approx(bare_gravity(*POSE))


def test_the_mapping_supplies_a_handle_a_mass_and_an_axis(tmp_path):
    elbow = joint("b", "revolute", "upper", "fore", (0, 0, -UPPER_ARM), axis=(0, 0, 0), limits=(0, 2))
    urdf = arm(b=elbow, fore=link("fore"), mount="", grip="")
    keys = {
        "added_links": {"grip": {"parent": "fore", "xyz": [0, 0, -0.33]}},
        "link_corrections": {
            "fore": {"mass": 1.5, "centre_of_mass": [0, 0, -FOREARM / 2], "inertia": [1, 2, 2]}
        },
    }
    with pytest.raises(MyoexoError, match="axis of joint 'b' is 0 0 0"):
        load(tmp_path, urdf, **keys)
    model = load(tmp_path, urdf, joint_corrections={"b": {"axis": [0, -1, 0]}}, **keys)
    assert model.handle_distance == pytest.approx(0.33)
    assert model.gravity(POSE) == pytest.approx(bare_gravity(*POSE, fore_mass=1.5))
    assert model.mass_matrix(POSE)[1, 1] == pytest.approx(2 + 1.5 * (FOREARM / 2) ** 2)


@pytest.mark.parametrize(
    ("urdf", "keys", "message"),
    [
        (arm(mount=SLIDE), {"locked": {"mount": 70}}, "from 0.02 to 0.1 m, and cannot be at 70"),
        (arm(mount=SLIDE), {"locked": {"mont": 0}}, "locked: .*did you mean 'mount'"),
        (arm(mount=SLIDE), {"locked": {"mount": 0.1}, "passive": {"mount": 0.1}}, "both locked and passive"),
        (arm(), {"locked": {"a": 0}}, "is driven, and cannot"),
        (arm(), {"joint_corrections": {"a": {"range": [-30, 120]}}}, "in radians"),
        (arm(), {"joint_corrections": {"a": {"follows": "b"}}}, "'a' mimics 'b'; drive that one"),
        (arm(), {"joint_corrections": {"a": {"follows": "a"}}}, "mimic one another"),
        (arm(), {"link_corrections": {"fore": {"inertia": [1, 1, 3]}}}, "no body has this inertia"),
        (arm(), {"added_links": {"grip": {"parent": "fore"}}}, "already has a link 'grip'"),
        (arm(), {"up": [0, 0, 0]}, "up needs a direction"),
        (arm(), {"handle_frame": "upper"}, "'b' does not move the link 'upper'"),
        (arm(counterweight(mimic("z"))), {}, "mimic of 'c': unknown joint 'z'"),
        (arm(counterweight(mimic("b"), limits=(3, 4))), {}, "no room"),
        (arm(b=joint("b", "prismatic", "upper", "fore", limits=(0, 1))), {}, "'b' cannot be driven"),
        (arm().replace('value="2.0"', 'value="2,0"'), {}, "link 'upper'.*must be a number, not '2,0'"),
        (arm(link("stray")), {}, "one root link, and has base, stray"),
    ],
    ids=lambda value: "" if len(str(value)) > 60 else None,
)
def test_a_mistake_is_named(tmp_path, urdf, keys, message):
    with pytest.raises(MyoexoError, match=message):
        load(tmp_path, urdf, **keys)


@pytest.mark.parametrize(
    ("shoulder", "elbow", "message"),
    [
        ({"offset": 0.7}, {}, "upper arm is 40° from hanging; try an offset of 0 rad for 'a'"),
        ({"sign": -1}, {"sign": -1, "offset": -1.0}, "forearm is 57° from hanging; try an offset of 0 rad"),
        ({}, {"sign": -1}, "opposite ways.* 180° apart"),
    ],
)
def test_an_alignment_error_gives_the_angle(tmp_path, shoulder, elbow, message):
    joints = [{"name": "a", "limb": "shoulder"} | shoulder, {"name": "b", "limb": "elbow"} | elbow]
    with pytest.raises(MyoexoError, match=message):
        load(tmp_path, arm(), joints=joints, command="position")
