"""An EMG message that the release packed and rclpy serialized. Its numbers are made up."""

import numpy as np
import pytest
from release.stored.observations import SAMPLES
from rosbags.typesys import Stores, get_typestore

from myoexo.recordings.emg_table import read_emg_table


def by_rosbags(data):
    return get_typestore(Stores.ROS2_JAZZY).deserialize_cdr(data, "sensor_msgs/msg/PointCloud2")


def by_rclpy(data):
    serialization = pytest.importorskip("rclpy.serialization")
    return serialization.deserialize_message(data, pytest.importorskip("sensor_msgs.msg").PointCloud2)


@pytest.mark.parametrize("deserialize", [by_rosbags, by_rclpy])
def test_the_table_gives_what_was_packed(deserialize):
    table = read_emg_table(deserialize((SAMPLES / "emg_table.cdr").read_bytes()))
    layout = table.layout
    assert layout.channels == ("triceps", "biceps", "deltoid_anterior")
    assert (layout.rate, layout.unit, layout.is_envelope) == (1925.926, "mV", True)
    assert (table.first_sample, table.stamp) == (2**33, 12.5)
    np.testing.assert_array_equal(table.samples, np.arange(12).reshape(4, 3) / 8)
