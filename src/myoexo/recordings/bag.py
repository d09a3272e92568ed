"""A rosbag2, decoded."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rosbags.serde import SerdeError
from rosbags.typesys import Stores, get_typestore

from myoexo.errors import MyoexoError
from myoexo.recordings.bag_messages import BagMessages
from myoexo.recordings.bag_settings import RUN_METADATA, RUN_VERSION
from myoexo.recordings.bag_tables import NUMERIC_TYPES, Table, TableBuilder, TableKey, unpack
from myoexo.recordings.limits import check_size

# Given a topic, its type, and whether `--record` wrote the bag.
TopicFilter = Callable[[str, str, bool], bool]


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
    messages = BagMessages(path)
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
    warnings = [f"{count} malformed messages on {topic} were left out" for topic, count in malformed.items()]
    tables = [builder.build() for builder in builders.values()]
    return Bag(start / 1e9, (end - start) / 1e9, tables, events, counts, run, messages.warnings + warnings)
