import math

import pytest
from support.observations import observed
from support.robots import JOINTS, in_both_directions, only, robot, robot_of, sensing_torque

from myoexo.safety.monitors.wearer_torque import MotorBalance, WearerTorque

BENT, STRAIGHT = 1.0, 0.02  # the handle's share
on_limb_joints = pytest.mark.parametrize("joint", ["shoulder_flexion", "elbow_flexion", "axis_a", "axis_b"])


class Joint:
    def __init__(self, name):
        self.name, self.model = name, robot_of(name)
        self.torque = WearerTorque(self.model, JOINTS[name][1])

    def felt(self, seconds, share, handle=0.0, drive=None, weight=0.0, speed=0.0, ticks=100):
        """After that long. Without `drive` the robot reports no torques."""
        name = self.name
        seen = observed(self.model, elapsed=seconds / ticks, handle_share=share, torques=(), drives=())
        seen.handle, seen.speeds = only(name, handle, others=9.0), only(name, speed)
        if drive is not None:
            seen.drives, seen.torques = only(name, drive, others=7.0), only(name, drive + weight)
        return [self.torque.felt(seen) for _ in range(ticks)][-1]


@on_limb_joints
@pytest.mark.parametrize("drive", [None, 5.0])
def test_on_a_bent_arm_it_is_the_handles_smoothed_over_100_ms(joint, drive):
    assert Joint(joint).felt(0.1, BENT, -4.0, drive) == pytest.approx(-4 * (1 - 1 / math.e), rel=0.005)


def test_without_motor_torques_nothing_is_known_once_the_handle_may_miss_a_third():
    assert Joint("axis_a").felt(2, 0.67, handle=3.0) == pytest.approx(3.0)
    assert Joint("axis_a").felt(2, 0.66, handle=3.0) is None


@on_limb_joints
@pytest.mark.parametrize(("share", "expected"), [(STRAIGHT, 4.0), (0.66, 4.0), (0.9, 1.9), (BENT, 1.0)])
def test_what_the_motors_resist_beyond_the_handle_is_the_cuffs(joint, share, expected):
    assert Joint(joint).felt(2, share, handle=1.0, drive=-4.0) == pytest.approx(expected)


def test_the_cuffs_are_smoothed_as_the_handle_is():
    assert Joint("axis_b").felt(0.1, STRAIGHT, drive=-4.0) == pytest.approx(4 * (1 - 1 / math.e), rel=0.005)


@in_both_directions
@pytest.mark.parametrize(
    ("joint", "speed", "friction"),
    [
        ("elbow_flexion", 0.5, 8 * 0.5 + 0.5),
        ("elbow_flexion", 0.025, 8 * 0.025 + 0.5 / 2),
        ("axis_a", 0.5, 9 * 0.5 + 1.0),
        ("axis_b", 0.5, 6 * 0.5 + 0.6),
    ],
)
def test_torque_that_friction_takes_is_not_the_wearers(joint, speed, friction, sign):
    felt = Joint(joint).felt(2, STRAIGHT, drive=sign * friction, speed=sign * speed)
    assert felt == pytest.approx(0.0, abs=1e-6)


@pytest.mark.parametrize(
    ("joint", "other", "coupling"),
    [
        ("elbow_flexion", "shoulder_flexion", 0.239995),
        ("shoulder_flexion", "elbow_flexion", 0.239995),
        ("axis_a", "axis_b", -0.19273),
        ("axis_b", "axis_a", -0.19273),
    ],
)
def test_a_joint_that_stays_still_while_another_accelerates_is_held_by_the_wearer(joint, other, coupling):
    rig = Joint(joint)
    seen = observed(rig.model, elapsed=0.02, handle_share=STRAIGHT, handle=only(joint, 0))
    for tick in range(100):
        seen.speeds = only(other, 3.0 * 0.02 * tick)
        felt = rig.torque.felt(seen)
    assert felt == pytest.approx(3.0 * coupling, rel=1e-4)


@in_both_directions
@pytest.mark.parametrize(("weight", "rate"), [(10.0, 100 / 104 / 3), (-10.0, 100 / 104 / 3), (2.0, 1 / 6)])
def test_a_wrong_mass_is_learnt_while_the_elbow_is_bent_and_more_slowly_from_a_light_load(weight, rate, sign):
    rig, load = Joint("axis_a"), {"drive": sign * 0.2 * weight, "weight": weight}
    assert rig.felt(2, STRAIGHT, **load) == pytest.approx(-load["drive"])
    rig.felt(3, BENT, **load)
    assert rig.felt(2, STRAIGHT, **load) == pytest.approx(-load["drive"] * math.exp(-3 * rate), rel=0.01)


@in_both_directions
def test_no_more_than_30_percent_of_the_weight_is_explained_away(sign):
    rig, load = Joint("elbow_flexion"), {"drive": sign * 5.0, "weight": 10.0}
    rig.felt(30, BENT, **load)
    assert rig.felt(1, STRAIGHT, **load) == pytest.approx(-sign * 2.0)


def test_a_sensor_in_the_joint_has_the_links_inertia_in_its_reading():
    def unexplained(model):
        balance = MotorBalance(model, 0)
        balance.follow(observed(model, elapsed=0.0, handle=[0.0], speeds=[1.0]))
        return balance.unexplained

    inertia = 0.009 + 0.7 * 0.16**2 + 0.0001 + 0.2 * 0.36**2  # from elbow.urdf
    assert unexplained(robot("elbow")) == pytest.approx(inertia / 0.1)
    assert unexplained(sensing_torque("elbow")) == 0
