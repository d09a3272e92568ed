"""`lower` on the PyBullet plant."""

import numpy as np
import pytest
from support.bench import TICK
from support.robots import robot

from myoexo.safety.limits import ControllerSettings

RAISED = (0.3, 0.8)
BRISK = ControllerSettings(lower_speed=0.5, fade_in=0.1)
on_every_robot = pytest.mark.parametrize(
    "model", [robot("exoskeleton", "effort"), robot("two_joint", "effort"), robot("two_joint", "position")]
)


def lowered(bench, before_tick=lambda: None):
    """The path until the lowering has ended."""
    assert bench.controller.lower(bench.now) == ""
    path = [bench.angles]
    while bench.controller.state == "lowering":
        before_tick()
        path.extend(bench.run(TICK))
        assert len(path) < 1000
    return np.array(path)


@on_every_robot
def test_a_stranded_arm_comes_down_slowly_by_the_encoders_alone_and_its_fault_stays(make_bench, model):
    bench = make_bench(model, angles=RAISED)
    controller = bench.controller
    assert controller.enable(bench.now) == ""
    controller.receive_signal(bench.now, bench.now, "biceps is flat")
    bench.lost = {"emg", "torque", "reference", "force"}
    path = lowered(bench)
    assert path[-1] == pytest.approx((0.0, 0.5), abs=0.01)
    assert np.abs(path[10:] - path[:-10]).max() / (10 * TICK) == pytest.approx(0.25, abs=0.02)
    assert (controller.fault.cause, controller.fault_level) == ("biceps is flat", "hold")
    assert "reset the fault first" in controller.enable(bench.now)


def test_it_keeps_to_the_wearers_range_and_bends_no_elbow_and_leaves_a_sound_arm_holding(make_bench):
    bench = make_bench(robot("two_joint"), BRISK, angles=(0.4, 0.3))
    bench.controller.set_profile("", {"shoulder": (0.2, 1.0)})
    assert lowered(bench)[-1] == pytest.approx((0.27, 0.3), abs=0.01)
    assert bench.controller.state == "holding"


def test_a_rising_arm_is_stopped_before_it_is_lowered(make_bench):
    bench = make_bench(robot("two_joint"), BRISK, angles=(0.0, 0.5))
    bench.start_moving((0.0, 0.9))
    path = lowered(bench)
    assert path[:, 1].max() - path[0, 1] < 0.06 and path[-1, 1] == pytest.approx(0.5, abs=0.01)


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda b: b.controller.set_emergency_stop(True), "emergency stop is still pressed"),
        (lambda b: b.lost.add("joints") or b.run(0.15), "the arm is braked: stale joint state"),
        (lambda b: b.controller.begin_calibration(b.now), "already calibrating"),
        (lambda b: b.controller.set_profile("", {"elbow": (30, 120)}), "elbow range"),
        (lambda b: b.controller.receive_joints(b.now, b.now, b.model.driven, [np.nan] * 2), "not finite"),
    ],
)
def test_it_is_refused_with_the_reason(make_bench, spoil, reason):
    bench = make_bench(robot("two_joint"), angles=RAISED)
    assert bench.controller.lower_refusal(bench.now) == ""
    spoil(bench)
    assert reason in bench.controller.lower(bench.now)
    assert np.abs(bench.run(0.2) - RAISED).max() < 0.005 and bench.controller.state != "lowering"


@on_every_robot
def test_it_ends_on_an_obstacle_and_does_not_press_on(make_bench, model):
    bench, pressure = make_bench(model, angles=(0.0, 1.2)), []

    def table():
        pressure.append(1000 * max(1.1 - bench.angles[1], 0.0))
        bench.load = (0.0, pressure[-1])

    assert lowered(bench, table)[-1, 1] == pytest.approx(1.1, abs=0.03)
    for _ in range(240):
        table()
        bench.tick()
    assert bench.controller.state == "holding" and pressure[-1] < 3
    assert max(pressure) < (11 if model.description.command == "effort" else 30)  # a servo reports late


@pytest.mark.parametrize(("request_", "state"), [("stop", "fault"), ("disable", "holding")])
def test_stop_ends_it(make_bench, request_, state):
    bench = make_bench(robot("two_joint"), angles=RAISED)
    assert bench.controller.lower(bench.now) == ""
    halted_at = bench.run(0.5)[-1]
    assert bench.controller.lower(bench.now) == "" and halted_at[0] < RAISED[0] - 0.05
    getattr(bench.controller, request_)()
    assert np.abs(bench.run(0.6) - halted_at).max() < 0.01 and bench.controller.state == state
