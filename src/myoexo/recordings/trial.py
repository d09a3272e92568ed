"""The files of one trial, and what their channels are."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from myoexo.errors import MyoexoError
from myoexo.recordings.clocks import Clock, read_clock, role_entry
from myoexo.recordings.formats.detection import read_source
from myoexo.recordings.grouping import group_files
from myoexo.recordings.lookup import Entry, expand_ranges, list_entries, matches
from myoexo.recordings.mapping import is_emg_target, map_channels
from myoexo.recordings.options import ReadOptions
from myoexo.recordings.recognition import Mapping
from myoexo.recordings.scaling import check_option_names
from myoexo.recordings.source import Source, Stream


@dataclass(eq=False)
class OpenFile:
    path: Path
    source: Source
    options: ReadOptions

    @cached_property
    def by_stream(self) -> dict[Stream, list[Entry]]:
        """All but the channels that the user leaves out."""
        entries = list_entries(self.path.name, self.source)
        ignored = self._named(entries, self.options.map.get("ignore", []))
        by_stream: dict[Stream, list[Entry]] = {}
        for entry in entries:
            if entry not in ignored:
                by_stream.setdefault(entry.stream, []).append(entry)
        return by_stream

    @cached_property
    def signals(self) -> list[Entry]:
        """Without the time and trial columns."""
        signals = []
        for entries in self.by_stream.values():
            roles = [role_entry(entries, role, self.options) for role in ("time", "trial")]
            signals += [entry for entry in entries if entry not in roles]
        return signals

    def holds(self, kind: str) -> bool:
        """Whether a channel is mapped to a muscle, or is of this kind and not mapped to anything else."""
        free = set(self.signals)
        for target, sources in self.options.map.items():
            named = self._named(self.signals, sources)
            if named and is_emg_target(target):
                return True
            free -= named
        return any(entry.meaning.kind == kind for entry in free)

    @staticmethod
    def _named(entries: list[Entry], names: list[str]) -> set[Entry]:
        return {entry for name in expand_ranges(entries, names) for entry in matches(entries, name)}


@dataclass(eq=False)
class Trial:
    files: list[OpenFile]
    options: ReadOptions
    warnings: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        return " + ".join(file.path.name for file in self.files)

    @cached_property
    def mapping(self) -> Mapping:
        mapping = map_channels([entry for file in self.files for entry in file.signals], self.options)
        check_option_names(mapping, self.options)
        used = set(mapping.columns.values())
        for file in self.files[1:]:
            if used.isdisjoint(file.signals):
                mapping.warnings.append(f"nothing in {file.path.name} is used; name its channels with --map")
        return mapping

    def clock(self, stream: Stream, has_emg: bool) -> Clock:
        file = next(file for file in self.files if stream in file.by_stream)
        try:
            return read_clock(stream, file.by_stream[stream], self.options, has_emg, self.warnings)
        except MyoexoError as error:
            if len(self.files) == 1:
                raise
            raise MyoexoError(f"in {file.path.name}, {error}") from error


def open_trials(paths: Iterable[Path | str], options: ReadOptions) -> list[Trial]:
    files = [OpenFile(Path(path), read_source(Path(path)), options) for path in paths]
    emg_kind = "emg" if any(file.holds("emg") for file in files) else "biosignal"
    groups = group_files([file.path for file in files], [file.holds(emg_kind) for file in files])
    return [Trial([files[index] for index in group], options) for group in groups]
