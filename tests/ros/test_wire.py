"""Our readers and writers against the middleware's own serializer."""

import struct
from array import array

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

pytest.importorskip("rclpy")
from geometry_msgs.msg import WrenchStamped
from rclpy.serialization import deserialize_message, serialize_message
from sensor_msgs.msg import JointState, PointCloud2
from std_msgs.msg import Float32MultiArray, Float64MultiArray, MultiArrayDimension

from myoexo.errors import MyoexoError
from myoexo.recordings.emg_table import EmgLayout, EmgTable, read_emg_table
from myoexo_ros import wire
from myoexo_ros.messages import EmgPacker, seconds, set_stamp
from myoexo_ros.wire_joints import JointStateShape

TEXT = st.text(st.characters(codec="utf-8", exclude_characters="\0"), max_size=9)
NUMBERS = st.lists(st.floats(), max_size=6)
STAMPS = st.floats(0, 2**31 - 1)
same = np.testing.assert_array_equal


def joint_state(stamp, frame, names, *fields):
    message = JointState(name=names)
    message.position, message.velocity, message.effort = (array("d", field) for field in fields)
    set_stamp(message.header.stamp, stamp)
    message.header.frame_id = frame
    return serialize_message(message)


@given(STAMPS, TEXT, st.lists(TEXT, max_size=6), NUMBERS, NUMBERS, NUMBERS)
def test_joint_states_read_alike_the_first_time_and_from_their_known_shape(stamp, frame, names, a, b, c):
    serialized = joint_state(stamp, frame, names, a, b, c)
    shape = JointStateShape(frame, tuple(names), (len(a), len(b), len(c)))
    for read in (wire.joint_state(serialized), wire.joint_state(serialized), shape.unpack(serialized)):
        assert (read.stamp, read.name) == (pytest.approx(stamp, abs=1e-6), tuple(names))
        for found, sent in zip(read[2:], (a, b, c), strict=True):
            same(found, sent)


def test_a_joint_state_of_the_same_size_but_another_shape_is_not_mistaken():
    shapes = [
        (("ab", "cd"), (1.0, 2.0), (), (3.0, 4.0)),
        (("cd", "ab"), (1.0, 2.0), (), (3.0, 4.0)),
        (("cd", "ab"), (1.0,), (), (2.0, 3.0, 4.0)),
        (("cd", "ab"), (1.0, 2.0), (3.0, 4.0), ()),
    ]
    messages = [joint_state(0.0, "", list(names), *fields) for names, *fields in shapes]
    assert len({len(message) for message in messages[:3]}) == 1
    assert [wire.joint_state(message)[1:] for message in 2 * messages] == 2 * shapes


@given(STAMPS, st.lists(TEXT, max_size=6), NUMBERS, NUMBERS, NUMBERS)
def test_the_middleware_reads_our_joint_states(stamp, names, position, velocity, effort):
    packed = wire.pack_joint_state(stamp, tuple(names), position=position, velocity=velocity, effort=effort)
    read = deserialize_message(packed, JointState)
    assert (seconds(read.header.stamp), read.name) == (pytest.approx(stamp, abs=1e-6), names)
    for found, sent in ((read.position, position), (read.velocity, velocity), (read.effort, effort)):
        same(found, sent)


@given(st.lists(st.floats(), min_size=1, max_size=7))
def test_the_middleware_reads_our_commands(values):
    read = deserialize_message(wire.pack_float64_array(values), Float64MultiArray)
    assert (read.layout.dim, read.layout.data_offset) == ([], 0)
    same(read.data, values)


@given(STAMPS, TEXT, st.tuples(st.floats(), st.floats(), st.floats()))
def test_wrenches(stamp, frame, force):
    message = WrenchStamped()
    set_stamp(message.header.stamp, stamp)
    message.header.frame_id = frame
    message.wrench.force.x, message.wrench.force.y, message.wrench.force.z = force
    assert wire.stamp(serialize_message(message)) == pytest.approx(stamp, abs=1e-6)
    same(wire.wrench_force(serialize_message(message))[1], force)


@given(
    st.lists(st.tuples(TEXT, st.integers(0, 99)), max_size=3),
    st.integers(0, 9),
    st.lists(st.floats(width=32)),
)
def test_arrays(dimensions, offset, values):
    single, double = Float32MultiArray(data=array("f", values)), Float64MultiArray(data=array("d", values))
    for message in (single, double):
        message.layout.dim = [
            MultiArrayDimension(label=label, size=size, stride=7) for label, size in dimensions
        ]
        message.layout.data_offset = offset
    found, *layout = wire.float32_array(serialize_message(single))
    assert layout == [dimensions, offset]
    same(found, values)
    same(wire.float64_array(serialize_message(double)), values)


@given(
    st.lists(TEXT, min_size=1, max_size=5),
    st.integers(1, 9),
    st.floats(1, 1e5),
    st.integers(0, 2**40),
    st.booleans(),
)
def test_emg_tables(channels, rows, rate, first, is_envelope):
    samples = np.random.default_rng(rows).normal(size=(rows, len(channels)))
    layout = EmgLayout(tuple(channels), rate, "as recorded", is_envelope)
    serialized = serialize_message(EmgPacker().pack(EmgTable(layout, samples, first, 12.5)))
    unpacked = read_emg_table(deserialize_message(serialized, PointCloud2))
    for read in (wire.emg_cloud(serialized), wire.emg_cloud(serialized), unpacked):
        assert (read.layout, read.first_sample, read.stamp, read.times[-1]) == (layout, first, 12.5, 12.5)
        same(read.samples, samples)


def test_a_cloud_of_the_same_size_with_other_channels_is_not_mistaken():
    for channels in (("a", "b"), ("b", "a")):
        cloud = EmgPacker().pack(EmgTable(EmgLayout(channels, 200), np.zeros((2, 2)), 0, 0.0))
        assert wire.emg_cloud(serialize_message(cloud)).layout.channels == channels


def test_a_big_endian_sender():
    serialized = b"\0\0\0\0" + struct.pack(">iII4s6d", 3, 500_000_000, 2, b"h", 1, 2, 3, 0, 0, 0)
    assert deserialize_message(serialized, WrenchStamped).wrench.force.z == 3
    assert wire.wrench_force(serialized) == (3.5, (1, 2, 3))


def test_another_cloud_is_refused_in_words():
    with pytest.raises(MyoexoError, match="not a myoexo-emg/1 table"):
        wire.emg_cloud(serialize_message(PointCloud2()))
    cloud = EmgPacker().pack(EmgTable(EmgLayout(("a",), 200), np.zeros((2, 1)), 0, 0.0))
    cloud.width = 3
    with pytest.raises(MyoexoError, match="32 bytes for 3 rows"):
        wire.emg_cloud(serialize_message(cloud))
