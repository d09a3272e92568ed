"""A table's columns as channels and streams, for any reader that knows their names."""

import re
from collections.abc import Sequence

import numpy as np

from myoexo.errors import MyoexoError
from myoexo.recordings.channels.labels import is_time_label, slug
from myoexo.recordings.channels.units import inner_unit, parse_unit, split_unit
from myoexo.recordings.formats.table.cell_parsing import is_text, parse_cell
from myoexo.recordings.formats.table.data_rows import DataRows, LineTest, read_data_rows
from myoexo.recordings.formats.table.layout import TableLayout
from myoexo.recordings.limits import check_size
from myoexo.recordings.source import Channel, Stream


def read_columns(
    layout: TableLayout, labels: Sequence[str], units: Sequence[str] = (), keeps_place: LineTest | None = None
) -> tuple[list[Channel], DataRows]:
    """A channel for each column, as long as its numbers last. One without a label goes by its number."""
    trials = [index for index, label in enumerate(labels) if slug(label) == "trial"]
    data_rows = read_data_rows(layout, len(labels), trials, any(map(is_time_label, labels)), keeps_place)
    return [channel_at(index, labels, units, data_rows) for index in range(len(labels))], data_rows


def channel_at(index: int, labels: Sequence[str], units: Sequence[str], data_rows: DataRows) -> Channel:
    label = labels[index].removeprefix("'") if index < len(labels) else ""
    unit = units[index].strip("()[] ") if index < len(units) and is_text(units[index]) else ""
    unit = unit if parse_unit(unit) else inner_unit(unit) or unit
    unit = "s" if index in data_rows.clock_columns else unit
    return Channel(
        label or str(index + 1), data_rows.columns[index], unit, fault=data_rows.faults.get(index, "")
    )


def as_stream(
    channels: list[Channel], data_rows: DataRows, rate: float | None = None, least_rows: int = 0
) -> Stream:
    """Columns that share their rows."""
    length = max([least_rows, *(len(channel.values) for channel in channels)])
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
