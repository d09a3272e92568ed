"""A `sensor_msgs/JointState` in its serialized form (CDR), packed or unpacked in one call. No ROS import."""

import struct
from collections.abc import Sequence
from itertools import accumulate
from operator import itemgetter
from typing import NamedTuple

HEADER = {"<": b"\0\1\0\0", ">": b"\0\0\0\0"}  # by byte order; alignment counts from its end


class Joints(NamedTuple):
    stamp: float
    name: tuple[str, ...]
    position: tuple[float, ...]
    velocity: tuple[float, ...]
    effort: tuple[float, ...]


class JointStateShape:
    """What a stream's messages share: frame, names, and the `sizes` of position, velocity and effort."""

    def __init__(self, frame: str, names: tuple[str, ...], sizes: tuple[int, ...], order: str = "<") -> None:
        self._names, self._header = names, HEADER[order]
        self._code = f"{order}4siI"
        self._labels = [*self._text(frame), self._count(len(names))]
        for name in names:
            self._labels += self._text(name)
        for size in sizes:
            self._count(size)
            self._add(f"{size}d", 8 if size else 1)
        self._struct = struct.Struct(self._code)
        *counts, _ = accumulate((1 + size for size in sizes), initial=3 + len(self._labels))
        self._fields = itemgetter(*(slice(at + 1, at + 1 + n) for at, n in zip(counts, sizes, strict=True)))
        self._structure = itemgetter(0, *range(3, counts[0]), *counts)
        self._expected = (self._header, *self._labels, *sizes)

    def pack(
        self, stamp: float, position: Sequence[float], velocity: Sequence[float], effort: Sequence[float]
    ) -> bytes:
        seconds, fraction = divmod(stamp, 1)
        fields = (len(position), *position, len(velocity), *velocity, len(effort), *effort)
        return self._struct.pack(self._header, int(seconds), int(fraction * 1e9), *self._labels, *fields)

    def unpack(self, data: bytes) -> Joints | None:
        """None for a message of another shape."""
        if len(data) < self._struct.size:
            return None
        values = self._struct.unpack_from(data)
        if self._structure(values) != self._expected:
            return None
        return Joints(values[1] + 1e-9 * values[2], self._names, *self._fields(values))

    def _add(self, code: str, alignment: int) -> None:
        padding = (len(self._header) - struct.calcsize(self._code)) % alignment
        self._code += f"{padding}x{code}"

    def _count(self, count: int) -> int:
        self._add("I", 4)
        return count

    def _text(self, text: str) -> tuple[int, bytes]:
        encoded = text.encode() + b"\0"
        size = self._count(len(encoded))
        self._add(f"{size}s", 1)
        return size, encoded
