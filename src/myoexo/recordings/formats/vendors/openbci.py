"""Text from OpenBCI's GUI."""

import re

from myoexo.recordings.channels.labels import slug
from myoexo.recordings.formats.table.layout import TableLayout
from myoexo.recordings.formats.table.reader import as_stream, read_columns, stated_rate
from myoexo.recordings.source import Source
from myoexo.recordings.timing.clocks import unwrap_counter

_COUNTER = "sample_index"


def is_openbci(layout: TableLayout) -> bool:
    return "openbci raw" in layout.preamble_text[:200].casefold()


def read_openbci(layout: TableLayout) -> Source:
    """The time stamps tell when packets reached the computer, so the counter and the rate give the time."""
    labels = layout.preamble[-1]
    if _COUNTER not in map(slug, labels):  # before version 5 there were no names
        stated = re.search(r"number of channels\W+(\d{1,2})", layout.preamble_text, re.IGNORECASE)
        labels = [
            "Sample Index",
            *(f"EXG Channel {index}" for index in range(int(stated[1]) if stated else 8)),
        ]
        labels += [""] * (layout.width - len(labels))
    channels, data_rows = read_columns(layout, labels)
    for channel in channels:
        is_exg = channel.label.casefold().startswith("exg")
        channel.kind, channel.unit = ("emg", "µV") if is_exg else ("other", "")
    stream = as_stream(channels, data_rows, stated_rate(layout))
    if stream.rate:
        stream.stamps = unwrap_counter(channels[[*map(slug, labels)].index(_COUNTER)]) / stream.rate
    return Source("OpenBCI", [stream], is_envelope=False, warnings=data_rows.warnings)
