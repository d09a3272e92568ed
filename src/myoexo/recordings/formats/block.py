"""A block of lines to an array: by NumPy where the lines are plain, and cell by cell where they are not."""

import math
import warnings
from collections.abc import Collection
from functools import partial
from typing import Any

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError
from myoexo.recordings.formats.cells import SPACES, is_text, parse_cell, split_line


class BlockParser:
    """Gives (lines, width) arrays, and keeps each column's first unreadable cell in `faults`."""

    def __init__(self, separator: str, decimal: str, width: int, category_columns: Collection[int]) -> None:
        self.separator, self.decimal, self.width = separator, decimal, width
        self.categories: dict[int, dict[str, int]] = {index: {} for index in category_columns}
        self.faults: dict[int, str] = {}
        self.clock_columns: set[int] = set()
        self.text_lines: list[int] = []

    def parse(self, lines: list[str], first_line: int) -> FloatArray:
        block = self._parse_plain(lines)
        if block is None or block.shape[0] != len(lines) or block.shape[1] < self.width:
            return np.array([self._parse_line(line, number) for number, line in enumerate(lines, first_line)])
        for row in np.flatnonzero(np.isfinite(block[:, self.width :]).any(axis=1)):
            raise self._too_many_cells(first_line + int(row))
        return block[:, : self.width]

    def _parse_plain(self, lines: list[str]) -> FloatArray | None:
        text, mark = "\n" + "".join(lines).removesuffix("\n") + "\n", self.separator
        if self.decimal == ",":
            if "." in text or mark == ",":
                return None
            text = text.replace(",", ".")
        if mark != SPACES:
            for left, right in ((mark, mark), (mark, mark), (mark, "\n"), ("\n", mark)):
                text = text.replace(left + right, f"{left}nan{right}")
        # Columns of notes and clock times, once seen, do not slow the other columns down.
        slow_columns = (*self.faults, *self.clock_columns)
        options: dict[str, Any] = {
            "converters": {index: partial(self._convert, index) for index in slow_columns},
            "delimiter": None if mark == SPACES else mark,
            "encoding": "utf-8",  # NumPy 1 would hand the converters bytes
        }
        try:
            with warnings.catch_warnings(action="ignore"):
                return np.loadtxt(text.split("\n"), comments=None, quotechar='"', ndmin=2, **options)
        except ValueError:
            return None

    def _convert(self, index: int, cell: str) -> float:
        value = parse_cell(cell.strip())
        if value is None and index not in self.faults:
            raise ValueError(cell)
        return math.nan if value is None else value

    def _parse_line(self, line: str, number: int) -> list[float]:
        cells = split_line(line, self.separator)
        values = [parse_cell(cell, self.decimal) for cell in cells]
        numbers = [index for index, value in enumerate(values) if value is not None and math.isfinite(value)]
        if numbers and numbers[-1] >= self.width:
            raise self._too_many_cells(number)
        row = [math.nan] * self.width
        if not numbers and None in values:
            self.text_lines.append(number)
        for index, value in enumerate(values[: self.width] if numbers else ()):
            if value is not None:
                row[index] = value
                if ":" in cells[index]:
                    self.clock_columns.add(index)
            elif (names := self.categories.get(index)) is not None:
                row[index] = names.setdefault(cells[index], len(names) + 1)
            elif index not in self.faults:
                self.faults[index] = _describe_cell(cells[index], number)
        return row

    def _too_many_cells(self, number: int) -> MyoexoError:
        hint = "; with decimal commas, separate by semicolons" if self.separator == "," else ""
        return MyoexoError(f"line {number} has more numbers than the table's {self.width} columns{hint}")


def _describe_cell(cell: str, number: int) -> str:
    if not is_text(cell):
        return f"line {number} has {cell!r}, which may be decimals or thousands; save it without grouping"
    return f"line {number} has {cell!r:.40}, which is not a number; correct the cell or empty it"
