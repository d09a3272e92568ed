"""Writing a run as a rosbag2 with MCAP storage."""

import errno
import json
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from importlib import metadata
from pathlib import Path
from typing import IO, Any, cast

from mcap.writer import Writer
from rosbags.typesys import Stores, get_typestore

from myoexo.errors import MyoexoError
from myoexo.files import write_text
from myoexo.recordings.bags.chunk_index import ChunkIndexOnDisk
from myoexo.recordings.bags.mcap_sink import McapSink
from myoexo.recordings.bags.settings import RUN_METADATA, RUN_VERSION, RecorderSettings

RUN_FILE = "run_0.mcap"
SETTINGS_FILE = "settings.json"
_NO_LIMIT = {"sec": 0, "nsec": 0}
_LATCHED = {
    "history": "keep_last",
    "depth": 1,
    "reliability": "reliable",
    "durability": "transient_local",
    "deadline": _NO_LIMIT,
    "lifespan": _NO_LIMIT,
    "liveliness": "automatic",
    "liveliness_lease_duration": _NO_LIMIT,
    "avoid_ros_namespace_conventions": False,
}


class BagWriter:
    """Only a bad folder raises. A full or failing disk sets `problem` and ends the recording, readable.

    Args:
        settings: Where to record.
        run_settings: The graph's whole configuration, as JSON.
    """

    def __init__(self, settings: RecorderSettings, run_settings: str) -> None:
        self.folder = Path(settings.directory)
        self.problem = ""
        self._reserve = 1e6 * settings.reserve
        self._index = _BagIndex(RUN_FILE)
        self._types = get_typestore(Stores.ROS2_JAZZY)
        self._schemas: dict[str, int] = {}
        self._profiles: list[str] = []
        self._sink: McapSink | None = None
        self._chunk_index: ChunkIndexOnDisk | None = None
        with self._guarded():
            self._sink = _create(self.folder)
            self._writer = Writer(cast(IO[bytes], self._sink))
            self._chunk_index = ChunkIndexOnDisk(self.folder)
            self._chunk_index.serve(self._writer)
            self._writer.start(profile="ros2")
            facts = {"version": RUN_VERSION, "myoexo": metadata.version("myoexo"), "settings": run_settings}
            self._writer.add_metadata(RUN_METADATA, facts)
            self._writer.flush()
            write_text(self.folder / SETTINGS_FILE, run_settings)
        self.flush()

    @property
    def message_count(self) -> int:
        return sum(topic.count for topic in self._index.topics.values())

    def add_topic(self, name: str, message_type: str, *, latched: bool = False) -> None:
        """`message_type` is a standard one, such as `sensor_msgs/msg/JointState`."""
        if not self._sink:
            return
        if message_type not in self._schemas:
            definition, _ = self._types.generate_msgdef(message_type, ros_version=2)
            self._schemas[message_type] = self._writer.register_schema(
                message_type, "ros2msg", definition.encode()
            )
        digest = self._types.hash_rihs01(message_type)
        facts = {"offered_qos_profiles": json.dumps(_offered_qos(latched)), "topic_type_hash": digest}
        channel = self._writer.register_channel(name, "cdr", self._schemas[message_type], facts)
        self._index.topics[name] = _BagTopic(name, message_type, digest, latched, channel)

    def write(self, messages: Iterable[tuple[int, str, bytes]]) -> None:
        """Each is a time in nanoseconds, a topic and a serialized message. `flush` puts them on disk."""
        if not self._sink:
            return
        index = self._index
        with self._guarded():  # a chunk that fills up goes into the index on disk
            for time, name, data in sorted(messages, key=lambda message: message[0]):
                topic = index.topics[name]
                self._writer.add_message(topic.channel_id, time, data, time)
                topic.count += 1
                index.first, index.last = min(index.first, time), max(index.last, time)

    def keep_profile(self, text: str) -> None:
        """Save a profile's JSON beside the bag, numbered in order of first use."""
        if self._sink and text and text not in self._profiles:
            self._profiles.append(text)
            with self._guarded():
                write_text(self.folder / f"profile-{len(self._profiles)}.json", text)

    def flush(self) -> None:
        if not self._sink:
            return
        with self._guarded():
            self._writer.flush()
            self._index.write(self.folder)
            # Profiles and calibration trials need the last of the disk more than the recording does.
            disk = shutil.disk_usage(self.folder)
            if disk.free < min(self._reserve, 0.05 * disk.total):
                raise OSError(errno.ENOSPC, f"The disk is nearly full ({disk.free / 1e6:.0f} MB free)")

    def close(self) -> None:
        self.flush()
        if self._sink:
            with self._guarded():
                self._writer.finish()
                self._sink.finish()
        self._release()

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            yield
        except (OSError, MyoexoError) as error:
            cause = error if isinstance(error, OSError) else error.__cause__
            if not isinstance(cause, OSError):
                raise
            self.problem = (
                f"recording to {self.folder} has stopped: {cause.strerror or cause}; control goes on"
            )
            self._release()

    def _release(self) -> None:
        if self._sink:
            self._sink.close()
        if self._chunk_index:
            self._chunk_index.close()
        self._sink = self._chunk_index = None


def _create(folder: Path) -> McapSink:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if any(folder.iterdir()):
            raise MyoexoError(f"cannot record to {folder}: it holds files already; name a new folder")
        return McapSink(folder / RUN_FILE)
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            raise
        raise MyoexoError(f"cannot record to {folder}: {error.strerror}; name a new folder") from None


def _offered_qos(latched: bool) -> list[dict[str, Any]]:
    return [_LATCHED] if latched else []


@dataclass
class _BagTopic:
    name: str
    type: str
    type_hash: str
    latched: bool
    channel_id: int
    count: int = 0


@dataclass
class _BagIndex:
    """A rosbag2's `metadata.yaml`, in version 9 of that format, as ROS 2 Jazzy writes it.

    `first` and `last` are the extremes of the messages' times, in nanoseconds.
    """

    file_name: str
    topics: dict[str, _BagTopic] = field(default_factory=dict)
    first: int = 2**63 - 1
    last: int = 0

    def write(self, folder: Path) -> None:
        """As JSON, which is YAML and far cheaper. Not synced: a slow disk must not hold up the next flush."""
        scratch = folder / ".metadata.yaml"
        try:
            scratch.write_text(json.dumps({"rosbag2_bagfile_information": self._content()}), encoding="utf-8")
            scratch.replace(folder / "metadata.yaml")
        finally:
            scratch.unlink(missing_ok=True)

    def _content(self) -> dict[str, Any]:
        extent = {
            "starting_time": {"nanoseconds_since_epoch": min(self.first, self.last)},
            "duration": {"nanoseconds": max(0, self.last - self.first)},
            "message_count": sum(topic.count for topic in self.topics.values()),
        }
        topics = [
            {
                "topic_metadata": {
                    "name": topic.name,
                    "type": topic.type,
                    "serialization_format": "cdr",
                    "offered_qos_profiles": _offered_qos(topic.latched),
                    "type_description_hash": topic.type_hash,
                },
                "message_count": topic.count,
            }
            for topic in self.topics.values()
        ]
        return {
            "version": 9,
            "storage_identifier": "mcap",
            **extent,
            "topics_with_message_count": topics,
            "compression_format": "",
            "compression_mode": "",
            "relative_file_paths": [self.file_name],
            "files": [{"path": self.file_name, **extent}],
            "custom_data": {},
            "ros_distro": "jazzy",
        }
