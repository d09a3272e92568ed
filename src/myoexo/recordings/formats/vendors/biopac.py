"""Biopac AcqKnowledge `.acq`."""

import logging
from contextlib import suppress
from pathlib import Path

import numpy as np

from myoexo.errors import MyoexoError, import_optional
from myoexo.recordings.limits import check_size
from myoexo.recordings.source import Channel, Source, Stream

_REVISIONS = range(30, 200)


def is_acq(start: bytes) -> bool:
    """There is no magic number: the file's revision stands in bytes 2 to 5, in either byte order."""
    revisions = (int.from_bytes(start[2:6], "little"), int.from_bytes(start[2:6], "big"))
    return len(start) >= 512 and any(revision in _REVISIONS for revision in revisions)


def read_acq(path: Path) -> Source:
    bioread = import_optional("bioread", "formats", "reading Biopac files")

    class Reader(bioread.reader.Reader):  # type: ignore[name-defined]
        def _read_journal(self) -> None:
            """Not needed here, and bioread 3.0, the last for NumPy 1, fails on a file without one."""
            with suppress(ValueError):
                super()._read_journal()

    logger = logging.getLogger("bioread")
    level = logger.level
    logger.setLevel(logging.CRITICAL)  # it logs a traceback and returns what it has
    try:
        headers = Reader.read_headers(str(path)).datafile
        if headers is None or not headers.channels:
            raise MyoexoError("its Biopac header is damaged; export it again")
        check_size(sum(abs(channel.point_count) for channel in headers.channels), len(headers.channels))
        content = Reader.read(str(path)).datafile
    finally:
        logger.setLevel(level)
    streams: dict[tuple[float, int], list[Channel]] = {}
    for channel in content.channels:
        if channel.data is None:
            raise MyoexoError("its samples are damaged or cut short; export it again")
        values = np.asarray(channel.data, dtype=float)
        group = streams.setdefault((channel.samples_per_second, len(values)), [])
        group.append(Channel(channel.name, values, channel.units))
    return Source("Biopac", [Stream(channels, rate=rate) for (rate, _), channels in streams.items()])
