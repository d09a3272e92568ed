"""The layout of raw EMG in a `sensor_msgs/PointCloud2`, readable without ROS.

A point is a sample. Its fields are little-endian float64: `sample`, a counter that skips lost samples,
then `emg_<name>` for each channel. The header's stamp is the newest sample's time, and its `frame_id`
describes the stream: `myoexo-emg/1 rate=1200.0 envelope=0 unit=V`.
"""

import math
import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError

FORMAT = "myoexo-emg/1"
FLOAT64 = 8  # both PointField's code for the type and its size in bytes
_DESCRIPTION = re.compile(rf"{FORMAT} rate=(\d+(?:\.\d*)?) envelope=([01]) unit=(.*)")


@dataclass(frozen=True)
class EmgLayout:
    """What stays the same from block to block. `rate` is in samples a second."""

    channels: tuple[str, ...]
    rate: float
    unit: str = "V"
    is_envelope: bool = False

    @property
    def description(self) -> str:
        return f"{FORMAT} rate={float(self.rate)!r} envelope={int(self.is_envelope)} unit={self.unit}"

    @property
    def field_names(self) -> list[str]:
        return ["sample", *(f"emg_{channel}" for channel in self.channels)]


@dataclass(frozen=True, eq=False)
class EmgTable:
    """One block: (samples, channels) values, the first one's counter, and the newest one's time in s."""

    layout: EmgLayout
    samples: FloatArray
    first_sample: int
    stamp: float

    @property
    def times(self) -> FloatArray:
        return self.stamp - np.arange(len(self.samples))[::-1] / self.layout.rate

    def to_bytes(self) -> bytes:
        rows = np.empty((len(self.samples), 1 + len(self.layout.channels)), dtype="<f8")
        rows[:, 0] = range(self.first_sample, self.first_sample + len(rows))
        rows[:, 1:] = self.samples
        return rows.tobytes()


def read_emg_table(cloud: Any) -> EmgTable:
    """Unpack anything with a PointCloud2's attributes, from rclpy or from a bag reader."""
    header, names = cloud.header, tuple(field.name for field in cloud.fields)
    layout, width, data = _layout(header.frame_id, names), cloud.width, cloud.data
    if len(data) != width * FLOAT64 * len(names):
        raise MyoexoError(f"an EMG message has {len(data)} bytes for {width} rows of {len(names)} fields")
    rows = np.frombuffer(data, dtype="<f8").reshape(-1, len(names))
    first_sample = float(rows[0, 0]) if width else 0.0
    if not math.isfinite(first_sample):
        raise MyoexoError("an EMG message's sample counter is not finite")
    return EmgTable(layout, rows[:, 1:], int(first_sample), header.stamp.sec + 1e-9 * header.stamp.nanosec)


@lru_cache(maxsize=8)
def _layout(description: str, field_names: tuple[str, ...]) -> EmgLayout:
    described = _DESCRIPTION.fullmatch(description)
    if not described or field_names[:1] != ("sample",) or not 0 < float(described[1]) < math.inf:
        raise MyoexoError(f"an EMG message is not a {FORMAT} table (its frame is {description!r:.80})")
    channels = tuple(name.removeprefix("emg_") for name in field_names[1:])
    return EmgLayout(channels, float(described[1]), described[3], described[2] == "1")
