"""Text from OpenSignals."""

import json

from myoexo.errors import MyoexoError
from myoexo.recordings.formats.table.layout import TableLayout
from myoexo.recordings.formats.table.reader import as_stream, parse_positive, read_columns
from myoexo.recordings.source import Source
from myoexo.recordings.timing.clocks import unwrap_counter


def is_opensignals(layout: TableLayout) -> bool:
    return "opensignals text file" in layout.preamble_text[:200].casefold()


def read_opensignals(layout: TableLayout) -> Source:
    """Samples stay in counts, as calibration normalises them, unless the file holds converted values."""
    described = next((line for line in layout.lines[: layout.start] if "{" in line), "")
    if described.lstrip().startswith('"'):  # quoted by a spreadsheet
        described = described.replace('""', '"')
    try:
        devices = json.JSONDecoder().raw_decode(described[described.find("{") :])[0].values()
        devices = sorted(devices, key=lambda device: device.get("position", 0))
        rate = parse_positive(str(devices[0]["sampling rate"]), "its sampling rate")
        columns = [
            (str(column), str(dict(zip(device["label"], device["sensor"], strict=False)).get(column, "")))
            for device in devices
            for column in device["column"]
        ]
    except (json.JSONDecodeError, RecursionError, LookupError, TypeError, AttributeError) as error:
        raise MyoexoError(f"the JSON line of its OpenSignals header is damaged ({error!r:.80})") from error
    channels, data_rows = read_columns(layout, [label for label, _ in columns])
    for channel, (_, sensor) in zip(channels, columns, strict=True):
        channel.kind = "emg" if "EMG" in sensor.upper() else "biosignal" if sensor else "other"
    stream = as_stream(channels, data_rows, rate)
    if channels and channels[0].label == "nSeq":
        stream.stamps = unwrap_counter(channels[0]) / rate
    return Source("OpenSignals", [stream], warnings=data_rows.warnings)
