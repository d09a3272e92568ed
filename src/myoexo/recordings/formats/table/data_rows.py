"""The numbers of a table, read in blocks so that memory holds little but the result."""

import math
import warnings
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError
from myoexo.recordings.formats.table.cell_parsing import SPACES, is_text, parse_cell, split_line
from myoexo.recordings.formats.table.layout import TableLayout
from myoexo.recordings.limits import check_size

LineTest = Callable[[str], object]

_BLOCK_CHARACTERS = 4_000_000
_TEXT_LINES_KEPT = 1000


@dataclass
class DataRows:
    """Columns end at their last number, so slower channels cost no memory. `faults` are by column.

    `clock_columns` hold times of day, as seconds. `text_lines` are the cells of the first lines of text
    among the numbers, by line number. `short_lines` end before a column that the line above fills, and
    count their cells.
    """

    columns: list[FloatArray] = field(default_factory=list)
    line_numbers: np.ndarray = field(default_factory=lambda: np.empty(0, np.uint32))
    faults: dict[int, str] = field(default_factory=dict)
    clock_columns: set[int] = field(default_factory=set)
    short_lines: dict[int, int] = field(default_factory=dict)
    text_lines: dict[int, list[str]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def read_data_rows(
    layout: TableLayout,
    width: int,
    category_columns: Collection[int] = (),
    has_time: bool = True,
    keeps_place: LineTest | None = None,
) -> DataRows:
    """Read `width` columns. Text in a category column, such as a trial's name, becomes a number.

    Without time, a row's place is its time. So a row of `NaN` keeps its place, and empty rows are counted.
    So does a line that passes `keeps_place`, with or without time.
    """
    check_size(0, width)
    parser = _BlockParser(layout.separator, layout.decimal, width, category_columns)
    data_rows = DataRows(
        faults=parser.faults,
        clock_columns=parser.clock_columns,
        short_lines=parser.short_lines,
        text_lines=parser.text_lines,
    )
    pieces: list[list[tuple[int, FloatArray]]] = [[] for _ in range(width)]
    line_numbers = [np.empty(0, np.uint32)]
    first_line, rows = layout.first_line + layout.start, 0
    for lines in _blocks(layout.data_lines(), layout.separator, width, data_rows):
        block = parser.parse(lines, first_line)
        present = np.isfinite(block)
        filled = np.asarray(present.any(axis=1))
        for row in np.flatnonzero(~filled):
            if keeps_place and keeps_place(lines[row]):
                filled[row] = True
            elif not has_time:
                cells = split_line(lines[row], layout.separator)
                filled[row] = any(cells) and not any(map(is_text, cells))
        for index in np.flatnonzero(present.any(axis=0)):
            pieces[index].append((rows, block[filled, index]))
        line_numbers.append((first_line + np.flatnonzero(filled)).astype(np.uint32))
        rows += int(filled.sum())
        first_line += len(lines)
        check_size(sum(column[-1][0] + len(column[-1][1]) for column in pieces if column))
    data_rows.line_numbers = np.concatenate(line_numbers)
    while pieces:
        data_rows.columns.append(_join(pieces.pop(0)))
    if parser.skipped:
        count, first = len(parser.skipped), parser.skipped[0]
        data_rows.warnings.append(f"skipped {count} line(s) of text among the numbers, first line {first}")
    if not has_time and rows:
        kept = data_rows.line_numbers
        empty = int(kept[-1] - kept[0]) + 1 - rows - sum(kept[0] < line < kept[-1] for line in parser.skipped)
        if empty and not (np.diff(kept) == 2).all():  # unless the whole file is double-spaced
            data_rows.warnings.append(
                f"skipped {empty} empty line(s); if samples are missing there, write NaN"
            )
    return data_rows


def _blocks(lines: Iterator[str], separator: str, width: int, data_rows: DataRows) -> Iterator[list[str]]:
    block: list[str] = []
    size = 0
    for line in lines:
        if size > _BLOCK_CHARACTERS and line.endswith("\n"):
            yield block
            block, size = [], 0
        block.append(line)
        size += max(len(line), 2 * width) + 50
    # A recorder that was killed stops in the middle of a number, and half a number is a wrong one.
    if len(block) > 1 and not block[-1].endswith("\n"):
        last, before = split_line(block[-1], separator), split_line(block[-2], separator)
        if any(last) and len(last) < len(before) and not any(map(is_text, last)) and any(before[len(last) :]):
            data_rows.warnings.append("the last line is cut short and was left out")
            block.pop()
    if block:
        yield block


def _join(pieces: Sequence[tuple[int, FloatArray]]) -> FloatArray:
    if not pieces:
        return np.empty(0)
    last_start, last = pieces[-1]
    column = np.full(last_start + np.flatnonzero(np.isfinite(last))[-1] + 1, np.nan)
    for start, piece in pieces:
        column[start : start + len(piece)] = piece[: len(column) - start]
    return column


class _BlockParser:
    """Lines to a (lines, width) array: by NumPy where they are plain, and cell by cell where they are not.

    `faults` keeps each column's first unreadable cell.
    """

    def __init__(self, separator: str, decimal: str, width: int, category_columns: Collection[int]) -> None:
        self.separator, self.decimal, self.width = separator, decimal, width
        self.categories: dict[int, dict[str, int]] = {index: {} for index in category_columns}
        self.faults: dict[int, str] = {}
        self.clock_columns: set[int] = set()
        self.skipped: list[int] = []
        self.text_lines: dict[int, list[str]] = {}
        self.short_lines: dict[int, int] = {}
        self.filled = 0  # the columns that the last row filled
        self.shortest = (math.inf, 0)  # the fewest cells in a row so far, and its line

    def parse(self, lines: list[str], first_line: int) -> FloatArray:
        block = self._parse_plain(lines)
        if block is None or block.shape[0] != len(lines) or block.shape[1] < self.width:
            return np.array([self._parse_line(line, number) for number, line in enumerate(lines, first_line)])
        for row in np.flatnonzero(np.isfinite(block[:, self.width :]).any(axis=1)):
            raise self._too_many_cells(first_line + int(row))
        self._check_length(block.shape[1], self.width, first_line)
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
            self.skipped.append(number)
            if len(self.text_lines) < _TEXT_LINES_KEPT:
                self.text_lines[number] = cells
        elif numbers:
            self._check_length(len(cells), numbers[-1] + 1, number)
            if len(cells) < self.filled:
                self.short_lines[number] = len(cells)
            self.filled = numbers[-1] + 1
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

    def _check_length(self, cells: int, numeric: int, number: int) -> None:
        """Slower channels may end early, but spaces cannot show a cell that is missing from the middle."""
        if self.separator == SPACES and numeric > self.shortest[0]:
            raise MyoexoError(
                f"line {self.shortest[1]} has {self.shortest[0]} cells where line {number} has {cells}, and "
                "spaces do not show which is missing; write NaN in its place"
            )
        self.shortest = min(self.shortest, (cells, number))

    def _too_many_cells(self, number: int) -> MyoexoError:
        hint = "; with decimal commas, separate by semicolons" if self.separator == "," else ""
        return MyoexoError(f"line {number} has more numbers than the table's {self.width} columns{hint}")


def _describe_cell(cell: str, number: int) -> str:
    if not is_text(cell):
        return f"line {number} has {cell!r}, which may be decimals or thousands; save it without grouping"
    return f"line {number} has {cell!r:.40}, which is not a number; correct the cell or delete the line"
