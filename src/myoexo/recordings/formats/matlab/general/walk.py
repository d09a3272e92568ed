"""Which variables hold samples, and which of them are channels of one trial or trials of their own."""

import re
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.recordings.channels.labels import interpret, is_time_label
from myoexo.recordings.formats.matlab.general.statements import Statement, split_statements, stems, words
from myoexo.recordings.formats.matlab.makers import is_export, read_export, spike2
from myoexo.recordings.formats.matlab.values import (
    FEWEST_SAMPLES,
    Fields,
    Grid,
    Unread,
    holds_samples,
    is_samples,
    is_vector,
    numbers,
    structs,
)
from myoexo.recordings.limits import check_size
from myoexo.recordings.source import Channel, Source, Stream

# For each list of trials around a value: what tells that list from others, and the place in it.
TrialKey = tuple[tuple[str, int], ...]

ANONYMOUS = {"data", "values", "value", "signal", "signals", "wave", "samples"}
_TRIAL_WORDS = "trial|run|rep|repetition|block|session|sweep|epoch|subject"
_NUMBERED_TRIAL = re.compile(rf"\b({_TRIAL_WORDS}) (\d+)\b")
_CHANNEL_WORDS = {"channel", "chan", "ch", "muscle", "sensor", "electrode", "device", "stream"}


@dataclass(eq=False)
class Scope:
    """A struct, or the file. `is_channel` if it is one of a list of channels."""

    name: str
    statements: list[Statement]
    is_channel: bool = False


@dataclass(eq=False)
class Array:
    """A vector, a matrix or a cell of vectors. `name` lacks the trial's number that `field` may have."""

    field: str
    name: str
    columns: list[FloatArray]
    scopes: tuple[Scope, ...]
    trial: TrialKey
    is_time: bool = False

    def path(self, level: int = 0) -> frozenset[str]:
        """The words of its name, and of the structs around it from this level inwards."""
        return stems(self.field, *(scope.name for scope in self.scopes[level:]))


@dataclass
class Contents:
    """`parts` are in the file's order. `unread` says of each variable that is left out why.

    Lists of trials go by their names in a `TrialKey`. `notes_on_lists` hold only if their list is kept, and
    `named_trials` are the lists that the file itself calls trials.
    """

    parts: list[Array | tuple[TrialKey, Stream]] = field(default_factory=list)
    exports: list[Source] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    notes_on_lists: dict[str, str] = field(default_factory=dict)
    named_trials: set[str] = field(default_factory=set)
    values: int = 0


def recognised_kind(label: str) -> str:
    return interpret(Channel(label, np.empty(0)), is_table=False).kind


def walk(variables: Fields) -> Contents:
    contents = Contents()
    _struct(contents, "", variables, (), ())
    return contents


def _struct(
    contents: Contents,
    name: str,
    fields: Fields,
    outer: tuple[Scope, ...],
    trial: TrialKey,
    is_channel: bool = False,
) -> None:
    if export := read_export(fields):
        contents.exports.append(export)
        return
    if spike2.is_events(fields):
        if holds_samples(fields):
            contents.unread.append(f"{name} lists events")
        return
    if spike2.is_waveform(fields):
        contents.parts.append((trial, spike2.read_waveform(fields, name)))
        return
    statements, others = split_statements(fields)
    scopes = (*outer, Scope(name, statements, is_channel))
    numbered = _numbered_trials(others)
    if keys := {key for key, _ in numbered.values()}:
        contents.named_trials |= {key[0][0] for key in keys}
        contents.notes_on_lists[f"{len(keys)} numbered variables are read as trials"] = min(keys)[0][0]
    # Vectors come before structs, so that a channel's number does not depend on how they are sorted.
    for key, value in sorted(others.items(), key=lambda item: bool(structs(item[1]))):
        step, bare = numbered.get(key, ((), key))
        _value(contents, Array(key, bare, [], scopes, (*trial, *step)), value, others)


def _numbered_trials(fields: Fields) -> dict[str, tuple[TrialKey, str]]:
    """`emg_trial2` is `emg` in the second trial, if there is another."""
    found = {}
    for name, value in fields.items():
        spaced = " ".join(words(name))
        key = tuple((word, int(digits)) for word, digits in _NUMBERED_TRIAL.findall(spaced))
        if key and holds_samples(value):
            found[name] = key, "_".join(_NUMBERED_TRIAL.sub("", spaced).split()) or "data"
    return found if len({key for key, _ in found.values()}) > 1 else {}


def _value(contents: Contents, place: Array, value: Any, siblings: Fields) -> None:
    if isinstance(value, dict):
        _struct(contents, place.name, value, place.scopes, place.trial)
    elif isinstance(value, list):
        _list(contents, place, value, siblings)
    elif isinstance(value, Unread):
        name = place.field if place.field != "None" else "a variable"  # SciPy loses an object's name
        contents.unread.append(f"{name} is {value.value}")
    elif is_samples(value) and value.ndim > 2:
        contents.unread.append(f"{place.field} has {value.ndim} dimensions, of no stated meaning")
    elif is_samples(value):
        columns = np.asarray(value if _has_samples_in_rows(value, siblings) else value.T, dtype=float).T
        check_size(value.size, len(columns))
        _add(contents, place, list(columns))


def _has_samples_in_rows(array: np.ndarray, siblings: Fields) -> bool:
    """Samples run along the side that is as long as the time, or else along the longer one."""
    times = {value.size for name, value in siblings.items() if is_samples(value) and is_time_label(name)}
    rows, columns = array.shape
    return rows in times if (rows in times) != (columns in times) else rows >= columns


