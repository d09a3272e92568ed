"""Noraxon can save a file for each signal. The files of one record are found by their first rows.

Files are of one record if they share a folder and their names agree apart from the signal's. Renamed files
must also end at the same time, and no record holds a signal twice. `info.csv`, events and statistics are
passed over.
"""

import gzip
import re
import zlib
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from myoexo.errors import MyoexoError
from myoexo.files.text_encoding import decode
from myoexo.recordings.channels.labels import slug
from myoexo.recordings.formats.detection import read_source
from myoexo.recordings.formats.vendors import noraxon
from myoexo.recordings.limits import check_size
from myoexo.recordings.source import Source, Stream

_TOP = 8192  # bytes
_SAME_END = 0.1  # s
_SIGNAL_TYPE = re.compile(r"signal(_\dd)?")
# A report's curves state no name, and their files end in it.
_REPORT_CURVE = re.compile(r"[^-]+-[^-]+-(.+)")


@dataclass(frozen=True)
class _SignalFile:
    """`place` is that of the argument which gave it, and `end` is in seconds."""

    path: Path
    place: int
    name: str
    end: float

    @property
    def rest_of_name(self) -> str | None:
        """What the file's name says beside the signal's, as `2_forward` does. None if it was renamed."""
        before, found, after = f"_{slug(_stem(self.path))}_".partition(f"_{slug(self.name)}_")
        return slug(f"{before} {after}") if found else None


@dataclass(eq=False)
class Record:
    """The files of one record's signals; or one path of any other kind, without `signals`.

    Attributes:
        title: A path that names the record as a file's path names the file.
    """

    paths: list[Path]
    title: Path
    signals: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        return f"{self.title.name} ({len(self.paths)} files)" if len(self.paths) > 1 else self.title.name

    @property
    def folder(self) -> Path:
        return _folder_of(self.paths[0])

    def read(self) -> Source:
        if not self.signals:
            return read_source(self.paths[0])
        merged = Source("Noraxon", [], warnings=list(self.warnings))
        for path, signal in zip(self.paths, self.signals, strict=True):
            source, where = read_source(path), f"in {path.name}, " if len(self.paths) > 1 else ""
            merged.warnings += [where + note for note in source.warnings]
            merged.streams += [_within_record(stream, signal, path) for stream in source.streams]
            channels = [channel for stream in merged.streams for channel in stream.channels]
            check_size(sum(len(channel.values) for channel in channels), len(channels))
        return merged


def _within_record(stream: Stream, signal: str, path: Path) -> Stream:
    channels = [replace(each, label=each.label.replace(noraxon.UNNAMED, signal)) for each in stream.channels]
    return replace(stream, channels=channels, locate=lambda row: f"{stream.locate(row)} of {path.name}")


def find_records(paths: Iterable[Path]) -> list[Record]:
    """In the order given. A folder stands for the signals in it, unless it has none, as a rosbag2 has not."""
    placed: list[tuple[int, Record]] = []
    signals: dict[Path, list[_SignalFile]] = {}
    others: dict[Path, dict[str, str]] = {}
    lone_others: list[tuple[int, Record]] = []
    for place, path in enumerate(paths):
        abouts = {file: _described(file) for file in _files_in(path)}
        found = [_signal_file(file, place, about) for file, about in abouts.items() if _is_signal(about)]
        is_other = slug(abouts.get(path, {}).get("type", "record")) != "record"
        if found:
            signals.setdefault(_folder_of(found[0].path), []).extend(found)
        else:
            (lone_others if is_other else placed).append((place, Record([path], path)))
        if found or is_other:
            others |= {file: about for file, about in abouts.items() if not _is_signal(about)}
    placed += [(place, record) for place, record in lone_others if record.folder not in signals]
    for folder, members in signals.items():
        names = [
            file.name
            for file, about in others.items()
            if _folder_of(file) == folder and not _is_detail(about)
        ]
        for mark, group in _split(members):
            record = _record(folder, mark, group)
            if names:
                record.warnings.append(
                    f"left out {len(names)} other file(s) in its folder ({', '.join(names):.200})"
                )
            placed.append((min(member.place for member in group), record))
    return [record for _, record in sorted(placed, key=lambda item: item[0])]


