"""Text from OpenBCI's GUI and from OpenSignals. Both number their samples with a counter that wraps."""

import json
import re

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError
from myoexo.recordings.formats.head import Head
from myoexo.recordings.formats.table import as_stream, parse_positive, read_columns, stated_rate
from myoexo.recordings.labels import slug
from myoexo.recordings.source import Channel, Source

_COUNTER = "sample_index"


def is_openbci(head: Head) -> bool:
    return "openbci raw" in head.preamble_text[:200].casefold()


def read_openbci(head: Head) -> Source:
    """The time stamps tell when packets reached the computer, so the counter and the rate give the time."""
    labels = head.preamble[-1]
    if _COUNTER not in map(slug, labels):  # before version 5 there were no names
        stated = re.search(r"number of channels\W+(\d{1,2})", head.preamble_text, re.IGNORECASE)
        labels = [
            "Sample Index",
            *(f"EXG Channel {index}" for index in range(int(stated[1]) if stated else 8)),
        ]
        labels += [""] * (head.width - len(labels))
    channels, body = read_columns(head, labels)
    for channel in channels:
        is_exg = channel.label.casefold().startswith("exg")
        channel.kind, channel.unit = ("emg", "µV") if is_exg else ("other", "")
    stream = as_stream(channels, body, stated_rate(head))
    if stream.rate:
        stream.stamps = _unwrapped(channels[[*map(slug, labels)].index(_COUNTER)]) / stream.rate
    return Source("OpenBCI", [stream], is_envelope=False, warnings=body.warnings)


def is_opensignals(head: Head) -> bool:
    return "opensignals text file" in head.preamble_text[:200].casefold()


def read_opensignals(head: Head) -> Source:
    """Samples stay in counts, as calibration normalises them, unless the file holds converted values."""
    described = next((line for line in head.lines[: head.start] if "{" in line), "")
    if described.lstrip().startswith('"'):  # quoted by a spreadsheet
        described = described.replace('""', '"')
    try:
        devices = json.JSONDecoder().raw_decode(described[described.find("{") :])[0].values()
        devices = sorted(devices, key=lambda device: device.get("position", 0))
        rate = parse_positive(str(devices[0]["sampling rate"]), "its sampling rate")
        columns = [
            (str(column), str(dict(zip(device["label"], device["sensor"], strict=False)).get(column, "")))
            for device in devices
            for column in device["column"]
        ]
    except (json.JSONDecodeError, RecursionError, LookupError, TypeError, AttributeError) as error:
        raise MyoexoError(f"the JSON line of its OpenSignals header is damaged ({error!r:.80})") from error
    channels, body = read_columns(head, [label for label, _ in columns])
    for channel, (_, sensor) in zip(channels, columns, strict=True):
        channel.kind = "emg" if "EMG" in sensor.upper() else "biosignal" if sensor else "other"
    stream = as_stream(channels, body, rate)
    if channels and channels[0].label == "nSeq":
        stream.stamps = _unwrapped(channels[0]) / rate
    return Source("OpenSignals", [stream], warnings=body.warnings)


def _unwrapped(channel: Channel) -> FloatArray:
    """Sample numbers from 0, skipping lost samples. A counter that does not count gives row numbers."""
    if channel.fault:
        raise MyoexoError(f"{channel.label}: {channel.fault}")
    counter = channel.values
    steps = np.diff(counter)
    if not ((np.abs(counter) < 2**32).all() and (steps > 0).any()):
        return np.arange(len(counter), dtype=float)
    usual = np.median(steps[steps > 0])
    steps[steps < 0] += np.ptp(counter) + usual
    return np.concatenate([[0.0], np.cumsum(np.maximum(np.round(steps / usual), 1))])
