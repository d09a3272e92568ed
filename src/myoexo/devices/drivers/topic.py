"""Samples that another driver hands over, as the contents of `std_msgs/Float32MultiArray` messages."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from myoexo.arrays import FloatArray
from myoexo.devices.device import Chunk, Layout
from myoexo.errors import MyoexoError
from myoexo.recordings.bags.multi_array import array_rows


class TopicDevice:
    """Call `push` and the source's `read` from one thread."""

    is_local = True

    def __init__(self, channel_count: int) -> None:
        self._channel_count = channel_count
        self._width = 0
        self._pending: list[FloatArray] = []
        self._refusal = ""

    def push(self, data: ArrayLike, dimensions: Sequence[tuple[str, int]] = (), offset: int = 0) -> None:
        """Take one message: its `data`, the label and size of each `layout.dim`, and `layout.data_offset`.

        A malformed message raises nothing here; it becomes the source's problem.
        """
        try:
            rows = array_rows(np.ravel(data)[offset:], dimensions, self._channel_count)
            if not len(rows):
                return
            if self._width and rows.shape[1] != self._width:
                raise MyoexoError(f"messages changed from {self._width} to {rows.shape[1]} inputs")
        except MyoexoError as error:
            self._refusal = str(error)
            return
        self._width = rows.shape[1]
        self._pending.append(rows)

    def connect(self) -> Layout | None:
        if self._refusal:
            raise MyoexoError(self._refusal)
        # Earlier messages may have waited out a pause, and nothing tells their age.
        self._pending.clear()
        return Layout(("",) * self._width, 0.0, ("",) * self._width) if self._width else None

    def pull(self, now: float) -> Chunk:
        if self._refusal:
            raise MyoexoError(self._refusal)
        pending, self._pending = self._pending, []
        return Chunk(np.concatenate(pending) if pending else np.empty((0, self._width)))

    def close(self) -> None:
        self._width, self._pending, self._refusal = 0, [], ""
