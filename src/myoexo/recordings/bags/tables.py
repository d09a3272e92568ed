"""The numbers in standard ROS messages, gathered into a table for each topic."""

from array import array
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.recordings.bags.multi_array import array_rows
from myoexo.recordings.emg_table import FORMAT, EmgLayout, read_emg_table

JOINT_STATE = "sensor_msgs/msg/JointState"
WRENCH = "geometry_msgs/msg/WrenchStamped"
EMG = "sensor_msgs/msg/PointCloud2"
ARRAYS = ("std_msgs/msg/Float32MultiArray", "std_msgs/msg/Float64MultiArray")
NUMERIC_TYPES = (JOINT_STATE, WRENCH, EMG, *ARRAYS)
_WRENCH_COLUMNS = tuple(f"{part}.{axis}" for part in ("force", "torque") for axis in "xyz")
SMOOTHING = 0.5  # s; longer than any burst, shorter than any drift


@dataclass(frozen=True)
class TableKey:
    """A topic has several tables if its messages differ in their columns."""

    topic: str
    type: str
    columns: tuple[str, ...]
    layout: EmgLayout | None = None


@dataclass(frozen=True, eq=False)
class Table:
    """`times` are seconds and never decrease."""

    key: TableKey
    times: FloatArray
    values: FloatArray

    def column(self, name: str) -> FloatArray:
        return self.values[:, self.key.columns.index(name)]


def unpack(topic: str, message_type: str, message: Any) -> tuple[TableKey, FloatArray, int | None] | None:
    """A message's columns, its rows, and its first row's number if it has one. None if it holds no table."""
    if message_type == EMG:
        if not message.header.frame_id.startswith(FORMAT.partition("/")[0]):
            return None
        block = read_emg_table(message)
        columns = tuple(block.layout.field_names[1:])
        return TableKey(topic, message_type, columns, block.layout), block.samples, block.first_sample
    if message_type == JOINT_STATE:
        fields = ("position", "velocity", "effort")
        named = {
            f"{n}.{f}": v for f in fields for n, v in zip(message.name, getattr(message, f), strict=False)
        }
        columns = tuple(sorted(named))
        rows = np.array([[named[column] for column in columns]])
    elif message_type == WRENCH:
        force, torque = message.wrench.force, message.wrench.torque
        columns, rows = _WRENCH_COLUMNS, np.array([[force.x, force.y, force.z, torque.x, torque.y, torque.z]])
    else:
        rows = array_rows(
            message.data[message.layout.data_offset :], [(dim.label, dim.size) for dim in message.layout.dim]
        )
        columns = tuple(str(number + 1) for number in range(rows.shape[1]))
    return TableKey(topic, message_type, columns), rows, None


@dataclass
class TableBuilder:
    key: TableKey
    _values: bytearray = field(default_factory=bytearray)
    _arrivals: "array[float]" = field(default_factory=lambda: array("d"))
    _sizes: list[int] = field(default_factory=list)
    _ends: list[int] = field(default_factory=list)

    def add(self, arrival: float, rows: FloatArray, first_row: int | None) -> None:
        if first_row is None:
            first_row = self._ends[-1] if self._ends else 0
        self._values += rows.astype(float, copy=False).tobytes()
        self._arrivals.append(arrival)
        self._sizes.append(len(rows))
        self._ends.append(first_row + len(rows))

    def build(self) -> Table:
        values = np.frombuffer(self._values).reshape(-1, len(self.key.columns))
        arrivals, sizes, ends = np.array(self._arrivals), np.array(self._sizes), np.array(self._ends)
        if self.key.layout is None and sizes.max() == 1:
            order = np.argsort(arrivals, kind="stable")
            return Table(self.key, arrivals[order], values[order])
        steps = np.diff(arrivals)
        if self.key.layout:
            period = 1 / self.key.layout.rate
            breaks = (np.diff(ends) != sizes[1:]) | (steps - sizes[1:] * period > SMOOTHING)
        else:
            breaks = steps > SMOOTHING
            period = steps[~breaks].sum() / max(1, sizes[1:][~breaks].sum())
        parts = np.split(np.arange(len(sizes)), np.flatnonzero(breaks) + 1)
        times = np.concatenate([sample_times(arrivals[part], sizes[part], period) for part in parts])
        # Stretches may overlap by their jitter. The later one knows better, as its samples had arrived.
        return Table(self.key, np.minimum.accumulate(times[::-1])[::-1], values)


def sample_times(arrivals: FloatArray, sizes: FloatArray, period: float) -> FloatArray:
    """Even times for consecutive blocks of samples. They follow the promptest arrivals, and so any drift."""
    from scipy.ndimage import grey_opening, uniform_filter1d

    last_rows = np.cumsum(sizes) - 1
    blocks = int(np.clip(SMOOTHING / max(period * sizes.mean(), 1e-6), 1, 2 * len(sizes))) | 1
    start = uniform_filter1d(grey_opening(arrivals - last_rows * period, blocks), blocks)
    rows = np.arange(last_rows[-1] + 1)
    return rows * period + np.interp(rows, last_rows, start)
