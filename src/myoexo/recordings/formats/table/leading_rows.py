"""Rows of numbers at the top of a table that are no samples, such as gains or column numbers."""

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.recordings.formats.table.cell_parsing import SPACES, parse_cell
from myoexo.recordings.formats.table.layout import TableLayout
from myoexo.recordings.limits import LARGEST_VALUE

_MOST_ROWS = 3
_FEWEST_TO_COMPARE = 20
_OUTSIDE, _FAR, _VERY_FAR = 0.5, 10.0, 100.0  # times the range of the rows that follow


def skip_leading_rows(layout: TableLayout, has_names: bool) -> list[str]:
    """Move the layout's start past such rows, and give a warning for each."""
    places = [place for place in range(layout.start, len(layout.rows)) if any(layout.rows[place])]
    width, decimal = layout.width, layout.decimal
    cells = [(layout.rows[place] + [""] * width)[:width] for place in places]
    numbers = np.array([[parse_cell(cell, decimal) for cell in row] for row in cells], dtype=float)
    numbers[~(np.abs(numbers) < LARGEST_VALUE)] = np.nan
    usual = min((len(layout.rows[place]) for place in places[_MOST_ROWS:]), default=0)
    warnings: list[str] = []
    for place, row in zip(places[:_MOST_ROWS], numbers, strict=False):
        later = numbers[len(warnings) + 1 :]
        if len(layout.rows[place]) < min(usual, width) and (layout.separator == SPACES or not has_names):
            reason = "has fewer cells than the rows below it"
        elif not has_names and _numbers_the_columns(row, later):
            reason = "only numbers the columns"
        elif len(later) >= _FEWEST_TO_COMPARE and _stands_apart(row, later):
            reason = "is unlike the rows below it, as a row of gains would be"
        else:
            break
        layout.start = place + 1
        warnings.append(f"left out 1 row: line {layout.first_line + place} {reason}")
    return warnings


def _numbers_the_columns(row: FloatArray, later: FloatArray) -> bool:
    """`0,1,2`, as pandas names columns. Among whole samples, so short a run may be chance."""
    run = row[1:] if np.isnan(row[0]) else row
    fewest = 2 if (later[:, -2:] % 1 > 0).any(axis=0).all() else 4
    return bool(
        len(run) >= fewest
        and len(later) >= _FEWEST_TO_COMPARE
        and run[0] in (0, 1)
        and (np.diff(run) == 1).all()
        and not _is_stamped(row, later)
    )


def _is_stamped(row: FloatArray, later: FloatArray) -> bool:
    """Whether a rising column, such as time, leads up to the later rows from this one."""
    steps = np.diff(later, axis=0)
    first_step = later[0] - row
    return bool(((steps > 0).all(axis=0) & (first_step > 0) & (first_step < 3 * steps.max(axis=0))).any())


def _stands_apart(row: FloatArray, later: FloatArray) -> bool:
    samples = later[_MOST_ROWS - 1 :]
    low, high = np.fmin.reduce(samples), np.fmax.reduce(samples)
    is_signal = (high > low) & ~(np.diff(samples, axis=0) > 0).all(axis=0) & ~np.isnan(row)
    if not is_signal.any():
        return False
    values, samples, low, high = row[is_signal], samples[:, is_signal], low[is_signal], high[is_signal]
    # Many recorders start with a row of zeros.
    beyond = np.maximum(low - values, values - high) / (high - low) * (values != 0)
    has_decimals = np.mean(samples % 1 > 0, axis=0) > 0.8
    is_round = (values % 1 == 0).all()
    if _is_stamped(row, later):
        return bool(is_round and (beyond[has_decimals] > _VERY_FAR).any())
    is_one_number = len(values) > 1 and not np.ptp(values) and np.ptp(samples, axis=1).all()
    lacks_its_stamp = (np.isnan(row) & (np.diff(later, axis=0) > 0).all(axis=0)).any()
    return bool(
        (is_round and (beyond[has_decimals] > _OUTSIDE).any())
        or np.mean(beyond > _FAR) >= 0.5
        or (
            is_one_number and (lacks_its_stamp or (values[0] and (has_decimals.all() or not values[0] % 100)))
        )
        or ((values % 1 > 0).all() and not (samples % 1 > 0).any())
    )