def _folder_of(path: Path) -> Path:
    return path.absolute().parent.resolve()


def _files_in(path: Path) -> list[Path]:
    """A folder's files, or else the path itself."""
    try:
        if not path.is_dir():
            return [path]
        return sorted(file for file in path.iterdir() if file.is_file() and not file.name.startswith("."))
    except OSError as error:
        raise MyoexoError(f"cannot read {path}: {error.strerror or error}") from error


def _described(path: Path) -> dict[str, str]:
    """Whatever is wrong with a file is left for its reader to say."""
    try:
        if not path.is_file():
            return {}
        with path.open("rb") as file:
            top = (gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file).read(_TOP)
    except (OSError, EOFError, zlib.error):
        return {}
    lines = decode(top).split("\n")[: noraxon.HEADER_ROWS]
    about = noraxon.described(lines)
    is_info = about.get("type") == "record" and len(top) < _TOP and sum(map(bool, map(slug, lines))) == 2
    return {"type": "info"} if is_info else about


def _is_signal(about: dict[str, str]) -> bool:
    return bool(_SIGNAL_TYPE.fullmatch(slug(about.get("type", "")))) and not _is_detail(about)


def _is_detail(about: dict[str, str]) -> bool:
    """`info.csv`, events, a report's statistics, or a signal of which nothing was recorded."""
    return bool(about) and (not noraxon.is_over_time(about) or about.get("count") == "0")


def _stem(path: Path) -> str:
    return Path(path.name.removesuffix(".gz")).stem


def _signal_file(path: Path, place: int, about: dict[str, str]) -> _SignalFile:
    curve = _REPORT_CURVE.fullmatch(_stem(path))
    begin, count, rate = (noraxon.stated_number(about, key) for key in ("begin_time", "count", "frequency"))
    name = about.get("name") or (curve[1] if curve else _stem(path))
    return _SignalFile(path, place, name, begin + count / rate if rate else 0.0)


def _split(members: Sequence[_SignalFile]) -> list[tuple[str, list[_SignalFile]]]:
    """One folder's records, each with the words that mark its files. No record holds a signal twice."""
    groups: list[tuple[str, list[_SignalFile]]] = []
    for member, mark in zip(members, _marks(members), strict=True):
        fitting = (group for its_mark, group in groups if its_mark == mark and _fits(member, group))
        if group := next(fitting, None):
            group.append(member)
        else:
            groups.append((mark, [member]))
    return groups


def _marks(members: Sequence[_SignalFile]) -> list[str]:
    """Of a renamed file, the words that tell it from the other files of its signal."""
    files = Counter(member.name for member in members)
    words = {member: slug(_stem(member.path)).split("_") for member in members}
    uses = Counter((member.name, word) for member in members for word in set(words[member]))
    return [
        "_".join(word for word in words[member] if uses[member.name, word] < files[member.name])
        if member.rest_of_name is None
        else member.rest_of_name
        for member in members
    ]


def _fits(member: _SignalFile, group: Sequence[_SignalFile]) -> bool:
    """Renamed files may be of different records, such as each muscle's MVC, so they must end together."""
    if any(other.name == member.name for other in group):
        return False
    is_renamed = member.rest_of_name is None or group[0].rest_of_name is None
    return not is_renamed or abs(member.end - group[0].end) <= _SAME_END


def _record(folder: Path, mark: str, group: Sequence[_SignalFile]) -> Record:
    ordered = sorted(group, key=lambda member: member.path.name)  # so that `#3` is the same in any order
    is_curve = mark.startswith("channel_curves")
    title = folder.parent / (f"{folder.name} {mark}" if mark and not is_curve else folder.name)
    paths = [member.path for member in ordered]
    return Record(paths, title if len(paths) > 1 else paths[0], [member.name for member in ordered])
