import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

pytest.importorskip("rclpy")
from builtin_interfaces.msg import Time
from sensor_msgs.msg import JointState

from myoexo_ros.interfaces.messages import limb_values, seconds, set_stamp


@given(st.floats(0, 2e9) | st.just(math.nextafter(3.0, 0.0)))
def test_a_stamp_keeps_its_time(time):
    set_stamp(stamp := Time(), time)
    assert 0 <= stamp.nanosec < 10**9
    assert seconds(stamp) == pytest.approx(time, abs=1e-9, rel=1e-15)


def test_limb_values_go_by_name_and_a_missing_one_is_nan():
    message = JointState(name=["wrist", "elbow", "shoulder"], position=[1.0, 2.0, 3.0], effort=[4.0, 5.0])
    assert limb_values(message, "position") == [3.0, 2.0]
    assert limb_values(message, "effort") == pytest.approx([math.nan, 5.0], nan_ok=True)
