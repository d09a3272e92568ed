"""A rosbag2's `metadata.yaml`, in version 9 of that format, as ROS 2 Jazzy writes it."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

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


def offered_qos(latched: bool) -> list[dict[str, Any]]:
    return [_LATCHED] if latched else []


@dataclass
class BagTopic:
    name: str
    type: str
    type_hash: str
    latched: bool
    channel_id: int
    count: int = 0


@dataclass
class BagIndex:
    """`first` and `last` are the extremes of the messages' times, in nanoseconds."""

    file_name: str
    topics: dict[str, BagTopic] = field(default_factory=dict)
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
                    "offered_qos_profiles": offered_qos(topic.latched),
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
