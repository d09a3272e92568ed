import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from support.files.small_urdfs import FOREARM, UPPER_ARM, arm, dynamics, joint, link, load, mimic, robot_of

from myoexo.control.commissioning.proposal import propose_mapping
from myoexo.control.commissioning.review import review_robot
from myoexo.control.stability import delay_margin
from myoexo.errors import MyoexoError
from myoexo.files import shipped
from myoexo.robot.model import load_robot
from myoexo.robot.proposal.arm_search import Hints
from myoexo.robot.proposal.mapping_text import mapping_text
from myoexo.robot.source import UrdfSource
from myoexo.sim.exoskeleton import Exoskeleton

FLEXION, FORWARD, DOWN = np.array([0, -1.0, 0]), np.array([1.0, 0, 0]), np.array([0, 0, -1.0])


def proposed(folder, urdf, command="position", **hints):
    (folder / "small.urdf").write_text(urdf, encoding="utf-8")
    mapping = propose_mapping(UrdfSource(urdf="small.urdf"), folder, Hints(**hints), command)
    (folder / "proposed.yaml").write_text(mapping_text(mapping), encoding="utf-8")
    return load_robot(folder / "proposed.yaml")


def scrambled(rng, roles, root):
    """An arm whose every link has axes of its own, and every joint a sign and a zero of its own.

    Returns the URDF, each role's (name, sign, offset), and the distances to the elbow and on to the tip.
    """
    upper_arm, forearm = rng.uniform(0.25, 0.36), rng.uniform(0.28, 0.4)
    anatomy = {
        "abduction": (FORWARD, 0.0, (-0.3, 1.2)),
        "shoulder": (FLEXION, 0.0, (rng.uniform(-0.8, 0), rng.uniform(1.6, 2.8))),
        "rotation": (DOWN, upper_arm / 2, (-0.9, 0.9)),
        "elbow": (FLEXION, upper_arm, (rng.uniform(-0.1, 0.1), rng.uniform(1.9, 2.5))),
    }
    parts, truth, parent, frame, depth = [link("base")], {}, "base", root, 0.0
    for count, role in enumerate(roles):
        axis, next_depth, ends = anatomy[role]
        sign, offset, own = int(rng.choice([-1, 1])), rng.uniform(-3, 3), Rotation.random(random_state=rng)
        at_zero = frame.inv() * Rotation.from_rotvec(-offset * sign * axis) * own
        xyz = frame.inv().apply((next_depth - depth) * DOWN)
        limits = sorted(sign * np.array(ends) + offset)
        name, child = f"j{count}", f"l{count}"
        turn = at_zero.as_euler("xyz"), own.inv().apply(sign * axis)
        parts += [joint(name, "revolute", parent, child, xyz, *turn, limits)]
        parts += [link(child, 1.0, own.inv().apply(0.1 * DOWN))]
        truth[role], parent, frame, depth = (name, sign, offset), child, own, next_depth
    parts += [joint("end", "fixed", parent, "tip", frame.inv().apply(forearm * DOWN)), link("tip")]
    return robot_of(*parts), truth, (upper_arm, forearm)


def assert_recovered(model, truth, lengths):
    joints = {each.name: each for each in model.description.joints}
    for role, (name, sign, offset) in truth.items():
        assert joints[name].limb == (role if role in ("shoulder", "elbow") else None)
        assert joints[name].offset == pytest.approx(offset, abs=2e-3)
        assert joints[name].sign == sign or not joints[name].limb
    assert model.handle_distance == pytest.approx(lengths[1], abs=1e-3)


def square_root_frame(rng):
    """Any of the 24 ways in which a CAD program may lay its axes, for a wearer who faces anywhere."""
    return Rotation.from_euler("z", rng.uniform(-3, 3)) * Rotation.create_group("O")[rng.integers(24)]


