import numpy as np
import pytest
from support.wearers import new_wearer

from myoexo.calibration.protocol.cue import DIRECTIONS, Cue
from myoexo.sim.cues import Limp
from myoexo.sim.exoskeleton import Exoskeleton
from myoexo.sim.loop import ClosedLoop
from myoexo.sim.reaching_targets import ReachTargets
from myoexo.sim.recordings import robot_for
from myoexo.sim.worn import WornExoskeleton


def sensed_forces(loop, seconds):
    forces = []
    for _ in range(round(seconds / 0.05)):
        loop.run(0.05)
        forces.append(loop.handle_force[::2])
    return np.array(forces)


@pytest.mark.parametrize("strength", [1.0, 1 / 3])
def test_the_wearer_steers_the_sensed_force_to_each_cue(strength):
    with ClosedLoop(new_wearer(3, strength=strength), None) as loop:
        for task, target in [("rest", (0, 0)), ("reach", (15, 0)), ("reach", (0, -15))]:
            loop.cue = Cue(task=task, target=target)
            assert np.linalg.norm(sensed_forces(loop, 2.5)[-10:] - target, axis=1).max() < 2.0


def test_maximal_efforts_work_every_channel_and_spare_the_robot():
    with ClosedLoop(new_wearer(), None) as loop:
        loop.run(0.8)
        resting, levels, forces = loop.wearer.emg(600).std(axis=0), [], []
        for direction in DIRECTIONS.values():
            loop.cue = Cue(task="mvc", direction=direction)
            forces.append(sensed_forces(loop, 0.6))
            levels.append(loop.wearer.emg(600).std(axis=0))
        loop.cue = Cue(task="rest")
        forces.append(sensed_forces(loop, 1.5))
        assert (np.max(levels, axis=0) > 4 * resting).all()
        assert np.abs(np.vstack(forces)).max() < 25.0 and loop.controller.fault is None


@pytest.mark.parametrize(
    ("pose", "time_step"), [((0.5, 1.2), 0.001), ((0.8, 0.05), 0.0025), ((0.8, 0.3), 0.005)]
)
def test_a_limp_arm_hangs_on_the_robot_with_its_whole_weight(pose, time_step):
    wearer = new_wearer()
    wearer.cue = Limp()
    with Exoskeleton(robot_for(wearer), time_step, angles=pose) as plant:
        worn = WornExoskeleton(plant, wearer)
        emg = np.vstack([worn.step(duration) for duration in (0.0004, 0.9, 0.0996)])
    load = wearer.muscles.passive_torque - wearer.arm.weight(*wearer.arm.angles)
    assert worn.interaction_torque == pytest.approx(load, abs=0.05) and load[0] < -4.0
    assert np.hypot(*worn.handle_force) < 50.0
    assert emg.shape == (1200, 4) and emg.std(axis=0).max() < 6e-6


def test_the_wearer_reacts_one_reaction_time_late():
    wearer = new_wearer()
    wearer.cue = Limp()
    with Exoskeleton(robot_for(wearer), 0.0025) as plant:
        worn = WornExoskeleton(plant, wearer)
        worn.step(0.3)
        worn.follow(Cue(task="mvc", direction=(0, 1)))
        emg = worn.step(0.3)
    assert 0.12 <= np.argmax(np.abs(emg[:, 0]) > 1e-4) / 1200 <= 0.22


@pytest.mark.parametrize("limb_range", [None, ((0.2, 0.5), (1.0, 1.2)), ((1.3, 1.6), (0.1, 0.4))])
def test_targets_lie_inside_the_range_of_motion_and_apart(limb_range):
    model = robot_for(new_wearer())
    targets, pose, points = ReachTargets(model, 5, limb_range), np.array([0.35, 1.1]), []
    low, high = np.transpose(limb_range or model.limb_range)
    for _ in range(50):
        target, pose = targets.after(pose)
        points.append((target.forward, target.up))
        assert (low < pose).all() and (pose < high).all()
    assert np.linalg.norm(np.diff(points, axis=0), axis=1).min() >= (0.03 if limb_range else 0.15)