def _add(contents: Contents, place: Array, columns: list[FloatArray]) -> None:
    contents.values += sum(map(len, columns))
    check_size(contents.values, len(columns))
    is_time = is_time_label(place.name) or _is_time_of_something(place.name, columns)
    contents.parts.append(replace(place, columns=columns, is_time=is_time))


def _is_time_of_something(name: str, columns: list[FloatArray]) -> bool:
    """As `emg_time` and `tForce` are, if they rise."""
    is_named = not stems(name).isdisjoint({"t", "time", "timestamp"})
    return is_named and all(column[-1] > column[0] and not (np.diff(column) < 0).any() for column in columns)


def _list(contents: Contents, place: Array, cells: list[Any], siblings: Fields) -> None:
    filled = {index: cell for index, cell in enumerate(cells) if holds_samples(cell)}
    if not filled:
        _list_without_samples(contents, place, cells)
    elif all(cell is None or is_vector(cell) for cell in cells):
        if isinstance(cells, Grid):
            contents.unread.append(f"{place.field} has rows and columns of cells, of no stated meaning")
        elif _are_channel_vectors(contents, place, cells, siblings):
            _add(contents, place, [numbers(cell) for cell in cells])
        else:
            _trials(contents, place, cells, filled, siblings)
    elif len(structs(cells)) < len(cells) or not _together(contents, place, list(filled.values())):
        _trials(contents, place, cells, filled, siblings)


def _list_without_samples(contents: Contents, place: Array, cells: list[Any]) -> None:
    """A struct for each sample has a time; other lists of structs are events or settings."""
    is_series = all(map(is_vector, cells[1:])) or any(map(is_time_label, [*structs(cells), {}][0]))
    if is_series and len(cells) >= FEWEST_SAMPLES:
        contents.unread.append(f"{place.field} is a list of single values, not a vector")
    elif unread := next((cell for cell in cells if isinstance(cell, Unread)), None):
        contents.unread.append(f"a cell of {place.field} is {unread.value}")


def _together(contents: Contents, place: Array, elements: list[Fields]) -> bool:
    """Reads structs as parts of one trial, if they are channels or, unlike trials, differ in their fields."""
    if _names_trials(place.name) or is_export(elements[0]):
        return False
    are_channels = _are_channel_structs(place.name, elements)
    if not are_channels and len(set(map(frozenset, elements))) == 1:
        return False
    if len(elements) > 1 and not any(map(spike2.is_waveform, elements)):
        contents.notes.append(f"the {len(elements)} elements of {place.field} are read as recorded together")
    for element in elements:
        _struct(contents, place.name, element, place.scopes, place.trial, are_channels)
    return True


def _trials(
    contents: Contents, place: Array, cells: list[Any], filled: dict[int, Any], siblings: Fields
) -> None:
    """Lists of one length, as `emg{k}` and `angle{k}`, hold the same trials."""
    name, before = str(len(cells)), len(contents.parts)
    is_several = len(filled) > 1 or _has_twin(cells, siblings)
    if _names_trials(place.name):
        contents.named_trials.add(name)
    if place.name.casefold() == "trial":  # as a channel's label, it would mean the trials' numbers
        place = replace(place, name="data")
    for index, cell in filled.items():
        trial = (*place.trial, (name, index)) if is_several else place.trial
        _value(contents, replace(place, trial=trial), cell, {})
    if len(filled) > 1 and len(contents.parts) > before and not is_time_label(place.name):
        empty = f", without {len(cells) - len(filled)} that hold no samples" * (len(filled) < len(cells))
        contents.notes_on_lists[f"the {len(filled)} elements of {place.field} are read as trials{empty}"] = (
            name
        )


def _has_twin(cells: list[Any], siblings: Fields) -> bool:
    return any(
        other is not cells and isinstance(other, list) and len(other) == len(cells) and holds_samples(other)
        for other in siblings.values()
    )


def _names_trials(name: str) -> bool:
    return any(re.fullmatch(_TRIAL_WORDS, word) for word in stems(name))


def _are_channel_vectors(contents: Contents, place: Array, cells: list[Any], siblings: Fields) -> bool:
    if _names_trials(place.name) or _has_twin(cells, siblings):
        return False
    for statement in place.scopes[-1].statements:
        if (
            statement.topic == "label"
            and len(statement.values) == len(cells)
            and statement.about <= place.path()
        ):
            return not any(map(_names_trials, statement.values))
    is_one_muscle = place.name.casefold() != "emg" and recognised_kind(place.name)
    if is_one_muscle or len({len(numbers(cell)) for cell in cells}) > 1:
        return False
    contents.notes.append(f"the {len(cells)} equally long cells of {place.field} are read as channels")
    return True


def _are_channel_structs(name: str, elements: list[Fields]) -> bool:
    """Channels have one signal each, and names that tell them apart."""
    if stems(name) & _CHANNEL_WORDS:
        return True
    labels = []
    for element in elements:
        statements, others = split_statements(element)
        signals = [value for key, value in others.items() if holds_samples(value) and not is_time_label(key)]
        names = [each for each in statements if each.topic == "label" and len(each.values) == 1]
        if len(signals) != 1 or not is_vector(signals[0]) or not names:
            return False
        labels.append(names[0])
    is_distinct = len({label.values[0] for label in labels}) == len(labels)
    return is_distinct and any(
        stems(label.name) & _CHANNEL_WORDS or recognised_kind(label.values[0]) for label in labels
    )
