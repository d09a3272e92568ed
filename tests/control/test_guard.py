"""The calibrated region in the position controller. The bench's arm starts at (0.35, 1.2)."""

import math

import numpy as np
import pytest
from support.robots import robot

from myoexo.safety.limits import ControllerSettings

REACH = math.radians(18) - 0.07


@pytest.mark.parametrize("robot_name", ["exoskeleton", "two_joint"])
def test_a_reference_that_ignores_the_region_is_stopped_by_the_gate(make_bench, robot_name):
    bench = make_bench(robot(robot_name), ControllerSettings(fade_in=0.1))
    bench.controller.set_profile(region={"shoulder": (0.3, 0.4), "elbow": (1.1, 1.1)})
    bench.start_moving((0.8, -0.8))
    path = bench.run(0.8)
    assert path[-1] == pytest.approx((0.4 + REACH, 1.1 - REACH), abs=0.01)
    assert path[:, 0].max() < 0.4 + math.radians(18) and path[:, 1].min() > 1.1 - math.radians(18)
    assert (bench.controller.state, bench.controller.guard) == ("active", "on")


def test_an_arm_outside_the_region_is_enabled_without_a_jump_and_moves_only_inwards(bench):
    bench.controller.set_profile(region={"elbow": (0.3, 0.5)})
    bench.start_moving((0.0, 0.5))
    assert bench.angles[1] == pytest.approx(1.2, abs=0.001)
    bench.speed = np.array([0.0, -0.8])
    assert bench.run(0.9)[-1, 1] < 0.5 + REACH and bench.controller.state == "active"


def test_calibration_and_lowering_go_beyond_the_region(bench):
    controller = bench.controller
    controller.set_profile(region={"shoulder": (0.45, 0.45), "elbow": (1.2, 1.2)})
    assert controller.begin_calibration(bench.now) == controller.move_to(bench.now, (0.35, 1.6)) == ""
    assert bench.run(1.7)[-1, 1] == pytest.approx(1.6, abs=0.01)
    assert controller.end_calibration() == controller.lower(bench.now) == ""
    assert bench.run(5.2)[-1] == pytest.approx((0.0, 0.5), abs=0.02) and not controller.fault


def test_an_arm_pushed_past_the_region_is_not_braked(bench):
    bench.controller.set_profile(region={"elbow": (0.97, 0.97)})
    bench.load = (0.0, 22.0)
    bench.lost = {"force"}
    assert bench.run(0.8)[-1, 1] > 0.97 + math.radians(25)
    assert bench.controller.brake is None


def test_a_region_beyond_the_range_of_motion_refuses_only_assistance(bench):
    controller, apart = bench.controller, ("", {"elbow": (1.0, 1.4)}, None, {"elbow": (0.2, 0.4)})
    bench.start_moving((0.0, 0.0))
    controller.set_profile(*apart)
    assert "too far from its range of motion" in controller.fault.cause
    assert controller.reset(bench.now) == "" and "calibrate within" in controller.enable(bench.now)
    assert controller.lower_refusal(bench.now) == controller.begin_calibration(bench.now) == ""
    controller.end_calibration()
    controller.configure(controller.settings.changed(region_guard=False))
    assert controller.enable(bench.now) == ""


def test_an_exemption_ends_with_its_profile(bench):
    controller = bench.controller
    controller.set_profile(region={"elbow": (1.0, 1.2)})
    controller.exempt_from_guard()
    assert (controller.guard, controller.limb_range) == ("exempt", controller.motion_range)
    controller.set_profile(region={"elbow": (1.0, 1.2)})
    assert controller.limb_range[1] == pytest.approx((1.0 - REACH, 1.2 + REACH))
