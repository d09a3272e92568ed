"""The control loop's messages, read and written in their serialized form (CDR). No ROS import.

Building rclpy's message objects took a third of a tick. Any other code should use those objects.
"""

import math
import struct
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar

import numpy as np

from myoexo.recordings.emg_table import EmgTable, emg_table
from myoexo.robot.description import LIMB_JOINTS
from myoexo_ros.wire_joints import HEADER, Joints, JointStateShape

Shape = TypeVar("Shape")

_START = len(HEADER["<"])
_MOST_SHAPES = 16
_shapes_by_size: dict[int, JointStateShape] = {}  # of the joint states that this process has read
_shape = lru_cache(maxsize=_MOST_SHAPES)(JointStateShape)


class _Cursor:
    def __init__(self, data: bytes) -> None:
        self._data, self.at = data, _START
        self.order = "<" if data[1] & 1 else ">"

    def numbers(self, code: str, size: int, count: int) -> tuple[Any, ...]:
        start = self.at + (_START - self.at) % size if count else self.at
        self.at = start + size * count
        return struct.unpack_from(f"{self.order}{count}{code}", self._data, start)

    def count(self) -> int:
        start = self.at + -self.at % 4
        self.at = start + 4
        return struct.unpack_from(self.order + "I", self._data, start)[0]

    def block(self, item_size: int = 1) -> bytes:
        """A sequence of items of at most four bytes."""
        size = item_size * self.count()
        self.at += size
        return self._data[self.at - size : self.at]

    def text(self) -> str:
        return self.block()[:-1].decode(errors="replace")

    def doubles(self) -> tuple[float, ...]:
        return self.numbers("d", 8, self.count())

    def stamp(self) -> float:
        sec, nanosec = self.numbers("i", 4, 2)
        return sec + 1e-9 * nanosec

    def dimensions(self) -> tuple[list[tuple[str, int]], int]:
        """A MultiArrayLayout: each label and size, and the data's offset."""
        return [(self.text(), self.numbers("I", 4, 2)[0]) for _ in range(self.count())], self.count()


def limb_values(names: tuple[str, ...], values: tuple[float, ...]) -> list[float]:
    """The shoulder's and the elbow's value, by name; NaN for one that is missing."""
    if names == LIMB_JOINTS and len(values) == len(names):
        return list(values)
    by_name = dict(zip(names, values, strict=False))
    return [by_name.get(joint, math.nan) for joint in LIMB_JOINTS]


def stamp(data: bytes) -> float:
    """Of any message that starts with a header."""
    return _Cursor(data).stamp()


def joint_state(data: bytes) -> Joints:
    if (shape := _shapes_by_size.get(len(data))) and (joints := shape.unpack(data)):
        return joints
    cursor = _Cursor(data)
    time, frame = cursor.stamp(), cursor.text()
    names = tuple(cursor.text() for _ in range(cursor.count()))
    fields = cursor.doubles(), cursor.doubles(), cursor.doubles()
    _remember(_shapes_by_size, data, _shape(frame, names, tuple(map(len, fields)), cursor.order))
    return Joints(time, names, *fields)


def pack_joint_state(
    stamp: float,
    names: tuple[str, ...],
    *,
    position: Sequence[float] = (),
    velocity: Sequence[float] = (),
    effort: Sequence[float] = (),
) -> bytes:
    shape = _shape("", names, (len(position), len(velocity), len(effort)))
    return shape.pack(stamp, position, velocity, effort)


def wrench_force(data: bytes) -> tuple[float, tuple[float, ...]]:
    """The stamp and the force of a WrenchStamped."""
    cursor = _Cursor(data)
    time, _frame = cursor.stamp(), cursor.block()
    return time, cursor.numbers("d", 8, 3)


def float64_array(data: bytes) -> tuple[float, ...]:
    cursor = _Cursor(data)
    cursor.dimensions()
    return cursor.doubles()


def pack_float64_array(values: Sequence[float]) -> bytes:
    """One value or more, with an empty layout."""
    return struct.pack(f"<4s8xI4x{len(values)}d", HEADER["<"], len(values), *values)


def float32_array(data: bytes) -> tuple[Any, list[tuple[str, int]], int]:
    """The values, each dimension's label and size, and the data's offset."""
    cursor = _Cursor(data)
    dimensions, offset = cursor.dimensions()
    return np.frombuffer(cursor.block(4), cursor.order + "f4"), dimensions, offset


class _CloudHead(NamedTuple):
    """What stands between a cloud's stamp and its samples, which blocks of one size mostly repeat."""

    serialized: bytes
    description: str
    names: tuple[str, ...]
    width: int
    samples: slice


_cloud_heads: dict[int, _CloudHead] = {}


def emg_cloud(data: bytes) -> EmgTable:
    cursor = _Cursor(data)
    time, head = cursor.stamp(), _cloud_heads.get(len(data))
    if head is None or not data.startswith(head.serialized, cursor.at):
        head = _remember(_cloud_heads, data, _cloud_head(cursor, data))
    return emg_table(head.description, head.names, head.width, data[head.samples], time)


def _cloud_head(cursor: _Cursor, data: bytes) -> _CloudHead:
    start, description = cursor.at, cursor.text()
    _height, width, columns = cursor.numbers("I", 4, 3)
    names = []
    for _ in range(columns):
        names.append(cursor.text())
        cursor.numbers("I", 4, 3)  # offset, type with its padding, count
    *_, size = cursor.numbers("I", 4, 4)  # after is_bigendian with its padding, point_step and row_step
    end = cursor.at
    return _CloudHead(data[start:end], description, tuple(names), width, slice(end, end + size))


def _remember(by_size: dict[int, Shape], data: bytes, shape: Shape) -> Shape:
    if len(by_size) >= _MOST_SHAPES:
        by_size.clear()
    by_size[len(data)] = shape
    return shape
