"""What the top of a table tells: its separator, its decimal mark, and where the numbers start."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

from myoexo.errors import MyoexoError
from myoexo.recordings.formats.table.cell_parsing import SPACES, decimal_mark, is_number, is_text, split_line
from myoexo.recordings.limits import MOST_HEADER_LINES

_SEPARATORS = ("\t", ";", ",", "|", SPACES)
_ENOUGH_ROWS = 100
_MOST_CHARACTERS = 4_000_000


@dataclass
class TableLayout:
    """`rows[start]` is the first row of numbers, and `rest` holds the lines that follow `lines`."""

    lines: list[str]
    rest: Iterator[str]
    separator: str
    rows: list[list[str]]
    start: int
    first_line: int = 1

    @property
    def preamble(self) -> list[list[str]]:
        """The rows above the numbers, without the empty ones."""
        return [row for row in self.rows[: self.start] if any(row)]

    @property
    def preamble_text(self) -> str:
        return "".join(self.lines[: self.start])

    @property
    def width(self) -> int:
        """Up to the last column that holds a number."""
        rows = self.rows[self.start :]
        return max(
            (index + 1 for row in rows for index, cell in enumerate(row) if is_number(cell)), default=0
        )

    @property
    def decimal(self) -> str:
        return decimal_mark(chain.from_iterable(self.rows[self.start :]), self.separator)

    def data_lines(self) -> Iterator[str]:
        return chain(self.lines[self.start :], self.rest)


def detect_layout(lines: Iterator[str], first_line: int = 1) -> TableLayout:
    top = _top_lines(lines)
    filled = [line for line in top if any(map(str.isalnum, line))]
    if not filled:
        raise MyoexoError("the file is empty")
    sample = ([line for line in filled if _starts_with_a_number(line)] or filled)[-20:]
    separator = max(_SEPARATORS, key=lambda separator: _digits_in_numbers(sample, separator))
    rows = [split_line(line, separator) for line in top]
    return TableLayout(top, lines, separator, rows, _first_row_of_numbers(rows), first_line)


def _starts_with_a_number(line: str) -> bool:
    return line.lstrip(' \t",;-')[:1].isdigit()


def _top_lines(lines: Iterator[str]) -> list[str]:
    top: list[str] = []
    characters = numeric = 0
    for line in lines:
        top.append(line)
        characters += len(line)
        numeric += _starts_with_a_number(line)
        if numeric >= _ENOUGH_ROWS or characters > _MOST_CHARACTERS or len(top) > MOST_HEADER_LINES:
            break
    return top


def _digits_in_numbers(lines: list[str], separator: str) -> int:
    """The wrong separator leaves most digits in cells that are no numbers."""
    if separator == SPACES:
        lines = [line for line in lines if ", " not in line and ";" not in line]
    rows = [split_line(line, separator) for line in lines]
    if separator != SPACES and all(len(row) == 1 for row in rows):
        return -1
    return sum(sum(map(str.isdigit, cell)) for row in rows for cell in row if is_number(cell))


def _first_row_of_numbers(rows: list[list[str]]) -> int:
    """Find the commonest shape of row, then walk up from its first instance to the header."""
    shapes = [tuple(index for index, cell in enumerate(row) if is_number(cell)) for row in rows]
    counts = Counter(shape for shape in reversed(shapes) if shape)
    if not counts:
        raise MyoexoError(
            f"it has no rows of numbers in its first {MOST_HEADER_LINES} lines; export the samples as a table"
        )
    columns = max(counts, key=counts.__getitem__)
    start = shapes.index(columns)
    while start and not _is_header(rows[start - 1], columns):
        start -= 1
    return start


def _is_header(row: list[str], columns: tuple[int, ...]) -> bool:
    cells = [row[index] for index in columns if index < len(row)]
    texts = sum(map(is_text, cells))
    numbers = [cell for cell in row if is_number(cell)]
    if not numbers:
        return any(map(is_text, row))
    # Channels may be named by their numbers, as in `time,1,2,3`.
    are_names = all(cell.isdecimal() and len(cell) < 4 for cell in numbers) and len({*numbers}) == len(
        numbers
    )
    starts_with_a_word = texts > 0 and cells[0][:1].isalpha() and not any(map(str.isdigit, cells[0]))
    return texts > len(numbers) or (are_names and starts_with_a_word)
