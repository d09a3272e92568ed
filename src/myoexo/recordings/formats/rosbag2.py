"""rosbag2 as a recording: a run that `--record` saved, or any bag of standard messages."""

from pathlib import Path

from myoexo.errors import MyoexoError
from myoexo.recordings.bags.settings import ARM_TOPIC, HANDLE_FORCE_TOPIC
from myoexo.recordings.bags.tables import EMG, JOINT_STATE, NUMERIC_TYPES, WRENCH, Table
from myoexo.recordings.source import Channel, Kind, Source, Stream


def read_bag(path: Path) -> Source:
    """One stream for each table, on the recorder's clock: the senders' clocks may differ."""
    from myoexo.recordings.bags.reader import load_bag

    bag = load_bag(path, _is_wanted)
    if not bag.tables:
        raise MyoexoError(
            f"it has no EMG, joint states, forces or arrays (topics: {', '.join(bag.counts):.300})"
        )
    streams = [Stream(_channels(table), stamps=table.times) for table in bag.tables]
    envelope = next((table.key.layout.is_envelope for table in bag.tables if table.key.layout), None)
    return Source("rosbag2", streams, envelope, bag.warnings)


def _is_wanted(topic: str, message_type: str, is_run: bool) -> bool:
    if is_run:
        return message_type == EMG or topic.endswith((ARM_TOPIC, HANDLE_FORCE_TOPIC))
    return message_type in NUMERIC_TYPES


def _channels(table: Table) -> list[Channel]:
    channels = []
    for column in table.key.columns:
        if described := _describe(table, column):
            label, unit, kind = described
            channels.append(Channel(label, table.column(column), unit, kind))
    return channels


def _describe(table: Table, column: str) -> tuple[str, str, Kind] | None:
    """Label, unit and kind. Only what the wearer does gets a standard name; a motor's effort is not that."""
    topic, message_type, layout = table.key.topic, table.key.type, table.key.layout
    name, _, part = column.rpartition(".")
    if layout:
        return column, "V" if layout.unit == "V" else "", "emg"
    if message_type == JOINT_STATE:
        if topic.endswith(ARM_TOPIC):
            return (
                (f"angle_{name}", "rad", "angle")
                if part == "position"
                else (f"torque_{name}", "Nm", "torque")
            )
        prefix = "" if topic.endswith("joint_states") else f"{topic}."
        if part == "position" and not prefix:
            return column, "rad", "angle"
        return prefix + column, {"position": "rad", "velocity": "rad/s", "effort": "Nm"}[part], "other"
    if message_type == WRENCH:
        if topic.endswith(HANDLE_FORCE_TOPIC):
            return (f"force_{part}", "N", "force") if name == "force" else None
        return (
            (f"{topic}.{column}", "N", "force") if name == "force" else (f"{topic}.{column}", "Nm", "other")
        )
    return (
        f"{topic}.{column}",
        "",
        "emg" if "emg" in topic.lower() else "other" if "command" in topic else "biosignal",
    )
