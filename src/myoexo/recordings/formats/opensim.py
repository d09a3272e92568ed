"""OpenSim's `.sto` and `.mot`."""

import re

from myoexo.recordings.channels.labels import is_joint_label, slug
from myoexo.recordings.formats.table.layout import TableLayout
from myoexo.recordings.formats.table.reader import as_stream, read_columns
from myoexo.recordings.source import Source

_IN_DEGREES = re.compile(r"^\W*inDegrees\s*=\s*(yes|no)", re.IGNORECASE | re.MULTILINE)
_STATE_PATH = re.compile(r"/jointset/\w+/(\w+)/value")
_DISTANCE = re.compile(r"_t[xyz]$|^pelvis_[xyz]$", re.IGNORECASE)


def is_opensim(layout: TableLayout) -> bool:
    return any(slug("".join(row)) == "endheader" for row in layout.preamble)


def read_opensim(layout: TableLayout) -> Source:
    """Coordinates carry no unit: `inDegrees` gives it for all of them."""
    header = layout.preamble[-1]
    if sum(map(bool, header)) < layout.width:  # tabs between the names, spaces between the numbers
        header = " ".join(header).split()
    channels, data_rows = read_columns(layout, [_STATE_PATH.sub(r"\1", label) for label in header if label])
    text = layout.preamble_text.casefold()
    stated = _IN_DEGREES.search(text)
    in_degrees = stated[1] == "yes" if stated else "angles are in degrees" in text
    angle_unit = "deg" if in_degrees else "rad" if stated else ""
    for channel in channels:
        name = slug(channel.label)
        if name == "time":
            channel.unit = "s"
        elif name.startswith(("emg_", "torque_", "force_")):
            continue
        elif name.endswith("_force") or _DISTANCE.search(name):
            channel.kind = "other"
        elif name.endswith("_moment"):
            channel.unit = "Nm"
        elif name.startswith("angle_") or is_joint_label(name):
            channel.kind, channel.unit = "angle", angle_unit
    is_envelope = True if "envelope" in layout.lines[0].casefold() else None
    return Source("OpenSim", [as_stream(channels, data_rows)], is_envelope, data_rows.warnings)
