"""Channels with a standard header or a usual name become columns. Nothing is guessed between two."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from myoexo.recordings.lookup import Entry
from myoexo.recordings.vocabulary import MAIN_JOINT


@dataclass
class Mapping:
    """The first four fields are the `Recording`'s. `converted` columns had the user's map applied before."""

    columns: dict[str, Entry] = field(default_factory=dict)
    electrodes: dict[str, tuple[str, ...]] = field(default_factory=dict)
    synonyms: dict[str, str] = field(default_factory=dict)
    questions: dict[str, str] = field(default_factory=dict)
    converted: set[str] = field(default_factory=set)
    warnings: list[str] = field(default_factory=list)

    def add(self, column: str, entry: Entry) -> str:
        """Channels with one name are told apart by their number in the file."""
        while self.columns.get(column, entry) is not entry:
            column = f"{column}_{entry.number}"
        self.columns[column] = entry
        return column


def add_recognised(mapping: Mapping, entries: list[Entry], side: str | None) -> None:
    """Add the channels that the user did not map. Rivals for one column leave it as a question."""
    everything = [*mapping.columns.values(), *entries]
    sides = {side} if side else _emg_sides(mapping.columns.values()) or _emg_sides(entries)
    if len(sides) == 1:
        other = [e for e in entries if e.meaning.side not in ("", *sides) and (side or e.meaning.usual)]
        entries = [entry for entry in entries if entry not in other]
        if other and not side:
            mapping.warnings.append(f"the EMG is of the {min(sides)} side, so the other side is left out")
    rivals: dict[str, list[Entry]] = {}
    for entry in entries:
        rivals.setdefault(_wanted_column(entry, everything, mapping), []).append(entry)
    for column, group in rivals.items():
        is_mapped = column in mapping.columns or column.removeprefix("emg_") in mapping.electrodes
        exact = [entry for entry in group if entry.meaning.is_standard and _own_column(entry) == column]
        candidates = [] if is_mapped else exact or group
        is_settled = len(candidates) == 1 and not (len(sides) > 1 and _is_sided(candidates[0]))
        if is_settled:
            _add_settled(mapping, column, candidates[0])
        elif candidates:
            mapping.questions[column] = _question(column, candidates)
        names = Counter(map(_own_column, group))
        for entry in (entry for entry in group if not (is_settled and entry is candidates[0])):
            own = _own_column(entry)
            if _is_sided(entry) and not entry.meaning.is_standard and not is_mapped:
                mapping.add(f"{column}_{entry.meaning.side}", entry)
            elif entry.meaning.kind == "emg" or (entry.meaning.is_standard and own != column):
                mapping.add(own if names[own] == 1 and own != column else f"{own}_{entry.number}", entry)


def _emg_sides(entries: Iterable[Entry]) -> set[str]:
    return {entry.meaning.side for entry in entries if entry.meaning.kind == "emg" and _is_sided(entry)}


def _is_sided(entry: Entry) -> bool:
    return bool(entry.meaning.side and entry.meaning.usual)


def _add_settled(mapping: Mapping, column: str, entry: Entry) -> None:
    own = _own_column(entry)
    if entry.meaning.is_standard and entry.meaning.kind == "emg" and own != column:
        mapping.synonyms[column] = mapping.add(own, entry)
        return
    mapping.add(column, entry)
    if entry.meaning.is_standard and own != column:
        mapping.synonyms[own] = column


def _own_column(entry: Entry) -> str:
    return f"{entry.meaning.kind}_{entry.meaning.own}"


def _wanted_column(entry: Entry, everything: list[Entry], mapping: Mapping) -> str:
    kind, own, usual, *_ = entry.meaning
    if own == "joint" and not entry.meaning.is_standard:  # a dynamometer's plain `Angle` and `Torque`
        muscles = {other.meaning.usual for other in everything} | set(mapping.electrodes)
        joints = {MAIN_JOINT[muscle] for muscle in muscles if muscle in MAIN_JOINT}
        if len(joints) == 1 and joints != {"wrist"}:
            usual = joints.pop()
            if f"{kind}_{usual}" not in mapping.columns:
                mapping.warnings.append(f"{entry.label!r} is taken as {kind}_{usual}, the muscles' joint")
    return f"{kind}_{usual or own}"


def _question(column: str, candidates: list[Entry]) -> str:
    labels = " or ".join(f"{entry.label!r} (#{entry.number})" for entry in candidates)
    by_side = "--side left|right or " if any(entry.meaning.side for entry in candidates) else ""
    return (
        f"which channel is {column}: {labels}? Say with {by_side}--map {column.removeprefix('emg_')}=CHANNEL"
    )
