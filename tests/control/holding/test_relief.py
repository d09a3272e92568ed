"""One joint on a spring of 250 N·m/rad, at rest between the spring and whatever loads it."""

import pytest
from support.robots import in_both_directions

from myoexo.control.holding.relief import Relief

STIFFNESS, TICK = 250.0, 0.005


def relieved(load, obstacle, harmless=(0.0, 0.0), last_speed=0.0):
    """The arm's travel, the load that is left and the time taken. `obstacle` is a stiffness, N·m/rad."""
    relief, angle = Relief(harmless, last_speed, least_step=0.008), 0.0
    for tick in range(2000):
        left = load + obstacle * angle
        speed = relief.speed(angle, left / STIFFNESS, left, 15.0, TICK)
        if speed is None:
            return angle, left, tick * TICK
        angle += speed * TICK * STIFFNESS / (STIFFNESS + obstacle)
    raise AssertionError("the relief never ends")


@in_both_directions
@pytest.mark.parametrize("obstacle", [100.0, 1000.0, 20_000.0])
def test_a_joint_backs_off_an_obstacle_until_only_the_harmless_load_is_left(obstacle, sign):
    travel, left, _ = relieved(sign * 10.0, obstacle, harmless=(-2.0, 2.0))
    assert left == pytest.approx(sign * 2.3, abs=0.05)
    assert travel == pytest.approx(-sign * 7.7 / obstacle, rel=0.01)


@in_both_directions
def test_a_weight_is_let_down_by_one_step_only(sign):
    travel, _, _ = relieved(sign * 6.0, obstacle=0.0)
    assert travel == pytest.approx(-sign * (0.008 + 0.001 * 6), abs=0.0011)


@in_both_directions
def test_a_joint_that_was_moving_with_its_load_stays(sign):
    assert relieved(sign * 6.0, 1000.0, last_speed=-sign * 0.11)[0] == 0.0
    assert relieved(sign * 6.0, 1000.0, last_speed=sign * 0.5)[0] != 0.0


def test_the_arm_is_given_time_to_stop_unless_it_is_plainly_blocked():
    assert relieved(0.0, 1000.0)[2] == pytest.approx(0.35, abs=0.006)
    assert Relief((0, 0), 0.0, 0.008).speed(0.0, 0.049, 12.0, 15.0, TICK) == 0.0
    assert Relief((0, 0), 0.0, 0.008).speed(0.0, 0.051, 12.0, 15.0, TICK) == -0.2
    assert Relief((0, 0), 0.0, 0.008).speed(0.0, 0.0, 16.0, 15.0, TICK) == -0.2
