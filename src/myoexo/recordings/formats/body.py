"""The numbers of a table, read in blocks so that memory holds little but the result."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.recordings.formats.block import BlockParser
from myoexo.recordings.formats.cells import is_text, split_line
from myoexo.recordings.formats.head import Head
from myoexo.recordings.limits import check_size

_BLOCK_CHARACTERS = 4_000_000


@dataclass
class Body:
    """Columns end at their last number, so slower channels cost no memory. `faults` are by column."""

    columns: list[FloatArray] = field(default_factory=list)
    line_numbers: np.ndarray = field(default_factory=lambda: np.empty(0, np.uint32))
    faults: dict[int, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def read_body(head: Head, width: int, category_columns: Collection[int] = ()) -> Body:
    """Read `width` columns. Text in a category column, such as a trial's name, becomes a number."""
    check_size(0, width)
    parser = BlockParser(head.separator, head.decimal, width, category_columns)
    body = Body(faults=parser.faults)
    pieces: list[list[tuple[int, FloatArray]]] = [[] for _ in range(width)]
    line_numbers = [np.empty(0, np.uint32)]
    first_line, rows = head.first_line + head.start, 0
    for lines in _blocks(head.data_lines(), head.separator, width, body):
        block = parser.parse(lines, first_line)
        present = np.isfinite(block)
        filled = present.any(axis=1)
        for index in np.flatnonzero(present.any(axis=0)):
            pieces[index].append((rows, block[filled, index]))
        line_numbers.append((first_line + np.flatnonzero(filled)).astype(np.uint32))
        rows += int(filled.sum())
        first_line += len(lines)
        check_size(sum(column[-1][0] + len(column[-1][1]) for column in pieces if column))
    body.line_numbers = np.concatenate(line_numbers)
    while pieces:
        body.columns.append(_join(pieces.pop(0)))
    if parser.text_lines:
        count, first = len(parser.text_lines), parser.text_lines[0]
        body.warnings.append(f"skipped {count} line(s) of text among the numbers, first line {first}")
    return body


def _blocks(lines: Iterator[str], separator: str, width: int, body: Body) -> Iterator[list[str]]:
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
        if len(last) < len(before) and not any(map(is_text, last)) and any(before[len(last) :]):
            body.warnings.append("the last line is cut short and was left out")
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
