"""A file for the MCAP writer that is a complete MCAP after every flush, whenever the process dies."""

import contextlib
import io
import os
from pathlib import Path

from mcap.data_stream import RecordBuilder
from mcap.records import DataEnd, Footer
from mcap.writer import MCAP0_MAGIC


def _ending() -> bytes:
    """How an MCAP without an index ends."""
    records = RecordBuilder()
    DataEnd(data_section_crc=0).write(records)
    Footer(summary_start=0, summary_offset_start=0, summary_crc=0).write(records)
    return records.end() + MCAP0_MAGIC


class McapSink:
    """Each flush writes what is new over the last ending, and a new ending behind it."""

    def __init__(self, path: Path) -> None:
        self._file = io.FileIO(path, "x")
        self._ending = _ending()
        self._pending = bytearray()
        self._length = 0  # on disk, without the ending

    def write(self, data: bytes) -> None:
        self._pending += data

    def tell(self) -> int:
        return self._length + len(self._pending)

    def flush(self) -> None:
        """If this fails, the file is put back as the last flush left it."""
        self._append(self._ending)

    def finish(self) -> None:
        """Write what is pending, which is the writer's own index and ending."""
        self._append(b"")
        os.fsync(self._file.fileno())

    def close(self) -> None:
        with contextlib.suppress(OSError):
            self._file.close()

    def _append(self, ending: bytes) -> None:
        try:
            self._write_at_end(self._pending + ending)
        except OSError:
            with contextlib.suppress(OSError):
                self._file.truncate(self._length + len(self._ending))
                self._write_at_end(self._ending)
            raise
        self._length += len(self._pending)
        self._pending.clear()

    def _write_at_end(self, data: bytes | bytearray) -> None:
        self._file.seek(self._length)
        while data:
            data = data[self._file.write(data) :]
