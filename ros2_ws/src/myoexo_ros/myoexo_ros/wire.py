"""The control loop's messages, read straight from their serialized form (CDR). No ROS import.

Building rclpy's message objects took a third of a tick. Any other code should use those objects.
"""

import math
import struct
from typing import Any, NamedTuple

import numpy as np

from myoexo.control.robot_description import LIMB_JOINTS
from myoexo.recordings.emg_table import EmgTable, emg_table

_START = 4  # bytes that give the encoding; alignment counts from their end


class _Cursor:
    def __init__(self, data: bytes) -> None:
        self._data, self._at = data, _START
        self.order = "<" if data[1] & 1 else ">"

    def numbers(self, code: str, size: int, count: int) -> tuple[Any, ...]:
        start = self._at + (_START - self._at) % size if count else self._at
        self._at = start + size * count
        return struct.unpack_from(f"{self.order}{count}{code}", self._data, start)

    def count(self) -> int:
        start = self._at + -self._at % 4
        self._at = start + 4
        return struct.unpack_from(self.order + "I", self._data, start)[0]

    def block(self, item_size: int = 1) -> bytes:
        """A sequence of items of at most four bytes."""
        size = item_size * self.count()
        self._at += size
        return self._data[self._at - size : self._at]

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


class Joints(NamedTuple):
    stamp: float
    name: list[str]
    position: tuple[float, ...]
    velocity: tuple[float, ...]
    effort: tuple[float, ...]


def limb_values(names: list[str], values: tuple[float, ...]) -> list[float]:
    """The shoulder's and the elbow's value, by name; NaN for one that is missing."""
    by_name = dict(zip(names, values, strict=False))
    return [by_name.get(joint, math.nan) for joint in LIMB_JOINTS]


def stamp(data: bytes) -> float:
    """Of any message that starts with a header."""
    return _Cursor(data).stamp()


def joint_state(data: bytes) -> Joints:
    cursor = _Cursor(data)
    time, _frame = cursor.stamp(), cursor.block()
    names = [cursor.text() for _ in range(cursor.count())]
    return Joints(time, names, cursor.doubles(), cursor.doubles(), cursor.doubles())


def wrench_force(data: bytes) -> tuple[float, tuple[float, ...]]:
    """The stamp and the force of a WrenchStamped."""
    cursor = _Cursor(data)
    time, _frame = cursor.stamp(), cursor.block()
    return time, cursor.numbers("d", 8, 3)


def float64_array(data: bytes) -> tuple[float, ...]:
    cursor = _Cursor(data)
    cursor.dimensions()
    return cursor.doubles()


def float32_array(data: bytes) -> tuple[Any, list[tuple[str, int]], int]:
    """The values, each dimension's label and size, and the data's offset."""
    cursor = _Cursor(data)
    dimensions, offset = cursor.dimensions()
    return np.frombuffer(cursor.block(4), cursor.order + "f4"), dimensions, offset


def emg_cloud(data: bytes) -> EmgTable:
    cursor = _Cursor(data)
    time, description, _height, width = cursor.stamp(), cursor.text(), cursor.count(), cursor.count()
    names = []
    for _ in range(cursor.count()):
        names.append(cursor.text())
        cursor.numbers("I", 4, 3)  # offset, type with its padding, count
    cursor.numbers("B", 1, 1)  # is_bigendian
    cursor.numbers("I", 4, 2)  # point_step, row_step
    return emg_table(description, tuple(names), width, cursor.block(), time)