@pytest.mark.parametrize("seed", range(12))
def test_signs_zeros_and_the_roots_up_are_recovered(tmp_path, seed):
    rng = np.random.default_rng(seed)
    root = square_root_frame(rng)
    urdf, truth, lengths = scrambled(rng, ["shoulder", "elbow"], root)
    model = proposed(tmp_path, urdf)
    assert_recovered(model, truth, lengths)
    assert model.description.up == pytest.approx(root.inv().apply(-DOWN), abs=1e-9)
    assert any(guess.startswith("Up is taken") for guess in model.description.unchecked)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("roles", [["abduction", "shoulder", "rotation", "elbow"], ["elbow"]], ids=len)
def test_given_up_any_root_and_the_held_joints_zeros_are_recovered(tmp_path, roles, seed):
    rng = np.random.default_rng(seed)
    root = Rotation.random(random_state=rng)
    urdf, truth, lengths = scrambled(rng, roles, root)
    assert_recovered(proposed(tmp_path, urdf, up=tuple(root.inv().apply(-DOWN))), truth, lengths)


@pytest.mark.parametrize("name", ["exoskeleton", "two_joint", "elbow"])
def test_a_shipped_robot_gets_its_own_mapping_and_gains_with_a_margin(tmp_path, name):
    model, known = proposed(tmp_path, shipped(f"urdf/{name}.urdf").read_text(), None), load_robot(name)
    assert set(model.driven) == set(known.driven) and model.description.command == "effort"
    assert model.configuration((0.3, 1.1)) == pytest.approx(known.configuration((0.3, 1.1)), abs=1e-4)
    assert model.description.handle_frame == known.description.handle_frame
    assert 0.03 <= delay_margin(model) < 0.1


def test_suggested_gains_settle_in_pybullet_when_30_ms_late_and_three_times_them_do_not(tmp_path):
    model = proposed(tmp_path, arm(), None)
    gains = np.array([(each.stiffness, each.damping) for each in model.description.joints]).T
    goal, errors = np.array([0.5, 1.0]), []
    for stiffness, damping in (gains, 3 * gains):
        with Exoskeleton(model, 0.0025, angles=goal + 0.03) as plant:
            late, sizes = [model.gravity(plant.positions)] * 6, []
            for _ in range(400):
                error = goal - plant.positions
                late.append(stiffness * error - damping * plant.velocities + model.gravity(plant.positions))
                plant.command(late.pop(0).tolist())
                plant.step(), plant.step()
                sizes.append(np.abs(error).max())
        errors.append(max(sizes[-100:]))
    assert errors[0] < 0.003 and errors[1] > 0.03


def test_a_frictionless_robot_gets_position_commands_and_the_reason(tmp_path):
    urdf = arm().replace(dynamics(8), "").replace(dynamics(5), "")
    description = proposed(tmp_path, urdf, None).description
    assert description.command == "position" and "N·m/rad" in description.unchecked[-1]
    assert "too soft" in " ".join(review_robot(proposed(tmp_path, urdf, "effort")))


def test_all_that_a_bare_export_lacks_is_assumed_and_said(tmp_path):
    shape = '<visual><origin xyz="0 0.2 0"/><geometry><sphere radius="0.1"/></geometry></visual>'
    hinge = joint("no", "continuous", "base", "fore", axis=(0, 0, 0))
    model = proposed(tmp_path, robot_of(link("base"), hinge, link("fore", inside=shape)), None)
    assert (model.driven, model.description.command) == (("no",), "position")
    assert model.description.joints[0].offset == pytest.approx(-np.pi / 2, abs=1e-3)
    assumed = " ".join(line for line in model.description.unchecked if line.startswith("ASSUMED"))
    assert all(word in assumed for word in ("axis", "range", "effort", "velocity", "grip", "masses"))
    assert "do not tell which way" in model.description.unchecked[1]


