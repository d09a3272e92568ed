"""An MCAP's index of chunks, kept on disk until the end, so that a long run needs no more memory."""

import contextlib
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from mcap.data_stream import RecordBuilder
from mcap.records import ChunkIndex
from mcap.writer import Writer


class _Serialized(NamedTuple):
    records: bytes

    def write(self, builder: RecordBuilder) -> None:
        builder.write(self.records)


class ChunkIndexOnDisk:
    """Its file has no name, so it goes however the process ends."""

    def __init__(self, folder: Path) -> None:
        self._file = tempfile.TemporaryFile(dir=folder)  # noqa: SIM115  (open until `close`)

    def serve(self, writer: Writer) -> None:
        """Take the place of the writer's private list, which it only appends to and at last writes out.

        The library has no hook for this. If the name changes, the writer keeps its list and a test fails.
        """
        writer._Writer__chunk_indices = self  # type: ignore[attr-defined]

    def append(self, index: ChunkIndex) -> None:
        builder = RecordBuilder()
        index.write(builder)
        self._file.write(builder.end())

    def __iter__(self) -> Iterator[_Serialized]:
        self._file.seek(0)
        while records := self._file.read(1 << 16):
            yield _Serialized(records)

    def close(self) -> None:
        with contextlib.suppress(OSError):
            self._file.close()
