"""Noraxon's CSV export: two rows about the record, which name the patient and are not kept, then a table."""

from itertools import dropwhile

from myoexo.recordings.formats.head import Head
from myoexo.recordings.formats.table import as_stream, parse_positive, read_columns
from myoexo.recordings.labels import slug
from myoexo.recordings.source import Source


def _record_rows(head: Head) -> list[list[str]]:
    """From the row of keys down to the table's header."""
    return list(dropwhile(lambda row: not {"type", "begin_time"} <= set(map(slug, row)), head.preamble))


def is_noraxon(head: Head) -> bool:
    return len(_record_rows(head)) >= 3


def read_noraxon(head: Head) -> Source:
    keys, values, *_, labels = _record_rows(head)
    record = dict(zip(map(slug, keys), values, strict=False))
    if slug(record.get("type", "")) == "signal":  # one file a signal, whose only column is called `value`
        signal = f"{record.get('name', '')} ({record.get('units', '')})"
        labels = [signal if slug(label) == "value" else label for label in labels]
    channels, body = read_columns(head, labels)
    rate = parse_positive(record["frequency"], "its frequency") if record.get("frequency") else None
    return Source("Noraxon", [as_stream(channels, body, rate)], warnings=body.warnings)
