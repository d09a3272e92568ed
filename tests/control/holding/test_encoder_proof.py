"""The nudge that tells a still joint from a stuck encoder: alone, and on the PyBullet plant."""

import math

import numpy as np
import pytest
from support.robots import ROBOTS, in_both_directions, robot

from myoexo.control.holding.encoder_proof import EncoderProof
from myoexo.safety.limits import ControllerSettings

TICK = 0.001
PROMPT = ControllerSettings(fade_in=0.1)


def nudges(proof, seconds, torque=0.0, way_out=1.0, answers_from=math.inf):
    """The setpoint's offset at each tick. The encoder gives new angles beyond an offset of `answers_from`."""
    offsets = [0.0]
    for _ in range(round(seconds / TICK)):
        offsets.append(
            offsets[-1] + TICK * proof.speed(abs(offsets[-1]) > answers_from, torque, way_out, TICK)
        )
    return np.array(offsets[1:])


def due():
    proof = EncoderProof(friction=0.5)
    proof.is_due = True
    return proof


@in_both_directions
def test_after_150_ms_a_nudge_grows_exponentially_to_its_limit_and_is_taken_back_once(sign):
    offsets = sign * nudges(due(), 1.0, way_out=sign * 0.3)
    assert not offsets[:148].any()
    assert offsets[249] == pytest.approx(0.04 / 20 * math.expm1(20 * 0.1), rel=0.03)
    assert offsets.max() == pytest.approx(0.06, abs=0.002)
    assert offsets[600:] == pytest.approx(0.0, abs=1e-12)


def test_the_first_new_angle_ends_it():
    offsets = nudges(due(), 1.0, answers_from=0.002)
    assert offsets.max() < 0.0021 and offsets[-1] == pytest.approx(0.0, abs=1e-12)


@in_both_directions
@pytest.mark.parametrize(("change", "is_nudged"), [(0.79, False), (0.81, True)])
def test_a_still_joint_is_nudged_when_its_torque_changes_by_more_than_friction_holds(change, is_nudged, sign):
    proof = EncoderProof(friction=0.5)
    assert not nudges(proof, 1.0, torque=5.0, answers_from=-1).any()
    assert not nudges(proof, 0.2, torque=5.0).any()
    assert nudges(proof, 0.6, torque=5.0 + sign * change).any() == is_nudged


def test_a_cancelled_nudge_goes_no_further():
    proof = due()
    assert nudges(proof, 0.2)[-1] > 0
    proof.cancel()
    assert not nudges(proof, 0.5).any()


def stick(bench, limb):
    """From now on this joint's encoder repeats its angle, at zero speed."""
    index = bench.model.limb_indices[limb]
    stuck_at = bench.plant.positions[index]

    def edit(names, angles, speeds):
        angles, speeds = list(angles), list(speeds)
        angles[index], speeds[index] = stuck_at, 0.0
        return names, angles, speeds

    bench.edit_joints = edit


@pytest.mark.parametrize("name", ROBOTS)
@pytest.mark.parametrize("limb", [0, 1])
def test_an_encoder_that_sticks_at_stop_is_braked_within_ten_degrees_and_again_after_a_reset(
    make_bench, name, limb
):
    bench = make_bench(robot(name), PROMPT)
    bench.start_moving((0.05, 0.05))
    stick(bench, limb)
    bench.controller.stop()
    for _ in range(2):
        start = bench.angles
        assert np.degrees(np.abs(bench.run(0.7) - start).max()) < 10
        assert bench.controller.brake.cause.startswith(bench.model.limb_joints[limb].name)
        assert bench.controller.reset(bench.now) == ""


@pytest.mark.parametrize("name", ROBOTS)
def test_a_sound_hold_is_nudged_by_less_than_half_a_degree(make_bench, name):
    bench = make_bench(robot(name), PROMPT)
    bench.start_moving((0.05, 0.05))
    bench.controller.disable()
    bench.run(0.1)
    path, setpoints = zip(
        *((bench.run(0.01)[-1], bench.controller.setpoint_angles) for _ in range(100)), strict=True
    )
    assert np.ptp(setpoints, axis=0).min() > 0 and setpoints[-1] == pytest.approx(setpoints[0], abs=5e-4)
    assert np.degrees(np.ptp(path, axis=0).max()) < 0.5 and bench.controller.state == "holding"
