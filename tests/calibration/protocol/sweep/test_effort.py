"""The cue's size, with a wearer who follows late and only up to a known torque."""

import numpy as np
from support.protocol import robot

from myoexo.calibration.protocol.sweep.effort import EffortCue, ShownStrength
from myoexo.calibration.protocol.sweep.path import PARTS, USUAL_RANGE, SweepPath
from myoexo.calibration.protocol.sweep.push import LimpTorque, sagittal_jacobian
from myoexo.muscles.body import Body

STEP = 0.1
WEIGHT = LimpTorque.of_body(Body())


def follow(flexing, extending, force=15.0, idle=0.0):
    """The largest flexing and extending efforts that the last two parts ask for, and what was learnt."""
    strength, asked = ShownStrength(), [np.zeros(2)] * 4
    for part in list(PARTS.values())[1:]:
        path, cue = SweepPath(part, USUAL_RANGE), EffortCue(robot(), WEIGHT, strength, force)
        for time in np.arange(0, path.duration, STEP):
            pose, given = path.pose(time), np.clip(asked[-4], np.negative(extending), flexing)
            given *= len(asked) * STEP > idle
            push = cue.step(STEP, pose, path.beat(time), WEIGHT.at(pose) + given)
            asked.append(push.target @ sagittal_jacobian(robot(), pose) - WEIGHT.at(pose))
        strength = cue.strength
    return np.max(asked[-260:], axis=0), -np.min(asked[-260:], axis=0), strength


def test_a_strong_wearer_comes_to_carry_the_arm_and_push_with_the_therapists_force():
    flexing, extending, strength = follow((99, 99), (99, 99))
    assert flexing[0] > 15 and 5.9 < extending[0] <= 6.0 and extending[1] > 4.0
    assert not np.any(strength.fell_short)


def test_a_lower_force_caps_the_cue_and_the_weight_that_is_carried():
    flexing, extending, _ = follow((99, 99), (99, 99), force=5.0)
    assert flexing[0] < 2.0 + 12 / 3 and extending[0] < 2.01


def test_a_weak_group_is_asked_for_less_than_it_has_and_the_others_are_not():
    flexing, extending, strength = follow((6.5, 99), (99, 99))
    assert strength.fell_short == ((True, False), (False, False))
    assert 3 < flexing[0] < 0.7 * 6.5 and extending[0] > 5.5


def test_a_wearer_who_gives_nothing_keeps_a_small_cue():
    flexing, extending, _ = follow((0, 0), (0, 0))
    assert 0.5 < flexing[0] < 1.5 and 0.5 < extending[0] < 1.5


def test_a_wearer_who_begins_late_is_not_taken_for_weak():
    flexing, _, strength = follow((99, 99), (99, 99), idle=8.0)
    assert flexing[0] > 15 and not np.any(strength.fell_short)
