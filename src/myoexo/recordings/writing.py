"""Writing the standard table, and OpenSim's storage file."""

import csv
import gzip
import io
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

import numpy as np

from myoexo.arrays import FloatArray, IntArray
from myoexo.errors import MyoexoError
from myoexo.files import atomic_path
from myoexo.recordings.recording import Recording

_ROWS_AT_ONCE = 20_000
_FORMULA_STARTS = ("=", "+", "-", "@")
_OTHER_FORMATS = {".xlsx", ".xls", ".c3d", ".edf", ".bdf", ".xdf", ".mat", ".acq", ".mcap", ".json"}


def write_table(path: Path | str, time: FloatArray, columns: Mapping[str, FloatArray | IntArray]) -> None:
    """Write CSV, or OpenSim's layout for `.sto` and `.mot`; `.gz` compresses. Atomic, at full precision."""
    name = Path(path).name.lower()
    suffix = Path(name.removesuffix(".gz")).suffix
    if suffix in _OTHER_FORMATS:
        raise MyoexoError(f"cannot write {path}: name a .csv, .csv.gz, .tsv, .sto or .mot file")
    for column, values in columns.items():
        if len(values) != len(time):
            raise MyoexoError(
                f"cannot write {path}: {column} has {len(values)} rows and time has {len(time)}"
            )
    for_opensim = suffix in (".sto", ".mot")
    separator = "\t" if for_opensim or suffix == ".tsv" else ","
    arrays = [np.asarray(values) for values in (time, *columns.values())]
    with atomic_path(path) as scratch, _open_text(scratch, name.endswith(".gz")) as out:
        if for_opensim:
            out.write(f"myoexo\nversion=1\nnRows={len(time)}\nnColumns={len(arrays)}\n")
            out.write("inDegrees=no\nendheader\n")
        csv.writer(out, delimiter=separator, lineterminator="\n").writerow(["time", *map(_as_text, columns)])
        for start in range(0, len(time), _ROWS_AT_ONCE):
            cells = (map(repr, values[start : start + _ROWS_AT_ONCE].tolist()) for values in arrays)
            out.write("\n".join(map(separator.join, zip(*cells, strict=True))) + "\n")


def write_recording(path: Path | str, recording: Recording) -> None:
    """Write a recording so that `read_recordings` gives it back."""
    trial = {} if recording.trial is None else {"trial": recording.trial}
    write_table(path, recording.time, {**recording.columns, **trial})


@contextmanager
def _open_text(path: Path, compressed: bool) -> Iterator[TextIO]:
    with path.open("wb") as file:
        # Without a name, or `gunzip --name` and archive managers would restore the scratch file's.
        target = gzip.GzipFile("", "wb", compresslevel=3, fileobj=file) if compressed else file
        with io.TextIOWrapper(target, encoding="utf-8", newline="") as text:
            yield text


def _as_text(name: str) -> str:
    """A header that a spreadsheet shows and does not run."""
    line = " ".join(name.split())
    return f"'{line}" if line.startswith(_FORMULA_STARTS) else line
