"""MATLAB variables as channels: Spike2's structs, and vectors or matrices beside a time or a rate."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from myoexo.recordings.formats.isolation import read_isolated
from myoexo.recordings.formats.matlab_files import check_depth, import_reader, load_variables
from myoexo.recordings.labels import is_time_label, slug
from myoexo.recordings.limits import check_size
from myoexo.recordings.source import Channel, Source, Stream

_RATE_NAMES = {
    "fs",
    "rate",
    "srate",
    "sr",
    "freq",
    "frequency",
    "samplerate",
    "samplingrate",
    "samplingfrequency",
}
_LABEL_NAMES = {"labels", "label", "names", "channels", "channelnames", "muscles", "columns"}
_UNIT_NAMES = {"unit", "units"}
_ANONYMOUS = {"data", "values", "value", "signal", "signals"}
_FEWEST_SAMPLES = 10


def read_mat(path: Path) -> Source:
    import_reader(path)  # once for all files, not once in each file's process
    return read_isolated(_read, path)


def _read(path: Path) -> Source:
    streams = _streams(load_variables(path), (), None)
    _share_time(streams)
    return Source("MATLAB", streams)


def _streams(fields: dict[str, Any], path: tuple[str, ...], rate: float | None) -> list[Stream]:
    check_depth(len(path))
    if _is_samples(fields.get("values")) and (interval := _number(fields.get("interval"))):
        return [_spike2_channel(fields, path, interval)]
    rate = _number(_named(fields, _RATE_NAMES)) or rate
    arrays = {name: np.asarray(value) for name, value in fields.items() if _is_samples(value)}
    signals = sum(not is_time_label(name) for name in arrays)
    by_length: dict[int, list[Channel]] = {}
    for name, array in arrays.items():
        label = path[-1] if path and slug(name) in _ANONYMOUS else name
        columns = array.reshape(len(array), -1) if len(array) == max(array.shape) else array.T
        check_size(array.size, columns.shape[1])
        numbers = range(1, columns.shape[1] + 1)
        is_bare = signals == 1 and len(path) < 2 and "emg" not in slug(label).split("_")
        numbered = [str(number) if is_bare else f"{label}.{number}" for number in numbers]
        labels = (
            [label] if len(numbers) == 1 else _texts(_named(fields, _LABEL_NAMES), len(numbers)) or numbered
        )
        units = _texts(_named(fields, _UNIT_NAMES), len(numbers)) if signals == 1 else []
        for index, values in enumerate(columns.T):
            unit = units[index] if units and not is_time_label(name) else ""
            channel = Channel(labels[index], values.astype(float), unit)
            if "emg" in slug(".".join((*path, name))).split("_") and not is_time_label(channel.label):
                channel.kind = "emg"
            by_length.setdefault(len(columns), []).append(channel)
    # A stated rate belongs to the longest signals; shorter ones were sampled more slowly, or are no signals.
    streams = [
        Stream(channels, rate=rate if length == max(by_length) else None)
        for length, channels in by_length.items()
    ]
    for name, value in fields.items():
        for inner in value if isinstance(value, list) else [value]:
            if isinstance(inner, dict):
                streams += _streams(inner, (*path, name), rate)
    return streams


def _spike2_channel(fields: dict[str, Any], path: tuple[str, ...], interval: float) -> Stream:
    """The export's values are already scaled. A start of under one sample is the converter's skew."""
    (label,) = _texts(fields.get("title"), 1) or path[-1:] or ["1"]
    (unit,) = _texts(fields.get("units"), 1) or [""]
    start = math.floor(_number(fields.get("start")) / interval + 1e-9) * interval
    values = np.asarray(fields["values"], dtype=float).ravel()
    return Stream([Channel(label, values, unit)], rate=1 / interval, start=start)


def _share_time(streams: list[Stream]) -> None:
    """A time vector also serves equally long signals in other structs."""
    timed = {len(s): s for s in streams if any(is_time_label(channel.label) for channel in s.channels)}
    for stream in list(streams):
        has_time = any(is_time_label(channel.label) for channel in stream.channels)
        if not has_time and stream.rate is None and len(stream) in timed:
            timed[len(stream)].channels += stream.channels
            streams.remove(stream)


def _named(fields: dict[str, Any], names: set[str]) -> Any:
    return next((value for name, value in fields.items() if slug(name).replace("_", "") in names), None)


def _is_samples(value: Any) -> bool:
    is_numeric = isinstance(value, np.ndarray) and value.dtype.kind in "fiub"
    return is_numeric and value.ndim in (1, 2) and value.size > 0 and max(value.shape) >= _FEWEST_SAMPLES


def _number(value: Any) -> float:
    """A positive scalar, or 0."""
    if isinstance(value, np.ndarray) and value.size == 1 and value.dtype.kind in "fiu":
        value = value.item()
    return float(value) if isinstance(value, int | float) and 0 < value < math.inf else 0.0


def _texts(value: Any, count: int) -> list[str]:
    """`count` texts, from one text or a list of as many; otherwise none."""
    if isinstance(value, np.ndarray):
        value = value.ravel().tolist() if value.size == count else None
    texts = [value] * count if isinstance(value, str) else value
    if isinstance(texts, list) and len(texts) == count and all(isinstance(text, str) for text in texts):
        return [text.strip() for text in texts]
    return []
