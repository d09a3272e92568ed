"""What the motors are sent when the load, the power or the encoders change, on the PyBullet plant."""

import numpy as np
import pytest
from support.robots import COMMANDS, ROBOTS, robot

LEVEL = (0.0, np.pi / 2)  # the upper arm hangs and the forearm is level


@pytest.mark.parametrize("name", ROBOTS)
def test_a_declared_payload_comes_in_without_a_step_and_is_carried(make_bench, name):
    bench = make_bench(robot(name), angles=LEVEL)
    elbow, before = bench.model.driven.index(bench.model.limb_joints[1].name), len(bench.commands) - 1
    bench.controller.configure(bench.controller.settings.changed(payload=1.5))
    for mass in np.minimum(np.arange(200) * 0.01, 1.5):
        bench.push = (0.0, 0.0, -9.81 * mass)
        bench.tick()
    commands = np.array(bench.commands[before:])
    assert np.abs(np.diff(commands, axis=0)).max() < 0.1
    assert commands[-1, elbow] - commands[0, elbow] == pytest.approx(
        1.5 * 9.81 * bench.model.handle_distance, rel=0.02
    )
    assert bench.angles == pytest.approx(LEVEL, abs=0.001) and bench.controller.state == "holding"


@pytest.mark.parametrize("name", ROBOTS)
@pytest.mark.parametrize("command", COMMANDS)
def test_releasing_the_emergency_stop_takes_a_lowered_arm_over_without_a_kick(make_bench, name, command):
    bench = make_bench(robot(name, command), angles=(1.0, 1.6))
    bench.controller.set_emergency_stop(True)
    for pose in np.linspace((1.0, 1.6), (0.3, 1.0), 100):
        bench.plant.place(pose)
        bench.tick()
    bench.push = (0.0, 0.0, -15.0)  # the arm's weight
    rest = bench.run(0.2)[-1]
    bench.controller.set_emergency_stop(False)
    assert np.abs(bench.run(0.4) - rest).max() < 0.01
    assert not bench.plant.braked and bench.controller.fault_level == "hold"


@pytest.mark.parametrize("way_out", ["the encoder recovers", "the emergency stop is cycled"])
def test_a_servo_is_not_sent_to_an_angle_that_jumped(make_bench, way_out):
    bench = make_bench(robot("two_joint", "position"), angles=LEVEL)
    controller, honest = bench.controller, bench.edit_joints
    bench.edit_joints = lambda names, angles, speeds: (names, [angles[0], angles[1] + 0.3], speeds)
    bench.run(0.1)
    assert "axis_b jumped" in controller.brake.cause and "still off" in controller.reset(bench.now)
    assert np.abs(bench.run(0.1) - LEVEL).max() < 0.002 and bench.plant.braked
    bench.edit_joints = honest
    if way_out == "the emergency stop is cycled":
        bench.plant.place((0.0, LEVEL[1] + 0.3))  # the new angle was the true one
        bench.run(0.05)
        assert "still off" in controller.reset(bench.now)
        controller.set_emergency_stop(True)
        controller.set_emergency_stop(False)
    rest = bench.run(0.05)[-1]
    assert controller.reset(bench.now) == ""
    assert np.abs(bench.run(0.2) - rest).max() < 0.002 and not bench.plant.braked


def test_the_parting_commands_carry_the_arm_and_drive_nothing(make_bench):
    bench = make_bench(robot("two_joint"), angles=LEVEL)
    bench.plant.watchdog, bench.plant.feed_watchdog = np.inf, lambda count: None  # the brakes never close
    bench.load = (-5.0, -3.0)
    bench.run(2.5)
    bench.edit_joints = lambda names, angles, speeds: (names, [angles[0] + 0.3, angles[1]], [2.0, 2.0])
    sent, rest = len(bench.commands), bench.angles
    assert np.abs(bench.run(0.3) - rest).max() < 0.002
    assert len(bench.commands) - sent == 2 + 3  # two were on their way
