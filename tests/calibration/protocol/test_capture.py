import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from myoexo import MyoexoError
from myoexo.calibration.protocol.capture import ArmSample, Capture
from myoexo.recordings.emg_table import EmgLayout, EmgTable
from myoexo.robot.model import load_robot

RATE = 1000.0


def block(first, size, offset=0.0):
    """Each sample holds its own true time."""
    times = (first + np.arange(size)) / RATE
    return EmgTable(EmgLayout(("biceps",), RATE), times[:, None], first, times[-1] + offset)


@given(st.floats(-1e6, 1e6), st.floats(-1e6, 1e6), st.integers(1, 50), st.integers(0, 99))
def test_streams_line_up_whatever_their_clocks_delays_and_blocks(emg_offset, arm_offset, size, seed):
    capture, delays = Capture(), np.random.default_rng(seed)
    for number, first in enumerate(range(0, 300, size)):
        capture.add_emg(
            (first + size - 1) / RATE + delays.uniform(0, 0.05) * bool(number), block(first, size, emg_offset)
        )
    for number, time in enumerate(np.arange(80) * 0.005):
        sample = ArmSample(time + arm_offset, (0.0, 0.0), (time, 0.0), (0.0, 0.0))
        capture.add_arm(time + delays.uniform(0, 0.05) * bool(number), sample)
    columns = capture.recording("trial", with_arm=True).columns
    np.testing.assert_allclose(columns["torque_shoulder"], columns["emg_biceps"], atol=1e-6)


def test_lost_samples_leave_a_gap_in_time():
    capture = Capture()
    capture.add_arm(0.0, ArmSample(0.0, (0.0, 0.0), (0.0, 0.0), (0.0, 0.0)))
    for first in (500, 600):
        capture.add_emg(0.0, block(first, 2))
    assert capture.recording("trial", with_arm=False).time.tolist() == [0.0, 0.001, 0.1, 0.101]
    with pytest.raises(MyoexoError, match="restarted"):
        capture.add_emg(0.0, block(0, 2))


@pytest.mark.parametrize("angles", [(0.2, 1.4), (0.8, 0.6)])
def test_torque_is_the_moment_of_the_handle_force(angles):
    robot = load_robot("exoskeleton")
    sample = ArmSample.measure(robot, 0.0, robot.configuration(angles), (4.0, 0.0, -11.0))
    forward, up = sample.force
    assert np.hypot(forward, up) == pytest.approx(np.hypot(4.0, 11.0))

    def moment(length, inclination):
        return length * (np.cos(inclination) * forward + np.sin(inclination) * up)

    elbow = moment(robot.handle_distance, sum(angles))
    assert sample.torques == pytest.approx((elbow + moment(robot.upper_arm, angles[0]), elbow), abs=1e-6)
