"""Delimited text: the standard table, and any other with a header, a units row or neither."""

import re
from collections.abc import Sequence

import numpy as np

from myoexo.errors import MyoexoError
from myoexo.recordings.channels.labels import is_time_label, slug
from myoexo.recordings.channels.units import parse_unit, split_unit
from myoexo.recordings.formats.table.cell_parsing import is_number, is_text, parse_cell
from myoexo.recordings.formats.table.data_rows import DataRows, read_data_rows
from myoexo.recordings.formats.table.layout import TableLayout
from myoexo.recordings.limits import check_size
from myoexo.recordings.source import TABLE, Channel, Source, Stream

_HEADER_ROWS = 4
_STATED_RATE = re.compile(
    r"(?:sampl\w*[ _]?(?:rate|freq\w*)|\bfs)\W*(?:hz\W*)?(\d+(?:\.\d+)?(?:e[-+]?\d+)?)\s*(khz)?",
    re.IGNORECASE,
)


def read_table(layout: TableLayout) -> Source:
    labels, units = find_header(layout)
    channels, data_rows = read_columns(layout, labels, units)
    return Source(
        TABLE, by_time_column(channels, data_rows, stated_rate(layout)), warnings=data_rows.warnings
    )


def stated_rate(layout: TableLayout) -> float | None:
    """The rate on a line such as `Sample Rate = 250 Hz`, if the lines above the table agree on one."""
    text = layout.preamble_text if layout.separator == "," else layout.preamble_text.replace(",", ".")
    rates = {float(number) * (1000 if kilo else 1) for number, kilo in _STATED_RATE.findall(text)}
    return rates.pop() if len(rates) == 1 else None


def find_header(layout: TableLayout) -> tuple[list[str], list[str]]:
    """The labels and units: among the last rows above the numbers, the fullest is the header."""
    rows, width = layout.preamble[-_HEADER_ROWS:], layout.width
    unit_rows = [row for row in rows if _holds_units(row)]
    name_rows = [row for row in rows if row not in unit_rows and not _is_a_setting(row)]
    names = max(reversed(name_rows), key=lambda row: _header_rank((row + [""] * width)[:width]), default=[])
    if 3 * sum(map(bool, names)) < width:
        return [""] * width, unit_rows[-1] if unit_rows else []
    labels = [names[0].lstrip("#% "), *names[1:]]
    if len(labels) > width and not labels[0] and names[0]:
        labels.pop(0)  # a comment mark before names that are separated by spaces
    while len(labels) > width and not labels[-1]:
        labels.pop()
    return labels, unit_rows[-1] if unit_rows else []


def _holds_units(row: list[str]) -> bool:
    cells = [cell for cell in row if is_text(cell)]
    return 2 * sum(parse_unit(cell) is not None for cell in cells) > len(cells)


def _is_a_setting(row: list[str]) -> bool:
    cells = [cell for cell in row if cell]
    return len(cells) == 2 and is_number(cells[1]) and not is_time_label(cells[0])


def _header_rank(row: list[str]) -> tuple[bool, int]:
    """A row that names time beats a longer one, such as a row of descriptions, but `Time, 12:00` does not."""
    names = {*row} - {""}
    return any(map(is_time_label, names)) and 2 * len(names) > len(row), len(names)


def read_columns(
    layout: TableLayout, labels: Sequence[str], units: Sequence[str] = ()
) -> tuple[list[Channel], DataRows]:
    """A channel for each column, as long as its numbers last. One without a label goes by its number."""
    data_rows = read_data_rows(
        layout, len(labels), [index for index, label in enumerate(labels) if slug(label) == "trial"]
    )
    channels = []
    for index, (label, values) in enumerate(zip(labels, data_rows.columns, strict=True)):
        unit = units[index].strip("()[] ") if index < len(units) and is_text(units[index]) else ""
        name = label.removeprefix("'") or str(index + 1)
        channels.append(Channel(name, values, unit, fault=data_rows.faults.get(index, "")))
    return channels, data_rows


def as_stream(channels: list[Channel], data_rows: DataRows, rate: float | None = None) -> Stream:
    """Columns that share their rows."""
    length = max((len(channel.values) for channel in channels), default=0)
    check_size(length * len(channels))
    for channel in channels:
        if len(channel.values) < length:
            channel.values = np.pad(channel.values, (0, length - len(channel.values)), constant_values=np.nan)
    line_numbers = data_rows.line_numbers
    return Stream(channels, rate=rate, locate=lambda row: f"line {line_numbers[row]}")


def by_time_column(channels: list[Channel], data_rows: DataRows, rate: float | None = None) -> list[Stream]:
    """Where time columns repeat, as in Delsys exports, each one times the columns up to the next."""
    times = [channel for channel in channels if is_time_label(channel.label)]
    names = {slug(split_unit(channel.label)[0]).split("time_series")[-1] for channel in times}
    if len(times) < 2 or len(names) > 1:
        return [as_stream(channels, data_rows, rate)]
    used = [channel for channel in channels if len(channel.values) or not channel.label.isdecimal()]
    times_follow = used[0] not in times and used[-1] in times
    groups: list[list[Channel]] = [[]]
    for channel in used[::-1] if times_follow else used:
        if channel in times and any(other in times for other in groups[-1]):
            groups.append([])
        groups[-1].append(channel)
    if any(len(group) < 2 for group in groups):  # side by side, such as seconds and milliseconds
        return [as_stream(channels, data_rows, rate)]
    return [as_stream(group, data_rows) for group in groups]


def parse_positive(cell: str, what: str) -> float:
    """`1259.26`, `1259,26 Hz`."""
    text = re.sub(r"\s*hz$", "", cell, flags=re.IGNORECASE)
    value = parse_cell(text, "," if "," in text else ".")
    if value is None or not 0 < value < np.inf:
        raise MyoexoError(f"{what} is {cell!r:.40}, which is not a positive number")
    return value
