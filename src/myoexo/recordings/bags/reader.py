"""Reading and decoding a rosbag2, even one whose recorder was killed."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from mcap import records
from mcap.stream_reader import StreamReader, breakup_chunk
from rosbags.rosbag2 import Reader
from rosbags.serde import SerdeError
from rosbags.typesys import Stores, get_typestore

from myoexo.errors import MyoexoError
from myoexo.recordings.bags.settings import RUN_METADATA, RUN_VERSION
from myoexo.recordings.bags.tables import NUMERIC_TYPES, Table, TableBuilder, TableKey, unpack
from myoexo.recordings.limits import check_packing, check_size

# Given a topic, its type, and whether `--record` wrote the bag.
TopicFilter = Callable[[str, str, bool], bool]
LARGEST_CHUNK = 2**30  # bytes, unpacked; rosbag2's are under a megabyte


@dataclass(frozen=True)
class Bag:
    """Times are seconds from `start`, which is in seconds since 1970.

    Attributes:
        events: The messages of each topic that is no table of numbers, with their times.
        counts: Messages on each topic, wanted or not.
        run: What `--record` noted about the run; empty for another recorder's bag.
    """

    start: float
    duration: float
    tables: list[Table]
    events: dict[str, list[tuple[float, Any]]]
    counts: dict[str, int]
    run: dict[str, str]
    warnings: list[str]

    def tables_of(self, name: str) -> list[Table]:
        """By a topic's relative name, in any namespace."""
        return [table for table in self.tables if is_topic(table.key.topic, name)]

    def events_of(self, name: str) -> list[tuple[float, Any]]:
        return [event for topic, events in self.events.items() if is_topic(topic, name) for event in events]


def is_topic(topic: str, name: str) -> bool:
    return f"/{topic}".endswith(f"/{name}")


def load_bag(path: Path, wanted: TopicFilter) -> Bag:
    """Decode the wanted topics of standard types. Errors leave the file's name to the caller."""
    types = get_typestore(Stores.ROS2_JAZZY)
    messages = _SerializedMessages(path)
    builders: dict[TableKey, TableBuilder] = {}
    events: dict[str, list[tuple[float, Any]]] = defaultdict(list)
    counts: Counter[str] = Counter()
    malformed: Counter[str] = Counter()
    start = end = value_count = column_count = 0
    for topic, message_type, time, data in messages:
        start, end = (start, max(end, time)) if counts else (time, time)
        counts[topic] += 1
        if message_type not in types.types or not wanted(
            topic, message_type, RUN_METADATA in messages.metadata
        ):
            continue
        try:
            message = types.deserialize_cdr(data, message_type)
            if message_type not in NUMERIC_TYPES:
                events[topic].append(((time - start) / 1e9, message))
                continue
            unpacked = unpack(topic, message_type, message)
        except (SerdeError, ValueError):
            malformed[topic] += 1
            continue
        if unpacked and unpacked[1].size:
            key, rows, first_row = unpacked
            if key not in builders:
                builders[key] = TableBuilder(key)
                column_count += len(key.columns)
            value_count += rows.size
            check_size(value_count, column_count)
            builders[key].add((time - start) / 1e9, rows, first_row)
    run = messages.metadata.get(RUN_METADATA, {})
    if run and run.get("version") != RUN_VERSION:
        raise MyoexoError(
            f"it is a run of format {run.get('version')!r:.20}, not {RUN_VERSION}; update myoexo"
        )
    if not counts:
        raise MyoexoError("; ".join(["it holds no messages", *messages.warnings]))
    warnings = [f"left out {count} malformed message(s) on {topic}" for topic, count in malformed.items()]
    tables = [builder.build() for builder in builders.values()]
    return Bag(start / 1e9, (end - start) / 1e9, tables, events, counts, run, messages.warnings + warnings)


class _RawMessage(NamedTuple):
    topic: str
    type: str
    time: int  # nanoseconds, on the recorder's clock
    data: bytes


class _SerializedMessages:
    """`metadata` and `warnings` fill as the messages are read."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self.metadata: dict[str, dict[str, str]] = {}
        self.warnings: list[str] = []

    def __iter__(self) -> Iterator[_RawMessage]:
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

    def _of_mcap(self, path: Path) -> Iterator[_RawMessage]:
        """Straight through, since an index exists only if the recorder ended in good order."""
        types: dict[int, str] = {}
        topics: dict[int, tuple[str, str]] = {}
        for record in self._records(path):
            if isinstance(record, records.Message):
                if record.channel_id in topics:
                    yield _RawMessage(*topics[record.channel_id], record.log_time, record.data)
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

    def _of_other_storage(self) -> Iterator[_RawMessage]:
        try:
            with Reader(self._path) as reader:
                for connection, time, data in reader.messages():
                    yield _RawMessage(connection.topic, connection.msgtype, time, bytes(data))
        except Exception as error:  # rosbags passes on those of SQLite, YAML and zstd
            raise MyoexoError(f"it is no readable rosbag2 ({' '.join(str(error).split()):.200})") from error


def _part_number(file: Path) -> int:
    number = re.search(r"\d+$", file.stem)
    return int(number[0]) if number else 0
