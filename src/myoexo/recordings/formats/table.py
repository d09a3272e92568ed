"""Delimited text: the standard table, and any other with a header, a units row or neither."""

import re
from collections.abc import Sequence

import numpy as np

from myoexo.errors import MyoexoError
from myoexo.recordings.formats.body import Body, read_body
from myoexo.recordings.formats.cells import is_number, is_text, parse_cell
from myoexo.recordings.formats.head import Head
from myoexo.recordings.labels import is_time_label, slug
from myoexo.recordings.limits import check_size
from myoexo.recordings.source import Channel, Source, Stream
from myoexo.recordings.units import parse_unit, split_unit

TABLE = "table"
_HEADER_ROWS = 4
_STATED_RATE = re.compile(
    r"(?:sampl\w*[ _]?(?:rate|freq\w*)|\bfs)\W*(?:hz\W*)?(\d+(?:\.\d+)?(?:e[-+]?\d+)?)\s*(khz)?",
    re.IGNORECASE,
)


def read_table(head: Head) -> Source:
    labels, units = find_header(head)
    channels, body = read_columns(head, labels, units)
    return Source(TABLE, by_time_column(channels, body, stated_rate(head)), warnings=body.warnings)


def stated_rate(head: Head) -> float | None:
    """The rate on a line such as `Sample Rate = 250 Hz`, if the lines above the table agree on one."""
    text = head.preamble_text if head.separator == "," else head.preamble_text.replace(",", ".")
    rates = {float(number) * (1000 if kilo else 1) for number, kilo in _STATED_RATE.findall(text)}
    return rates.pop() if len(rates) == 1 else None


def find_header(head: Head) -> tuple[list[str], list[str]]:
    """The labels and units: among the last rows above the numbers, the fullest is the header."""
    rows, width = head.preamble[-_HEADER_ROWS:], head.width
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


def read_columns(head: Head, labels: Sequence[str], units: Sequence[str] = ()) -> tuple[list[Channel], Body]:
    """A channel for each column, as long as its numbers last. One without a label goes by its number."""
    body = read_body(
        head, len(labels), [index for index, label in enumerate(labels) if slug(label) == "trial"]
    )
    channels = []
    for index, (label, values) in enumerate(zip(labels, body.columns, strict=True)):
        unit = units[index].strip("()[] ") if index < len(units) and is_text(units[index]) else ""
        name = label.removeprefix("'") or str(index + 1)
        channels.append(Channel(name, values, unit, fault=body.faults.get(index, "")))
    return channels, body


def as_stream(channels: list[Channel], body: Body, rate: float | None = None) -> Stream:
    """Columns that share their rows."""
    length = max((len(channel.values) for channel in channels), default=0)
    check_size(length * len(channels))
    for channel in channels:
        if len(channel.values) < length:
            channel.values = np.pad(channel.values, (0, length - len(channel.values)), constant_values=np.nan)
    line_numbers = body.line_numbers
    return Stream(channels, rate=rate, locate=lambda row: f"line {line_numbers[row]}")


def by_time_column(channels: list[Channel], body: Body, rate: float | None = None) -> list[Stream]:
    """Where time columns repeat, as in Delsys exports, each one times the columns up to the next."""
    times = [channel for channel in channels if is_time_label(channel.label)]
    names = {slug(split_unit(channel.label)[0]).split("time_series")[-1] for channel in times}
    if len(times) < 2 or len(names) > 1:
        return [as_stream(channels, body, rate)]
    used = [channel for channel in channels if len(channel.values) or not channel.label.isdecimal()]
    times_follow = used[0] not in times and used[-1] in times
    groups: list[list[Channel]] = [[]]
    for channel in used[::-1] if times_follow else used:
        if channel in times and any(other in times for other in groups[-1]):
            groups.append([])
        groups[-1].append(channel)
    if any(len(group) < 2 for group in groups):  # side by side, such as seconds and milliseconds
        return [as_stream(channels, body, rate)]
    return [as_stream(group, body) for group in groups]


def parse_positive(cell: str, what: str) -> float:
    """`1259.26`, `1259,26 Hz`."""
    text = re.sub(r"\s*hz$", "", cell, flags=re.IGNORECASE)
    value = parse_cell(text, "," if "," in text else ".")
    if value is None or not 0 < value < np.inf:
        raise MyoexoError(f"{what} is {cell!r:.40}, which is not a positive number")
    return value
