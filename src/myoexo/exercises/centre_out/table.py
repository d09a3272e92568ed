"""The trials as CSV, a row each. An empty cell was not measured."""

import csv
import io
import math
from collections.abc import Mapping, Sequence

from myoexo.exercises.centre_out.measures import Measures
from myoexo.exercises.centre_out.record import BlockRecord, TrialRecord
from myoexo.exercises.spreadsheet import spreadsheet_cell

TABLE_VERSION = 1


def trial_row(block: BlockRecord, trial: TrialRecord, measures: Measures) -> dict[str, object]:
    excitation = measures.hold_excitation or [None] * len(block.channels)
    return {
        "participant": block.task.participant,
        "block": block.number,
        "trial": trial.number,
        "source": block.source,
        "alteration": block.alteration.summary,
        "target_deg": math.degrees(trial.direction),
        "outcome": trial.outcome,
        "cause": trial.cause,
        "duration_s": trial.time[-1],
        "reaction_time_s": measures.reaction_time,
        "movement_time_s": measures.movement_time,
        "initial_error_deg": _degrees(measures.initial_error),
        "hold_error_deg": _degrees(measures.hold_error),
        "distance": block.task.distance,
        "table_version": TABLE_VERSION,
        **{f"excitation_{name}": value for name, value in zip(block.channels, excitation, strict=True)},
    }


def trials_csv(rows: Sequence[Mapping[str, object]]) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel misreads letters beyond ASCII."""
    names = list(dict.fromkeys(name for row in rows for name in row))
    text = io.StringIO()
    table: list[Sequence[object]] = [names, *([row.get(name) for name in names] for row in rows)]
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(map(spreadsheet_cell, cells) for cells in table)
    return text.getvalue().encode("utf-8-sig")


def _degrees(angle: float | None) -> float | None:
    return None if angle is None else math.degrees(angle)
