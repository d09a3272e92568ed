"""Exercises as CSV: a row for each set of settings in each exercise. An empty cell was not measured."""

import csv
import io
import math
import re
from collections.abc import Sequence
from datetime import datetime

from myoexo.calibration.protocol.plan import JOINTS
from myoexo.exercises.record import ExerciseRecord, Part

TABLE_VERSION = 1

# A spreadsheet would make a formula, a number, a date or a truth value of these.
_NOT_TAKEN_AS_TEXT = re.compile(
    r"[\W\d_]|(true|false)$|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\W*\d", re.IGNORECASE
)


def exercises_csv(records: Sequence[ExerciseRecord]) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel misreads letters beyond ASCII."""
    rows = [_row(number, record, part) for number, record in enumerate(records, 1) for part in record.parts]
    names = dict.fromkeys(name for row in rows for name in row) or ["wearer"]
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    for cells in (names, *([row.get(name) for name in names] for row in rows)):
        writer.writerow(map(spreadsheet_cell, cells))
    return text.getvalue().encode("utf-8-sig")


def _row(number: int, record: ExerciseRecord, part: Part) -> dict[str, object]:
    conditions = record.conditions
    row: dict[str, object] = {
        "wearer": conditions.wearer,  # first, where its quotes hold even if the separator is taken to be ";"
        "exercise": number,
        "started": datetime.fromtimestamp(record.started).astimezone().replace(microsecond=0),
        "simulated": conditions.is_simulated,
        "input": conditions.input,
        "duration_s": part.duration,
        "targets_reached": part.targets_reached,
        "targets_shown": part.targets_shown,
    }
    for joint in JOINTS:
        low, high = map(math.degrees, part.angles[joint]) if joint in part.angles else (None, None)
        row |= {f"{joint}_lowest_deg": low, f"{joint}_highest_deg": high}
    for joint in JOINTS:
        row[f"{joint}_effort_Nm"] = part.effort[joint].value if joint in part.effort else None
    scale = "maximal contraction" if conditions.has_mvc else "most in calibration"
    return row | {
        "effort_measured_s": min((mean.duration for mean in part.effort.values()), default=0),
        "body_mass_kg": conditions.body.mass,
        "calibration": conditions.calibration,
        "activity_relative_to": scale if part.activity else None,
        "table_version": TABLE_VERSION,
        **dict(sorted(part.settings.items())),
        **{f"activity_{channel}": mean.value for channel, mean in part.activity.items()},
    }


def spreadsheet_cell(value: object) -> object:
    if isinstance(value, float):
        return round(value, 4)
    if isinstance(value, datetime):
        return value.isoformat()
    if value is None or isinstance(value, int):
        return value
    return f"'{value}" if _NOT_TAKEN_AS_TEXT.match(str(value)) else value
