"""When a hold gives way, on the PyBullet plant."""

import numpy as np
import pytest
from support.bench import TICK
from support.robots import COMMANDS, in_both_directions, robot

POSE = (0.0, 1.2)


def pushed(bench, torque, seconds=0.6, on_handle=True):
    """The elbow's path under a torque that builds up in 0.2 s, on the handle or on the cuffs."""
    path = []
    for tick in range(round(seconds / TICK)):
        torques = (0.0, torque * min(tick * TICK / 0.2, 1.0))
        if on_handle:
            jacobian = bench.model.limb_jacobian(bench.plant.positions)
            bench.push = np.linalg.pinv(jacobian.T) @ torques
        else:
            bench.load = torques
        path.append(bench.run(TICK)[0, 1])
    return np.array(path)


@pytest.mark.parametrize("command", COMMANDS)
@in_both_directions
def test_it_gives_way_to_more_than_15_newton_metres_only(make_bench, command, sign):
    firm, yielding = (make_bench(robot("two_joint", command), angles=POSE) for _ in range(2))
    pushed(firm, sign * 13.0)
    pushed(yielding, sign * 23.0)
    assert firm.controller.setpoint_angles == pytest.approx(POSE, abs=0.001)
    assert sign * (yielding.controller.setpoint_angles[1] - POSE[1]) > 0.1


@pytest.mark.parametrize("command", COMMANDS)
def test_it_gives_way_no_further_than_the_range(make_bench, command):
    bench = make_bench(robot("two_joint", command), angles=POSE)
    bench.controller.set_profile("", {"elbow": (0.5, 1.5)})
    path = pushed(bench, 25.0, 1.0)
    assert 1.38 < path.max() < 1.5 and np.diff(path[::10]).max() / (10 * TICK) < 1.1
    assert bench.controller.fault_level != "brake"


@pytest.mark.parametrize("command", COMMANDS)
def test_a_load_that_the_handle_does_not_feel_is_not_followed(make_bench, command):
    bench = make_bench(robot("two_joint", command), angles=POSE)
    pushed(bench, -23.0, on_handle=False)
    assert bench.controller.setpoint_angles == pytest.approx(POSE, abs=0.001)


@pytest.mark.parametrize("command", COMMANDS)
def test_a_force_that_the_motors_do_not_feel_is_not_followed(make_bench, command):
    bench = make_bench(robot("two_joint", command), angles=POSE)
    bench.plant.sensor_force = lambda: np.array([45.0, 45.0, 45.0])
    assert np.abs(bench.run(0.6) - POSE).max() < 0.002


def test_a_reported_effort_alone_moves_nothing(make_bench):
    bench = make_bench(robot("two_joint", "position"), angles=POSE)
    bench.lost, bench.edit_efforts = {"force"}, lambda efforts: [effort + 40 for effort in efforts]
    assert np.abs(bench.run(0.6) - POSE).max() < 0.002


def test_a_maximal_contraction_is_resisted(make_bench):
    bench = make_bench(robot("two_joint"), angles=POSE)
    assert bench.controller.begin_calibration(bench.now) == ""
    assert bench.controller.allow_maximal_force(bench.now) == ""
    bench.controller.end_calibration()
    pushed(bench, 23.0)
    assert bench.controller.setpoint_angles[1] == pytest.approx(POSE[1], abs=0.04)
