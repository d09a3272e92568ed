"""Noraxon's CSV export: two rows about the record, which name the patient and are not kept, then a table."""

from itertools import dropwhile

from myoexo.recordings.channels.labels import slug
from myoexo.recordings.formats.table.layout import TableLayout
from myoexo.recordings.formats.table.reader import as_stream, parse_positive, read_columns
from myoexo.recordings.source import Source


def _record_rows(layout: TableLayout) -> list[list[str]]:
    """From the row of keys down to the table's header."""
    return list(dropwhile(lambda row: not {"type", "begin_time"} <= set(map(slug, row)), layout.preamble))


def is_noraxon(layout: TableLayout) -> bool:
    return len(_record_rows(layout)) >= 3


def read_noraxon(layout: TableLayout) -> Source:
    keys, values, *_, labels = _record_rows(layout)
    record = dict(zip(map(slug, keys), values, strict=False))
    if slug(record.get("type", "")) == "signal":  # one file a signal, whose only column is called `value`
        signal = f"{record.get('name', '')} ({record.get('units', '')})"
        labels = [signal if slug(label) == "value" else label for label in labels]
    channels, data_rows = read_columns(layout, labels)
    rate = parse_positive(record["frequency"], "its frequency") if record.get("frequency") else None
    return Source("Noraxon", [as_stream(channels, data_rows, rate)], warnings=data_rows.warnings)
