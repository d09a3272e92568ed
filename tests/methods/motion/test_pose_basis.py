import numpy as np
import pytest

from myoexo.methods.motion.pose_basis import PoseBasis, covering_axes

RANGES = {"shoulder": (-0.35, 2.1), "elbow": (0.0, 2.27)}


def basis():
    return PoseBasis(covering_axes(RANGES), ("elbow", "unmeasured", "shoulder"))


def test_it_can_follow_an_arms_weight_within_one_percent():
    elbow, shoulder = np.random.default_rng(0).uniform((0.0, -0.35), (2.27, 2.1), (500, 2)).T
    features = basis()(np.column_stack([elbow, np.full(500, 99.0), shoulder]))
    weight = 8 * np.sin(shoulder) + 3 * np.sin(shoulder + elbow)
    fitted = np.linalg.lstsq(features[:250], weight[:250], rcond=None)[0]
    assert np.std(features[250:] @ fitted - weight[250:]) < 0.01 * weight.max()


def test_beyond_its_range_it_keeps_its_last_value():
    np.testing.assert_array_equal(basis()(np.array([5.0, 0, -5.0])), basis()(np.array([2.27, 0, -0.35])))


@pytest.mark.parametrize("joints", range(6))
def test_its_size_stays_small_with_any_number_of_joints(joints):
    ranges = {f"joint{index}": (-3.0, 3.0) for index in range(joints)}
    assert PoseBasis(covering_axes(ranges), tuple(ranges)).size <= 41


def test_ridges_alone_are_a_sum_of_one_function_a_joint():
    coefficients = np.random.default_rng(0).multivariate_normal(
        np.zeros(basis().size), basis().covariance(0.0, 0.0, ridge=1.0)
    )
    grid = coefficients[2:].reshape([axis.bumps for axis in basis().axes])
    assert np.abs(np.diff(np.diff(grid, axis=0), axis=1)).max() < 1e-6 < np.ptp(grid)
