"""The serialized messages of a rosbag2, even one whose recorder was killed."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from mcap import records
from mcap.stream_reader import StreamReader, breakup_chunk
from rosbags.rosbag2 import Reader

from myoexo.errors import MyoexoError
from myoexo.recordings.limits import check_packing

LARGEST_CHUNK = 2**30  # bytes, unpacked; rosbag2's are under a megabyte


class RawMessage(NamedTuple):
    topic: str
    type: str
    time: int  # nanoseconds, on the recorder's clock
    data: bytes


class BagMessages:
    """`metadata` and `warnings` fill as the messages are read."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self.metadata: dict[str, dict[str, str]] = {}
        self.warnings: list[str] = []

    def __iter__(self) -> Iterator[RawMessage]:
        path = self._path
        if path.is_dir():
            files = sorted(path.glob("*.mcap"), key=lambda file: (_part_number(file), file.name))
            if not files and not (path / "metadata.yaml").is_file():
                raise MyoexoError(
                    "it is a folder but no rosbag2; name a file, or a folder that --record wrote"
                )
        else:
            with path.open("rb") as file:
                files = [path] if file.read(5) == b"\x89MCAP" else []
        for part in files:
            yield from self._of_mcap(part)
        if not files:
            yield from self._of_other_storage()

    def _of_mcap(self, path: Path) -> Iterator[RawMessage]:
        """Straight through, since an index exists only if the recorder ended in good order."""
        types: dict[int, str] = {}
        topics: dict[int, tuple[str, str]] = {}
        for record in self._records(path):
            if isinstance(record, records.Message):
                if record.channel_id in topics:
                    yield RawMessage(*topics[record.channel_id], record.log_time, record.data)
            elif isinstance(record, records.Schema):
                types[record.id] = record.name
            elif isinstance(record, records.Channel) and record.message_encoding == "cdr":
                topics[record.id] = (record.topic, types.get(record.schema_id, ""))
            elif isinstance(record, records.Metadata):
                self.metadata[record.name] = record.metadata

    def _records(self, path: Path) -> Iterator[records.McapRecord]:
        size = path.stat().st_size
        with path.open("rb") as file:
            try:
                for record in StreamReader(file, emit_chunks=True, record_size_limit=size).records:
                    if isinstance(record, records.Chunk):
                        check_packing(size, record.uncompressed_size)
                        if record.uncompressed_size > LARGEST_CHUNK:
                            raise MyoexoError("it has a chunk of over 1 GiB, which is the limit")
                        yield from breakup_chunk(record, validate_crc=True)
                    else:
                        yield record
                    if isinstance(record, records.Footer) and not record.summary_start:
                        self.warnings.append(f"{path.name} was not closed; its last moments may be missing")
            except MyoexoError:
                raise
            except Exception:  # mcap, struct and each codec have errors of their own
                self.warnings.append(f"{path.name} is cut short or damaged; what comes before that was read")

    def _of_other_storage(self) -> Iterator[RawMessage]:
        try:
            with Reader(self._path) as reader:
                for connection, time, data in reader.messages():
                    yield RawMessage(connection.topic, connection.msgtype, time, bytes(data))
        except Exception as error:  # rosbags passes on those of SQLite, YAML and zstd
            raise MyoexoError(f"it is no readable rosbag2 ({' '.join(str(error).split()):.200})") from error


def _part_number(file: Path) -> int:
    number = re.search(r"\d+$", file.stem)
    return int(number[0]) if number else 0
