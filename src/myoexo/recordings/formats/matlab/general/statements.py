"""The fields that describe signals, such as `fs`, `emg_units` and `channelNames`, told by their names."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal

import numpy as np

from myoexo.recordings.channels.units import parse_unit
from myoexo.recordings.formats.matlab.values import Fields, holds_samples, is_samples, numbers, structs, texts

Topic = Literal["rate", "interval", "unit", "label", "adjustment"]

# In the order in which they are tried. A vague word may mean something else, and yields to the others.
_TOPICS: tuple[tuple[Topic, str, bool], ...] = (
    ("unit", "y?units?", False),
    ("rate", "fs|s_?rate|s_?freq|f_?samp(?:le)?|samp(?:le|ling)?_?(?:rate|freq|frequency)", False),
    ("interval", "dt|samp(?:le|ling)_?(?:interval|period)|^interval$", True),
    ("rate", "rate|sr|freq|frequency|^hz$", True),
    ("label", "labels|(?:channel|chan|ch|col|column|var|variable|muscle|signal)_?(?:names|labels)", False),
    ("label", "names|titles|channels|muscles|columns|headers?|colheaders", False),
    ("label", "label|channel|muscle|name|title", True),
    ("adjustment", "gains?|scale|scaling|offset|start_?time|^t_0$", True),
)
_RATE_UNIT = re.compile(r"(k|kilo)? ?(?:hz|hertz|sps|s(?:a|amples)?/s(?:ec)?)", re.IGNORECASE)
_OF_ANY_SIGNAL = {"data", "signal", "value", "amplitude", "channel", "chan", "ch", "y", "hz", "in"}
# Structs that only describe their neighbours.
_DESCRIPTIONS = re.compile(r"info|header|hdr|meta(data)?|param(eter)?s?|settings|chan(nel)?_?(info|locs|s)")


@dataclass(eq=False)
class Statement:
    """`about` holds the name's other words, as `emg` in `fs_emg`. Without any, it is about all signals."""

    name: str
    topic: Topic
    about: frozenset[str]
    is_vague: bool
    values: list[Any]
    is_used: bool = False


@lru_cache(4096)
def words(name: str) -> tuple[str, ...]:
    """`rawEMGdata2` is raw, emg, data and 2."""
    spaced = re.sub(r"(?i)(?<![a-z])s?emg|EMG|Emg", "_emg_", name)
    return tuple(word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+", spaced))


def stems(*names: str) -> frozenset[str]:
    return frozenset(word.removesuffix("s") for name in names for word in words(name))


def split_statements(fields: Fields) -> tuple[list[Statement], Fields]:
    """What a struct states, and its other fields."""
    statements, others = [], {}
    for name, value in fields.items():
        if found := _statements(name, value):
            statements += found
        else:
            others[name] = value
    return _with_timing_in_si(statements), others


def _with_timing_in_si(statements: list[Statement]) -> list[Statement]:
    """`fs_units` is about `fs` and no signal, so it is applied here and left out."""
    units = [each for each in statements if each.topic == "unit" and len(set(each.values)) == 1]
    applied = set()
    for timing in (each for each in statements if each.topic in ("rate", "interval")):
        # `emg_units` shares a word with `emg_fs` too, but only the one that names the signal.
        own = [each for each in units if each.about <= stems(timing.name) and each.about - timing.about]
        unit = max(own, key=lambda each: len(each.about), default=None)
        if unit and (factor := _timing_factor(timing.topic, unit.values[0])):
            timing.values = [factor * value for value in timing.values]
            applied.add(unit)
    return [each for each in statements if each not in applied]


def _timing_factor(topic: Topic, unit: str) -> float | None:
    if topic == "interval":
        return parsed.factor if (parsed := parse_unit(unit)) and parsed.kind == "time" else None
    found = _RATE_UNIT.fullmatch(unit.strip("()[] "))
    return None if found is None else 1e3 if found[1] else 1.0


def _statements(name: str, value: Any) -> list[Statement]:
    elements = structs(value)
    if not elements:
        return _statement(name, name, value)
    if _DESCRIPTIONS.fullmatch("_".join(words(name))) and not _has_signals(elements):
        columns = {key: [element.get(key) for element in elements] for key in elements[0]}
        found = [
            statement
            for key, column in columns.items()
            for statement in _statement(f"{name}.{key}", key, column if len(column) > 1 else column[0])
        ]
        # In `params`, a plain `freq` may be a filter's; in `info`, a `name` may be the person's.
        return [each for each in found if not each.is_vague or (len(elements) > 1 and each.topic == "label")]
    if len(elements) == 1 and _topic(name) and not holds_samples(value):  # units.emg
        return [
            each
            for key in elements[0]
            for each in _statement(f"{name}.{key}", f"{name}_{key}", elements[0][key])
        ]
    return []


def _has_signals(elements: list[Fields]) -> bool:
    return any(holds_samples(split_statements(element)[1]) for element in elements)


@lru_cache(4096)
def _topic(name: str) -> tuple[Topic, frozenset[str], bool] | None:
    for topic, pattern, is_vague in _TOPICS:
        if found := re.fullmatch(f"(?:(.+)_)??(?:{pattern})(?:_(.+))?", "_".join(words(name))):
            return topic, stems(found[1] or "", found[2] or "") - _OF_ANY_SIGNAL, is_vague
    return None


def _statement(shown: str, name: str, value: Any) -> list[Statement]:
    if (meaning := _topic(name)) is None:
        return []
    topic, about, is_vague = meaning
    values: list[Any] = texts(value)
    if topic not in ("unit", "label"):
        spelt = re.fullmatch(r"(\d+\.?\d*) *(hz)?", "".join(values), re.IGNORECASE)
        values = (
            [float(spelt[1])] if spelt else [] if is_vague and is_samples(value) else numbers(value).tolist()
        )
        if topic != "adjustment" and not all(0 < number < np.inf for number in values):
            return []
    return [Statement(shown, topic, about, is_vague, values)] if any(values) else []
