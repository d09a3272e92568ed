"""Bags that tests write, with messages serialized by rosbags."""

import numpy as np
from rosbags.typesys import Stores, get_typestore

from myoexo.recordings.bags.settings import RecorderSettings
from myoexo.recordings.bags.writer import BagWriter
from myoexo.recordings.emg_table import EmgLayout, EmgTable

STORE = get_typestore(Stores.ROS2_JAZZY)
START = 1_700_000_000  # s since 1970
LAYOUT = EmgLayout(("biceps", "triceps"), 1000.0)


def make(name, *fields):
    package, _, kind = name.partition("/")
    return STORE.types[f"{package}/msg/{kind}"](*fields)


def header(frame=""):
    """Senders' clocks are days from the recorder's."""
    return make("std_msgs/Header", make("builtin_interfaces/Time", START - 400_000, 0), frame)


def emg(samples, first_sample, layout=LAYOUT):
    fields = [make("sensor_msgs/PointField", name, 8 * n, 8, 1) for n, name in enumerate(layout.field_names)]
    data = np.frombuffer(EmgTable(layout, samples, first_sample, 0.0).to_bytes(), np.uint8)
    shape = (1, len(samples), fields, False, 8 * len(fields), len(data), data, False)
    return make("sensor_msgs/PointCloud2", header(layout.description), *shape)


def joints(names, position=(), effort=()):
    arrays = (np.array(values, float) for values in (position, (), effort))
    return make("sensor_msgs/JointState", header(), list(names), *arrays)


def wrench(*force):
    vectors = make("geometry_msgs/Vector3", *force), make("geometry_msgs/Vector3", 0.0, 0.0, 0.0)
    return make("geometry_msgs/WrenchStamped", header(), make("geometry_msgs/Wrench", *vectors))


def table(rows):
    sizes = zip(("samples", "channels"), rows.shape, strict=True)
    dimensions = [make("std_msgs/MultiArrayDimension", label, size, 0) for label, size in sizes]
    layout = make("std_msgs/MultiArrayLayout", dimensions, 0)
    return make("std_msgs/Float32MultiArray", layout, rows.astype(np.float32).ravel())


def text(value):
    return make("std_msgs/String", value)


def serialized(time, topic, message):
    return START * 10**9 + round(time * 1e9), topic, bytes(STORE.serialize_cdr(message, message.__msgtype__))


def open_run(folder, events, settings="{}"):
    """A writer that has been given (seconds, topic, message) events, and is still open."""
    writer = BagWriter(RecorderSettings(directory=str(folder)), settings)
    for topic, kind in {topic: message.__msgtype__ for _, topic, message in events}.items():
        writer.add_topic(topic, kind, latched=topic.endswith("state"))
    writer.write([serialized(*event) for event in events])
    return writer


def write_run(folder, events, settings="{}"):
    open_run(folder, events, settings).close()
    return folder
