"""Requests and refusals, and what the robot may send."""

import numpy as np
import pytest
from support.robots import robot

from myoexo.control.position_controller import PositionController
from myoexo.safety.limits import ControllerSettings, profile_problem


def test_nothing_is_commanded_or_enabled_before_the_robot_is_heard():
    model = robot()
    controller = PositionController(model)
    controller.receive_joints(0.0, 0.0, ["wheel"], [0.0])
    assert controller.step(0.0) is None
    assert "joint state" in controller.enable(0.0)
    controller.receive_joints(0.01, 0.01, model.joints, np.degrees(model.configuration((0.3, 1.2))))
    assert controller.step(0.01) is None and controller.state == "starting"
    assert "check the unit" in controller.enable(0.01)
    controller.receive_joints(0.02, 0.02, model.joints, model.configuration((0.3, 1.2)))
    assert controller.step(0.02) is not None and controller.state == "holding"
    assert "no profile" in controller.enable(0.02)


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda c, now: c.set_profile(profile_problem(["biceps", "soleus"], ["biceps"])), "channel soleus"),
        (lambda c, now: c.set_profile("", {"elbow": (30.0, 120.0)}), "elbow range"),
        (lambda c, now: c.receive_signal(now, now, "triceps is flat"), "triceps is flat"),
        (lambda c, now: c.receive_signal(now, now, age=0.5), "stale EMG: 500 ms"),
        (lambda c, now: c.receive_reference(now, now, (np.nan, 1.0), (0, 0)), "reference is not finite"),
        (lambda c, now: c.receive_reference(now, now, (1.0,), (0,)), "lacks"),
        (lambda c, now: c.receive_reference(now, now, (1.0, 1.2), (0, 0)), "not at the held pose"),
    ],
)
def test_enabling_is_refused_with_the_reason(bench, spoil, reason):
    assert bench.controller.enable_refusal(bench.now) == ""
    spoil(bench.controller, bench.now)
    assert reason in bench.controller.enable(bench.now)
    assert bench.controller.state == "holding"


def test_assistance_fades_in(make_bench):
    bench = make_bench()
    bench.controller.enable(bench.now)
    start, bench.speed = bench.angles[1], np.array([0.0, 0.6])
    # The speed limit rises as t, so the angle as t²/2.
    assert bench.run(0.5)[-1, 1] - start == pytest.approx(0.125, abs=0.01)


def test_enabling_and_disabling_do_not_walk_a_heavy_arm_down(bench):
    bench.load = (-12.0, -4.0)
    start = bench.run(0.6)[-1]
    for _ in range(5):
        assert bench.controller.enable(bench.now) == ""
        bench.run(0.3)
        bench.controller.disable()
        bench.run(0.05)
    assert bench.angles == pytest.approx(start, abs=0.001)


def test_disable_move_the_arm_enable_makes_no_jump(bench):
    controller = bench.controller
    bench.start_moving()
    controller.disable()
    bench.speed, bench.lost = np.zeros(2), {"joints"}
    bench.run(0.5)
    bench.plant.place((1.0, 0.5))
    bench.lost = set()
    paths = [bench.run(0.1)]
    assert controller.reset(bench.now) == controller.enable(bench.now) == ""
    paths.append(bench.run(0.5))
    assert np.abs(np.vstack(paths) - [1.0, 0.5]).max() < np.radians(1)


@pytest.mark.parametrize("command", ["effort", "position"])
def test_an_arm_moved_by_hand_during_an_emergency_stop_does_not_spring_back(make_bench, command):
    bench = make_bench(robot(command=command))
    controller, bench.lost = bench.controller, {"command"}
    controller.set_emergency_stop(True)
    for shoulder in np.linspace(0.35, 1.0, 60):
        bench.plant.place((shoulder, 1.2))
        bench.tick()
    assert "still pressed" in controller.reset(bench.now)
    controller.set_emergency_stop(False)
    bench.run(0.3)
    assert controller.reset(bench.now) == ""
    bench.lost = set()
    assert np.abs(bench.run(0.5) - [1.0, 1.2]).max() < 0.035


def test_a_profile_narrows_the_range_and_cannot_widen_it(bench):
    bench.controller.set_profile("", {"elbow": (0.8, 1.5), "shoulder": (-3.0, 3.0)})
    assert np.ravel(bench.controller.limb_range) == pytest.approx([-0.45, 2.2, 0.87, 1.43])
    bench.start_moving()
    assert bench.run(0.6)[:, 1].max() == pytest.approx(1.43, abs=0.01)
    assert bench.controller.state == "active"


def test_an_arm_outside_the_range_can_only_move_inwards(bench):
    bench.controller.set_profile("", {"elbow": (0.2, 0.8)})
    bench.start_moving((0.0, 0.5))
    assert bench.angles[1] == pytest.approx(1.2, abs=0.001)
    bench.speed = np.array([0.0, -0.8])
    assert bench.run(0.8)[-1, 1] < 0.8 and bench.controller.state == "active"


@pytest.mark.parametrize("speeds", ["given", "nan", "none"])
def test_joint_states_may_be_shuffled_padded_and_without_speeds(make_bench, speeds):
    plain, odd = (make_bench(settings=ControllerSettings(fade_in=0.1)) for _ in range(2))
    rng = np.random.default_rng(0)

    def shuffle(names, positions, velocities):
        rows = [*zip(names[:4], positions, velocities, strict=False), ("wheel", np.nan, 99.0)]
        names, positions, velocities = zip(*(rows[index] for index in rng.permutation(5)), strict=True)
        return names, positions, {"given": velocities, "nan": [np.nan] * 5, "none": []}[speeds]

    odd.edit_joints = shuffle
    for bench in (plain, odd):
        bench.start_moving((0.4, 0.8))
    assert odd.angles == pytest.approx(plain.angles, abs=0.004)
