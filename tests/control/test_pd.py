import numpy as np
import pytest
from scipy.signal import detrend
from support.bench import TICK, robot

from myoexo.control.stability import delay_margin
from myoexo.safety.limits import ControllerSettings

both_robots = pytest.mark.parametrize("name", ["exoskeleton", "two_joint"])


def test_the_command_is_equation_1(bench):
    model, controller = bench.model, bench.controller
    held = model.configuration(controller.setpoint_angles)
    q = held + np.array([0.0, -0.02, 0.0, 0.01, 0.3])
    controller.receive_joints(bench.now, bench.now, model.joints, q, [0.0, 0.1, 0.0, -0.2, 0.0])
    feedback = [0, 500 * 0.02 - 12 * 0.1, 0, -250 * 0.01 + 4 * 0.2]
    assert controller.step(bench.now) == pytest.approx(feedback + model.gravity(q)[:4], abs=1e-3)


@both_robots
def test_a_load_bends_the_hold_by_torque_over_stiffness(make_bench, name):
    bench = make_bench(robot(name))
    start, bench.load = bench.angles, (-20.0, 10.0)
    stiffness = np.array([joint.stiffness for joint in bench.model.limb_joints])
    assert bench.run(1.0)[-1] - start == pytest.approx(bench.load / stiffness, abs=0.003)


@both_robots
def test_every_allowed_gain_is_stable_at_twice_the_expected_delay(name):
    assert delay_margin(robot(name)) >= 0.03
    for damping in (0.5, 1.25):
        assert (
            delay_margin(robot(name), ControllerSettings(stiffness_scale=1.25, damping_scale=damping)) >= 0.02
        )


def test_pybullet_settles_within_the_delay_margin_and_not_beyond_it(make_bench):
    def ringing(delay):
        bench = make_bench(delay=delay, angles=(0.3, 0.0))
        bench.run(0.1)
        bench.controller._supervision.before_commanding = lambda seen: []  # or it would brake
        bench.controller._hold._proofs = []  # without the monitors, no nudge would find an answer
        bench.controller.configure(ControllerSettings(give_way_torque=200))
        bench.load = (25.0, 8.0)
        bench.run(0.1)
        bench.load = None
        # The elbow slides two milliradians off its end stop and stays there, which is no ringing.
        return np.ptp(detrend(bench.run(2.0)[-100:], axis=0), axis=0).max()

    margin = delay_margin(robot())
    assert ringing(0.01) < 1e-4
    assert ringing(margin) < 1e-3
    assert ringing(margin + 3 * TICK) > 0.02


@both_robots
@pytest.mark.parametrize("command", ["effort", "position"])
def test_the_arm_follows_and_then_holds(make_bench, name, command):
    bench = make_bench(robot(name, command), ControllerSettings(fade_in=0.1))
    start = bench.angles
    bench.start_moving((0.5, -0.8))
    bench.speed = np.zeros(2)
    assert bench.run(0.4)[-1] - start == pytest.approx([0.125, -0.2], abs=0.005)


def test_late_and_bunched_ticks_neither_fault_nor_shake_the_arm(make_bench):
    bench = make_bench(settings=ControllerSettings(fade_in=0.1), delay=0.015)
    bench.start_moving((0.0, 0.0))
    rng, errors = np.random.default_rng(0), []
    while bench.now < 6:
        stalled = rng.random() < 0.1
        bench.lost = set(rng.choice(["tick", "joints", "reference"], 2)) if stalled else set()
        for ticks in (rng.integers(1, 13) if stalled else 1, 2):
            for _ in range(ticks):
                bench.speed = np.array([0.5, 0.8]) * np.sin(3 * bench.now)
                bench.tick()
                errors.append(bench.reference - bench.angles)
            bench.lost = set()
        for _ in range(rng.integers(3)):
            bench.controller.step(bench.now - TICK + 1e-5)
    assert bench.controller.state == "active", bench.controller.fault
    assert np.abs(errors).max() < 0.07


def test_gains_change_mid_motion_without_a_step(bench):
    bench.load = (-20.0, -10.0)
    bench.start_moving((0.2, 0.3))
    sag, bench.commands = bench.controller.setpoint_angles - bench.angles, []
    bench.controller.configure(bench.controller.settings.changed(stiffness_scale=0.5, damping_scale=1.25))
    bench.run(1.3)
    assert np.abs(np.diff(bench.commands, axis=0)).max() < 0.3
    assert (bench.controller.setpoint_angles - bench.angles)[0] > 1.7 * sag[0]
