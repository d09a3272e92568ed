"""Columns to streams: which time vector or stated rate belongs to which signal."""

from collections.abc import Hashable

import numpy as np

from myoexo.recordings.channels.labels import is_time_label, name_and_unit
from myoexo.recordings.channels.units import parse_unit
from myoexo.recordings.formats.matlab.general.naming import Column, statements_on
from myoexo.recordings.formats.matlab.general.statements import Statement, stems
from myoexo.recordings.recording import rate_of
from myoexo.recordings.source import Channel, Stream

_TIME_WORDS = {"t", "time", "timestamp", "vector", "vec", "axi", "s", "", "sec", "m"}
_SLOWEST_RATE = 10  # Hz; a longer interval is not in seconds
_AGREEMENT = 0.01


def make_streams(columns: list[Column], shared_times: list[Column], notes: list[str]) -> dict[Column, Stream]:
    """`columns` are those of one trial, and each stream is listed under its first one."""
    signals = [column for column in columns if column.kind != "time"]
    times = [column for column in columns if column.kind == "time"] + shared_times
    rates = _rates(signals, notes)
    clocks = {signal: _time_of(signal, times, rates[signal] is not None) for signal in signals}
    groups: dict[Hashable, list[Column]] = {}
    for signal, time in clocks.items():
        signal.has_clock = bool(time or rates[signal])
        groups.setdefault(
            time or (signal.array.scopes[-1], len(signal.channel.values), rates[signal]), []
        ).append(signal)
    order = {column: place for place, column in enumerate([*shared_times, *columns])}
    streams = {}
    for group in groups.values():
        time, rate = clocks[group[0]], next(filter(None, map(rates.get, group)), None)
        members = {column: column.channel for column in group}
        if time is not None:
            members[time] = _time_channel(time, rate, notes)
        # Other times of this length stay in reach of `--map time=`.
        for spare in (each for each in times if each not in clocks.values() and _is_beside(each, group[0])):
            members[spare] = Channel(spare.channel.label, spare.channel.values, spare.channel.unit, "other")
        ordered = sorted(members, key=order.__getitem__)
        streams[group[0]] = Stream([members[column] for column in ordered], rate=rate)
    return streams


def _is_beside(time: Column, signal: Column) -> bool:
    is_as_long = len(time.channel.values) == len(signal.channel.values)
    return is_as_long and time.array.scopes[-1] is signal.array.scopes[-1]


def _rates(signals: list[Column], notes: list[str]) -> dict[Column, float | None]:
    """One rate for signals of several lengths is that of the longest; the others were sampled more slowly."""
    stated = {signal: _stated_rate(signal, notes) for signal in signals}
    longest: dict[Hashable, int] = {}
    for signal, claim in stated.items():
        longest[claim] = max(longest.get(claim, 0), len(signal.channel.values))
    rates: dict[Column, float | None] = {}
    for signal, claim in stated.items():
        is_long = len(signal.channel.values) >= (1 - _AGREEMENT) * longest[claim]
        rates[signal] = claim[1] if claim and is_long else None
        if claim and not is_long and signal.kind:
            notes.append(f"{claim[0].name} is taken as the rate of the longest signals, not of shorter ones")
    return rates


def _stated_rate(signal: Column, notes: list[str]) -> tuple[Statement, float] | None:
    for group in statements_on(signal.array, ("rate", "interval"), signal.kind):
        found = {statement: rate for statement in group if (rate := _rate_in(statement, signal))}
        if not found:
            continue
        if max(found.values()) > (1 + _AGREEMENT) * min(found.values()):
            return None
        statement, rate = min(found.items(), key=lambda item: item[0].topic == "interval")
        for each in found:
            each.is_used = True
        if statement.topic == "interval":
            notes.append(f"{statement.name} is taken as the time between samples, which gives {rate:.6g} Hz")
        return statement, rate
    return None


def _rate_in(statement: Statement, signal: Column) -> float:
    values, columns = statement.values, signal.array.columns
    # The rows of a matrix with several rates are padded, and nothing says from where.
    is_a_list = len(values) == len(columns) and len(set(map(len, columns))) > 1
    value = values[signal.index] if is_a_list else values[0] if len(set(values)) == 1 else 0.0
    if statement.topic == "interval":
        return 1 / value if 0 < value <= 1 / _SLOWEST_RATE else 0.0
    return value


def _time_of(signal: Column, times: list[Column], has_rate: bool) -> Column | None:
    """The nearest time of its length; none if two that are as near differ."""
    ranked: dict[tuple[bool, ...], list[Column]] = {}
    for time in (each for each in times if len(each.channel.values) == len(signal.channel.values)):
        about = stems(time.array.name) - _TIME_WORDS if time.array.is_time else frozenset()
        is_for_it = bool(about) and about <= signal.array.path() | {signal.kind}
        is_plain = not about or is_time_label(time.array.name)
        is_beside = _is_beside(time, signal)
        if is_for_it or (is_beside and is_plain) or not has_rate:
            rank = (
                time.array is signal.array,
                is_for_it,
                is_beside,
                is_plain,
                time.array.name.casefold() == "time",
            )
            ranked.setdefault(rank, []).append(time)
    first, *others = ranked[max(ranked)] if ranked else [None]
    is_sure = first and all(
        np.array_equal(first.channel.values, each.channel.values) for each in others if each
    )
    return first if is_sure else None


def _time_channel(time: Column, rate: float | None, notes: list[str]) -> Channel:
    """Beside a stated rate, a time without a unit shows whether it is in seconds."""
    own = time.channel
    unit = name_and_unit(own)[1]
    channel = Channel(own.label if is_time_label(own.label) else "time", own.values, unit)
    parsed, found = parse_unit(unit or "s"), rate_of(own.values[np.isfinite(own.values)])
    if not rate or not found or parsed is None or abs(found / parsed.factor / rate - 1) <= _AGREEMENT:
        return channel
    for spelling, factor in (("ms", 1e-3), ("us", 1e-6)) if not unit else ():
        if abs(found / factor / rate - 1) <= _AGREEMENT:
            channel.unit = spelling
            return channel
    if not unit and abs(found - 1) <= _AGREEMENT:  # it counts samples
        return Channel(channel.label, own.values / rate, "s")
    notes.append(
        f"it states {rate:g} Hz, but {own.label} gives {found / parsed.factor:.6g} Hz and is used; "
        f"--map 'ignore={channel.label}' uses the stated rate"
    )
    return channel
