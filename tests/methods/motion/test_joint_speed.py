import numpy as np
import pytest

from myoexo.methods.motion.joint_speed import JointSpeed


@pytest.mark.parametrize("rate", [100.0, 200.0, 1925.926])
def test_it_is_the_derivative_37_ms_ago(rate):
    time = np.arange(round(3 * rate)) / rate
    speed = JointSpeed(rate, 1)(1.0 + np.sin(2.0 * time)[:, None])[:, 0]
    settled = time > 0.5
    np.testing.assert_allclose(speed[settled], 2.0 * np.cos(2.0 * (time - 0.0375))[settled], atol=0.005)


def test_it_starts_at_rest_in_any_pose():
    assert not JointSpeed(1000.0, 2)(np.tile([1.9, -0.3], (100, 1))).any()


@pytest.mark.parametrize("block", [6, 26])
def test_one_angle_a_block_gives_the_speed_too(block):
    angles = np.repeat(0.5 * block / 1925.0 * np.arange(200), block)[:, None]
    assert JointSpeed(1925.0, 1)(angles)[-1, 0] == pytest.approx(0.5, rel=0.03)
