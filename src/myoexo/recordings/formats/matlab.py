"""MATLAB v5 and v7.3 files: Spike2's structs, and vectors or matrices beside a time or a rate."""

import math
import struct
import warnings
import zlib
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from myoexo.errors import MyoexoError, import_optional
from myoexo.recordings.channels.labels import is_time_label, slug
from myoexo.recordings.formats.crash_isolation import read_isolated
from myoexo.recordings.limits import DEEPEST_NESTING, check_packing, check_size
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
_COMPRESSED = 15  # the type of a v5 element that is packed with zlib
_MOST_VARIABLES = 100_000


def read_mat(path: Path) -> Source:
    _import_reader(path)  # once for all files, not once in each file's process
    return read_isolated(_read, path)


def _read(path: Path) -> Source:
    streams = _streams(_load_variables(path), (), None)
    _share_time(streams)
    return Source("MATLAB", streams)


def _streams(fields: dict[str, Any], path: tuple[str, ...], rate: float | None) -> list[Stream]:
    _check_depth(len(path))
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


def _import_reader(path: Path) -> ModuleType:
    with path.open("rb") as file:
        is_hdf5 = file.read(10) == b"MATLAB 7.3"
    return import_optional("h5py" if is_hdf5 else "scipy.io", "formats", "reading this MATLAB file")


def _load_variables(path: Path) -> dict[str, Any]:
    """As plain Python: structs are dicts, cells are lists, text is str."""
    reader, size = _import_reader(path), path.stat().st_size
    if reader.__name__ == "h5py":
        with reader.File(path, "r") as root:
            return _Hdf5Reader(root, size).read(root, 0)
    check_packing(size, _unpacked_size(path))
    with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
        variables = reader.loadmat(file, simplify_cells=True)
    return {name: value for name, value in variables.items() if not name.startswith("__")}


def _check_depth(depth: int) -> None:
    if depth > DEEPEST_NESTING:
        raise MyoexoError(f"its structs nest over {DEEPEST_NESTING} deep, which is the limit")


def _unpacked_size(path: Path) -> int:
    """A packed variable states its size in its first eight bytes."""
    total = 0
    with path.open("rb") as file:
        byte_order = "<" if file.read(128).endswith(b"IM") else ">"
        position = file.tell()
        while len(tag := file.read(8)) == 8:
            element_type, size = struct.unpack(f"{byte_order}II", tag)
            inner = (
                zlib.decompressobj().decompress(file.read(1024), 8) if element_type == _COMPRESSED else tag
            )
            total += struct.unpack(f"{byte_order}II", inner)[1]
            position = file.seek(position + 8 + size)
    return total


class _Hdf5Reader:
    def __init__(self, root: Any, file_size: int) -> None:
        self.root, self.file_size = root, file_size
        self.nodes = self.values = self.bytes = 0

    def read(self, node: Any, depth: int) -> Any:
        import h5py

        _check_depth(depth)
        self.nodes += 1
        if self.nodes > _MOST_VARIABLES:
            raise MyoexoError(f"it has over {_MOST_VARIABLES:,} variables, which is the limit")
        if isinstance(node, h5py.Group):
            # Links and external storage would read other files on this computer.
            names = [name for name in node if isinstance(node.get(name, getlink=True), h5py.HardLink)]
            return {name: self.read(node[name], depth + 1) for name in names if not name.startswith("#")}
        if node.attrs.get("MATLAB_empty") or node.external or node.is_virtual:
            return None
        self.values, self.bytes = self.values + node.size, self.bytes + node.nbytes
        check_size(self.values)
        check_packing(self.file_size, self.bytes)
        content = np.asarray(node[()]).T  # MATLAB stores columns first
        if h5py.check_ref_dtype(node.dtype):
            return [self.read(self.root[reference], depth + 1) for reference in content.ravel()]
        if node.attrs.get("MATLAB_class") == b"char":
            rows = ["".join(map(chr, row)) for row in np.atleast_2d(content)]
            return rows[0] if len(rows) == 1 else rows
        return None if "MATLAB_object_decode" in node.attrs else content.squeeze()
