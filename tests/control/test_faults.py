"""Each fault ends in a hold against gravity, on the PyBullet plant."""

import numpy as np
import pytest
from support.robots import robot

from myoexo.safety.limits import ControllerSettings


def assert_holds(bench, cause, travel=10.0):
    start = bench.angles
    path = bench.run(0.9)
    assert bench.controller.state == "fault" and cause in bench.controller.fault.cause
    assert np.degrees(np.abs(path - start).max()) < travel
    assert np.ptp(path[-40:], axis=0).max() < 0.002


@pytest.mark.parametrize("command", ["effort", "position"])
@pytest.mark.parametrize(
    ("lost", "cause"),
    [
        ({"emg", "torque", "reference"}, "stale EMG"),
        ({"torque", "reference"}, "stale torque"),
        ({"reference"}, "stale reference"),
        ({"joints"}, "stale joint state"),
        ({"force"}, "stale handle force"),
    ],
)
def test_a_lost_input_at_top_speed_is_named_and_holds(make_bench, command, lost, cause):
    bench = make_bench(robot(command=command), ControllerSettings(fade_in=0.1))
    bench.load = (-10.0, -3.0)
    bench.start_moving((-0.9, -0.9))
    bench.lost = lost
    assert_holds(bench, cause)


def test_a_fault_latches_until_reset_and_a_new_enable(bench):
    controller = bench.controller
    bench.start_moving()
    bench.lost = {"emg"}
    bench.run(1.5)
    bench.lost = set()
    controller.stop()
    held = bench.run(0.1)[-1]
    assert controller.enable(bench.now).startswith("reset the fault first: stale EMG")
    controller.disable()
    assert controller.state == "fault"
    assert controller.reset(bench.now) == "" and controller.fault is None
    assert bench.run(0.3)[-1] == pytest.approx(held, abs=1e-4) and controller.state == "holding"
    assert controller.enable(bench.now) == ""
    assert bench.run(0.3)[-1, 1] > held[1] + 0.1


def test_a_stop_brakes_smoothly(bench):
    bench.start_moving((0.9, 0.9))
    bench.commands = []
    bench.controller.stop()
    assert_holds(bench, "stop", travel=4.0)
    assert np.abs(np.diff(bench.commands, axis=0)).max() < 2.5


def test_one_bad_message_between_ticks_is_enough(bench):
    bench.start_moving()
    bench.controller.receive_torque(bench.now, bench.now, (np.inf, 0.0))
    assert_holds(bench, "torque estimate is not finite")


def test_a_stalled_controller_does_not_pull_the_arm_back(bench):
    bench.start_moving()
    bench.lost = {"tick"}
    bench.run(0.4)
    assert bench.plant.braked
    bench.lost = set()
    assert_holds(bench, "stalled", travel=1.0)


def test_the_last_command_without_joint_states_only_carries_the_load(bench):
    bench.plant.watchdog, bench.plant.feed_watchdog = np.inf, lambda count: None
    bench.load = (-10.0, -3.0)
    bench.start_moving((0.8, 0.8))
    bench.lost = {"joints"}
    bench.run(0.5)
    assert np.abs(bench.plant.limb_state()[2:]).max() < 0.15


@pytest.mark.parametrize("command", ["effort", "position"])
@pytest.mark.parametrize("error", [0.4, 1e300])
def test_a_false_angle_does_not_kick_the_arm(make_bench, command, error):
    bench = make_bench(robot(command=command))
    honest = bench.edit_joints
    bench.edit_joints = lambda names, angles, speeds: (names, [angle + error for angle in angles], speeds)
    glitch = bench.run(0.02)
    bench.edit_joints = honest
    assert np.ptp(glitch, axis=0).max() < 0.01
    assert_holds(bench, "shoulder_abduction", travel=1.0)


def test_a_blocked_arm_faults_and_is_let_off(bench):
    bench.start_moving((0.0, 0.5))
    wall, pressure = bench.angles[1], []
    for _ in range(200):
        pressure.append(1500 * max(bench.angles[1] - wall, 0.0))
        bench.load = (0.0, -pressure[-1])
        bench.tick()
    assert bench.controller.fault.kind == "tracking"
    assert max(pressure) < 45 and pressure[-1] < max(pressure) / 3


def test_an_overloaded_arm_is_not_dropped(bench):
    bench.controller.configure(bench.controller.settings.changed(max_torque_fraction=0.2))
    for load in np.linspace(0, -25, 60):
        bench.load = (load, 0.0)
        bench.tick()
    assert_holds(bench, "shoulder_flexion needed too much torque", travel=1.0)


def test_the_operator_is_watched_from_the_first_beat_until_signing_off(bench):
    bench.start_moving((0.0, 0.1))
    bench.controller.heartbeat(bench.now, "a visitor")
    bench.controller.sign_off("a visitor")
    bench.run(0.2)
    bench.lost = {"operator"}
    bench.run(0.98)
    assert bench.controller.state == "active"
    assert_holds(bench, "the operator went silent", travel=1.0)
