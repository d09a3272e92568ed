"""What makers' text exports share: a header of their own design, then rows of samples."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, dropwhile, groupby, islice

from myoexo.errors import MyoexoError
from myoexo.recordings.formats.table.cell_parsing import SPACES, split_line
from myoexo.recordings.formats.table.columns import as_stream, read_columns
from myoexo.recordings.formats.table.data_rows import LineTest
from myoexo.recordings.formats.table.layout import TableLayout
from myoexo.recordings.limits import MOST_HEADER_LINES
from myoexo.recordings.source import Stream

_BLANK = re.compile(r'[\s",;|]*')
_QUOTED = re.compile(r'"[^"]*"')
_ONLY_MISSING = re.compile(r'[\s",;|]*(?:(?:nan|#n/a)[\s",;|]*)+', re.IGNORECASE)
_STARTS_WITH_A_WORD = re.compile(r"(?:[^\w#]|_)*(?!nan\b|n/a\b|inf\b)[^\W\d_]", re.IGNORECASE)
_ROWS_SAMPLED = 100


@dataclass
class Section:
    """The lines of a header, and below it the lines of samples, of which the first is `first_line`."""

    header: list[str]
    lines: Iterator[str]
    first_line: int

    def peek(self, count: int = _ROWS_SAMPLED) -> list[str]:
        top = list(islice(self.lines, count))
        self.lines = chain(top, self.lines)
        return top

    def width(self, separator: str) -> int:
        """Up to the last cell that is filled, if only with NaN, in most of the first rows."""
        widths = sorted(len(cells_of(line, separator)) for line in self.peek() if not is_blank(line))
        return widths[len(widths) * 3 // 4] if widths else 0

    def expect_width(self, width: int, separator: str) -> None:
        """A last column may be empty, as long as its separator is there."""
        with_empty = max(len(split_line(line, separator)) for line in self.peek())
        if not self.width(separator) <= width <= with_empty:
            raise MyoexoError(
                f"its header describes {width} column(s), but the rows from line {self.first_line} have "
                f"{self.width(separator)}, so the names cannot be placed; export it again"
            )

    def read(
        self, separator: str, labels: Sequence[str], units: Sequence[str], warnings: list[str]
    ) -> Stream:
        """A channel a column. A row of NaN keeps its place, which may be all that tells the time."""
        top = list(islice(self.lines, _ROWS_SAMPLED))
        rows = [split_line(line, separator) for line in top]
        layout = TableLayout(top, self.lines, separator, rows, start=0, first_line=self.first_line)
        channels, data_rows = read_columns(layout, labels, keeps_place=_ONLY_MISSING.fullmatch)
        warnings += data_rows.warnings
        units = [*units, *[""] * len(channels)]
        channels = [replace(channel, unit=unit) for channel, unit in zip(channels, units, strict=False)]
        return as_stream(channels, data_rows, least_rows=len(data_rows.line_numbers))


def is_blank(line: str) -> bool:
    return _BLANK.fullmatch(line) is not None


def starts_with_a_word(line: str) -> bool:
    return _STARTS_WITH_A_WORD.match(line) is not None


def separator_in(line: str) -> str:
    """Makers write tabs or commas; the others come from a spreadsheet."""
    unquoted = _QUOTED.sub("", line)
    return next((separator for separator in "\t;|," if separator in unquoted), SPACES)


def cells_of(line: str, separator: str) -> list[str]:
    """Without the empty cells at its end."""
    cells = split_line(line, separator)
    while cells and not cells[-1]:
        cells.pop()
    return cells


def only_section(lines: Iterable[str], is_first: LineTest, is_header: LineTest) -> Section:
    """The header runs from the line that `is_first`. What is above, often the person's name, is not kept."""
    header: list[str] = []
    numbered = enumerate(lines, 1)
    for number, line in dropwhile(lambda pair: not is_first(pair[1]), numbered):
        if header and not is_blank(line) and not is_header(line):
            return Section(header, chain([line], (line for _, line in numbered)), number)
        _add_line(header, line)
    raise MyoexoError("it holds no samples")


def sections(lines: Iterable[str], is_first: LineTest, is_header: LineTest) -> Iterator[Section]:
    """As `only_section`, where a header may come again. Each section is to be read before the next."""
    in_header = True

    def part_of(pair: tuple[int, str]) -> bool:
        nonlocal in_header
        if not is_blank(pair[1]):
            in_header = bool(is_header(pair[1]))
        return in_header

    header: list[str] = []
    numbered = dropwhile(lambda pair: not is_first(pair[1]), enumerate(lines, 1))
    for is_a_header, part in groupby(numbered, part_of):
        number, first = next(part)
        texts = chain([first], (line for _, line in part))  # noqa: B031
        if is_a_header:
            header = []
            for line in texts:
                _add_line(header, line)
        else:
            yield Section(header, texts, number)


def _add_line(header: list[str], line: str) -> None:
    if len(header) >= MOST_HEADER_LINES:
        raise MyoexoError(f"it has no rows of numbers within {MOST_HEADER_LINES} lines of its header's start")
    if not is_blank(line):
        header.append(line)


def check_row_count(stated: Iterable[str], found: int, warnings: list[str]) -> None:
    """Of several channels' counts, the largest is that of the rows."""
    expected = max((int(count) for count in stated if count.isdecimal() and len(count) < 16), default=found)
    if expected != found:
        warnings.append(f"its header states {expected} row(s) of samples, and it holds {found}")
