import numpy as np
import pytest

from myoexo.errors import MyoexoError
from myoexo.recordings.handle import with_joint_torques
from myoexo.recordings.recording import Recording


def recording(**columns):
    return Recording(
        "trial", np.arange(5.0), {name: np.resize(values, 5) for name, values in columns.items()}
    )


def hand(shoulder, elbow):
    """Forward and up, for an upper arm of 0.3 m and a handle 0.4 m from the elbow."""
    return sum(
        length * np.array([np.sin(a), -np.cos(a)]) for length, a in ((0.3, shoulder), (0.4, shoulder + elbow))
    )


def test_torque_is_the_work_of_the_force_per_radian():
    shoulder, elbow, forward, up = np.random.default_rng(0).uniform(-2, 2, (4, 5))
    pushed = recording(angle_shoulder=shoulder, angle_elbow=elbow, force_x=forward, force_z=up)
    torques = with_joint_torques(pushed, upper_arm=0.3, forearm=0.5).columns
    for joint, (a, b) in {"shoulder": (1e-6, 0), "elbow": (0, 1e-6)}.items():
        motion = (hand(shoulder + a, elbow + b) - hand(shoulder - a, elbow - b)) / 2e-6
        np.testing.assert_allclose(
            torques[f"torque_{joint}"], (motion * [forward, up]).sum(axis=0), atol=1e-8
        )


def test_lifting_with_a_level_forearm_is_flexion():
    lifted = with_joint_torques(recording(angle_elbow=np.pi / 2, force_x=0.0, force_z=10.0), 0.3, 0.5)
    assert lifted.names("torque") == ("elbow",)
    np.testing.assert_allclose(lifted.columns["torque_elbow"], 4.0)


def test_measured_torque_stays_and_a_missing_axis_is_named():
    measured = recording(torque_elbow=1.0, force_x=0.0, force_z=10.0)
    assert with_joint_torques(measured, 0.3, 0.5) is measured
    with pytest.raises(MyoexoError, match="no column force_x"):
        with_joint_torques(recording(angle_elbow=1.0, force_z=10.0), 0.3, 0.5)
