"""Which channel becomes which column: the user's map first, then standard headers and usual names."""

from collections.abc import Sequence

from myoexo.errors import MyoexoError
from myoexo.recordings.labels import KINDS
from myoexo.recordings.lookup import Entry, find_all, unknown_channel
from myoexo.recordings.options import ReadOptions
from myoexo.recordings.recognition import Mapping, add_recognised

_NOT_COLUMNS = ("time", "trial", "ignore")


def column_of(target: str) -> str:
    """A map's target is a whole column's name, or a muscle."""
    return target if target.partition("_")[0] in KINDS[1:] else f"emg_{target}"


def is_emg_target(target: str) -> bool:
    return target not in _NOT_COLUMNS and column_of(target).startswith("emg_")


def map_channels(entries: Sequence[Entry], options: ReadOptions) -> Mapping:
    """`entries` are the signals of one trial, without its time and trial columns."""
    mapping = Mapping()
    targets = [target for target in options.map if target not in _NOT_COLUMNS]
    found = {target: find_all(entries, options.map[target]) for target in targets}
    for target, chosen in found.items():
        _add_chosen(mapping, target, chosen)
    taken = set(mapping.columns.values())
    free = [entry for entry in entries if entry not in taken]
    if not any(entry.meaning.kind == "emg" for entry in free) and not any(map(is_emg_target, targets)):
        _take_voltages_for_emg(mapping, free)
    add_recognised(mapping, [entry for entry in free if entry.meaning.kind in KINDS], options.side)
    for target in (target for target, chosen in found.items() if not chosen):
        _note_absent(mapping, target, unknown_channel(entries, options.map[target][0]))
    order = {entry: place for place, entry in enumerate(entries)}
    mapping.columns = dict(sorted(mapping.columns.items(), key=lambda item: order[item[1]]))
    return mapping


def _add_chosen(mapping: Mapping, target: str, chosen: list[Entry]) -> None:
    if not chosen:
        return
    if not is_emg_target(target):
        if len(chosen) > 1:
            raise MyoexoError(f"{target} takes one channel, not {len(chosen)}")
        mapping.add(target, chosen[0])
        return
    is_renamed = target != "emg" and len(chosen) == 1 and not chosen[0].meaning.is_standard
    columns = [mapping.add(f"emg_{target if is_renamed else entry.meaning.own}", entry) for entry in chosen]
    if target != "emg":
        mapping.electrodes[target] = tuple(column.removeprefix("emg_") for column in columns)


def _note_absent(mapping: Mapping, target: str, error: MyoexoError) -> None:
    """A profile's map also meets files without its target, and files that `convert` has already mapped."""
    column = column_of(target)
    entry = mapping.columns.get(column)
    if entry and entry.meaning.is_standard:
        mapping.converted.add(column)
        mapping.warnings.append(f"the channel mapped to {target} is absent, so {column} is used as it stands")
    elif entry or (is_emg_target(target) and any(name.startswith("emg_") for name in mapping.columns)):
        raise MyoexoError(f"--map {target}: {error}")
    else:
        mapping.questions[column] = f"--map {target}: {error}"


def _take_voltages_for_emg(mapping: Mapping, free: list[Entry]) -> None:
    voltages = [entry for entry in free if entry.meaning.kind == "biosignal"]
    for entry in voltages:
        mapping.add(f"emg_{entry.meaning.own}", entry)
    if voltages:
        mapping.warnings.append(
            f"no channel is named as EMG, so its {len(voltages)} amplifier channel(s) are taken as EMG; "
            "choose with --map"
        )
