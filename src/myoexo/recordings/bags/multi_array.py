"""The table in a `std_msgs/Float32MultiArray` or `Float64MultiArray`."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError


def array_rows(
    data: ArrayLike, dimensions: Sequence[tuple[str, int]], width: int | None = None
) -> FloatArray:
    """(samples, channels), given the label and size of each `layout.dim`.

    Samples come first, unless the first label speaks of channels. Flat data are rows of `width`, or one row.
    """
    values = np.array(data, dtype=float).ravel()
    sizes = [size for _, size in dimensions]
    if not values.size:
        return np.empty((0, width or 0))
    if len(sizes) > 2 or (sizes and math.prod(sizes) != values.size):
        raise MyoexoError(f"a message's layout {sizes} is no table of its {values.size} values")
    if dimensions and "chan" in dimensions[0][0].lower():
        return values.reshape(sizes[0], -1).T
    if len(sizes) == 2:
        return values.reshape(sizes)
    if width and values.size % width:
        raise MyoexoError(
            f"a message's {values.size} values are no whole rows of {width} channels; "
            "give it a layout of (samples, channels)"
        )
    return values.reshape(-1, width or values.size)