def test_other_joints_are_locked_and_ros2_control_gives_order_and_command(tmp_path):
    slide = link("jaw", 0.1) + joint("s", "prismatic", "grip", "jaw", limits=(0.01, 0.04))
    twin = link("twin", 0.1) + joint("t", "prismatic", "grip", "twin", limits=(0, 1), inside=mimic("s"))
    wheel = link("wheel", 1.0) + joint("w", "continuous", "base", "wheel")
    motors = "".join(f'<joint name="{name}"><command_interface name="position"/></joint>' for name in "ba")
    model = proposed(tmp_path, arm(slide, twin, wheel, f"<ros2_control>{motors}</ros2_control>"), None)
    assert (model.driven, model.description.command) == (("b", "a"), "position")
    assert model.locked_joints() == {"s": 0.01, "t": 0.01, "w": 0}


def test_a_range_beyond_a_persons_is_narrowed(tmp_path):
    model = proposed(tmp_path, arm(b=joint("b", "revolute", "upper", "fore", (0, 0, -0.3), limits=(-2, 2.4))))
    assert model.limb_range[1] == pytest.approx((0, 2.4))


@pytest.mark.parametrize(("left", "side"), [(False, "right"), (True, "left")])
def test_one_arm_of_two_is_chosen_by_name(tmp_path, left, side):
    parts = [link("base")]
    for each, y in (("left", 0.2), ("right", -0.2)):
        upper, fore = f"{each}_upper", f"{each}_fore"
        parts += [joint(f"{each}_1", "revolute", "base", upper, (0, y, 0), limits=(-0.5, 2)), link(upper, 1)]
        parts += [joint(f"{each}_2", "revolute", upper, fore, (0, 0, -UPPER_ARM), limits=(0, 2))]
        parts += [link(fore, 1, (0, 0, -FOREARM / 2))]
    model = proposed(tmp_path, robot_of(*parts), left=left)
    assert model.driven == model.joints == (f"{side}_1", f"{side}_2")


def test_a_shoulder_robot_is_proposed_when_named(tmp_path):
    model = proposed(tmp_path, arm(), shoulder="a", one_joint=True)
    assert model.description.undriven == "elbow" and model.driven_limbs[0].sign == 1


@pytest.mark.parametrize(
    ("urdf", "hints", "message"),
    [
        (robot_of(link("base")), {}, "found no shoulder or elbow.*none"),
        (arm(), {"elbow": "c"}, "unknown turning joint 'c'"),
        (arm(), {"shoulder": "b", "elbow": "a"}, "found no shoulder or elbow"),
        (arm(), {"handle": "grib"}, "did you mean 'grip'"),
    ],
    ids=range(4),
)
def test_what_cannot_be_proposed_is_named(tmp_path, urdf, hints, message):
    with pytest.raises(MyoexoError, match=message):
        proposed(tmp_path, urdf, **hints)


@pytest.mark.parametrize(
    ("keys", "finding"),
    [
        ({"joint_corrections": {"b": {"range": [-1, 2]}}}, "elbow goes from -57° to 115°, further than"),
        ({"joint_corrections": {"b": {"velocity": 0.1}}}, "b is rated 0.1 rad/s"),
        ({"joint_corrections": {"a": {"effort": 30}}}, "a needs up to 19.6 N·m"),
        ({"joint_corrections": {"a": {"damping": 0}, "b": {"damping": 0}}}, "these gains oscillate"),
        ({"joint_corrections": {"b": {"damping": 40}}}, "b is too light for the simulator"),
        ({"link_corrections": {"fore": {"mass": 0}}}, "moves no mass"),
        ({"home": [0, 2.5]}, "'home' lies outside"),
        ({"up": [0, 0.2, 1]}, "axis of a is 11° from level"),
        ({"joint_corrections": {"a": {"damping": 50}}}, "a needs 50 N·m to move itself"),
        ({"scale": 2.0}, "60 cm apart"),
        ({"sensor_frame": ""}, "no sensor_frame"),
    ],
)
def test_the_review_finds_each_flaw_and_none_in_a_sound_robot(tmp_path, keys, finding):
    sound = {"sensor_frame": "grip"}
    assert review_robot(load(tmp_path, arm(), **sound)) == []
    assert finding in " ".join(review_robot(load(tmp_path, arm(), **(sound | keys))))
