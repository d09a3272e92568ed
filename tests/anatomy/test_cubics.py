import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.polynomial.polynomial import polyder, polyval

from myoexo.anatomy.cubics import MusclePath, fit_errors, fit_muscle
from myoexo.anatomy.paths import sound_poses

SIZES = {"max_force": 100.0, "optimal_length": 0.1, "tendon_length": 0.1}
FIRST, SECOND = np.array(list(itertools.product(np.linspace(0, 2, 9), repeat=2))).T
ANGLES = {"shoulder": FIRST, "elbow": SECOND}


@settings(max_examples=15)
@given(st.integers(0, 2**32))
def test_cubics_are_recovered_and_an_uncrossed_joint_is_left_out(seed):
    shoulder, elbow = np.random.default_rng(seed).uniform(-0.02, 0.02, (2, 4))
    elbow[0] = 0
    arms = {"shoulder": -polyval(FIRST, polyder(shoulder)), "elbow": -polyval(SECOND, polyder(elbow))}
    length = polyval(FIRST, shoulder) + polyval(SECOND, elbow)
    path = MusclePath(ANGLES | {"knee": FIRST * SECOND}, length, arms | {"knee": 0 * FIRST})
    muscle = fit_muscle("biceps", SIZES, path)
    assert list(muscle.length) == list(muscle.moment_arm) == ["shoulder", "elbow"]
    assert [*muscle.length["shoulder"], *muscle.length["elbow"]] == pytest.approx(
        [*shoulder, *elbow], abs=1e-7
    )
    assert muscle.moment_arm["elbow"] == pytest.approx([*-polyder(elbow), 0], abs=1e-7)
    length[0] += 0.009
    error = fit_errors(muscle, path).length
    assert (error.rms, error.largest) == pytest.approx((0.001, 0.009), abs=1e-5)


@settings(max_examples=10)
@given(st.integers(0, 2**32))
def test_only_jumps_are_left_out_not_what_the_cubics_cannot_follow(seed):
    random = np.random.default_rng(seed)
    length = 0.3 + 0.02 * np.cos(FIRST) + 0.03 * FIRST * SECOND
    failed = random.random(len(length)) < 0.12
    length[failed] += random.choice([0.03, 0.08, 0.45, np.nan], failed.sum())
    assert sound_poses(MusclePath(ANGLES, length, {"elbow": 0 * FIRST})).tolist() == (~failed).tolist()
