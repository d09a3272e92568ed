"""What `myoexo inspect` shows: a table of each file's channels, and their traces."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from myoexo.recordings.channels.labels import KINDS
from myoexo.recordings.inspection import InspectedChannel, Inspection, open_questions
from myoexo.recordings.limits import LARGEST_VALUE
from myoexo.recordings.recording import LONG_GAP
from myoexo.reports.page import COLOURS, Report, new_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_HEADER = ("#", "channel", "unit", "rate (Hz)", "duration (s)", "lowest", "highest", "quality", "read as")
_MOST_TRACES = 64
_BINS = 1500
_UNUSED_COLOUR = "#808080"


def channels_report(inspections: Sequence[Inspection]) -> Report:
    report = Report("Channels")
    for inspection in inspections:
        for file in inspection.trial.files:
            report.heading(f"{file.name}: {file.source.format}")
            report.table(
                _HEADER, [_row(c, inspection) for c in inspection.channels if c.entry in file.signals]
            )
        for recording in inspection.recordings:
            emg = (
                "no EMG"
                if not recording.names("emg")
                else "envelopes"
                if recording.is_envelope
                else "raw EMG"
            )
            report.paragraph(f"Read as {len(recording)} rows at {recording.rate:g} Hz, with {emg}.")
        notes = (note for part in inspection.recordings for note in (*part.warnings, *open_questions(part)))
        unread = (f"{inspection.trial.name}: {note}" for note in inspection.trial.reader_warnings)
        for warning in dict.fromkeys(notes if inspection.recordings else unread):
            report.warning(warning)
        if inspection.problem:
            report.warning(f"not usable yet: {inspection.problem}")
    return report


def _row(channel: InspectedChannel, inspection: Inspection) -> list[object]:
    known = channel.values[np.isfinite(channel.values)]
    extremes = [f"{known.min():.4g}", f"{known.max():.4g}"] if len(known) else ["", ""]
    timing = ["?", "?"] if channel.time is None else [f"{channel.rate:.6g}", f"{channel.duration:.6g}"]
    names = [_with_muscle(column, inspection) for column in channel.columns]
    entry = channel.entry
    return [entry.number, entry.label, channel.unit, *timing, *extremes, channel.quality, ", ".join(names)]


def _with_muscle(column: str, inspection: Inspection) -> str:
    mapping = inspection.trial.mapping
    muscles = [muscle for muscle, group in mapping.electrodes.items() if column[len("emg_") :] in group]
    if mapping.synonyms.get(f"emg_{(usual := mapping.columns[column].meaning.usual)}") == column:
        muscles.append(usual)
    others = [muscle for muscle in muscles if f"emg_{muscle}" != column]
    return f"{column} ({', '.join(others)})" if others and column.startswith("emg_") else column


def channels_figure(inspections: Sequence[Inspection]) -> "Figure":
    """One trace a channel in the file's own unit: those in use in colour, then others that are not flat."""
    channels = [channel for inspection in inspections for channel in inspection.channels]
    drawn = [
        c for c in channels if c.columns or not c.quality.startswith(("flat", "empty", "text"))
    ] or channels
    drawn = sorted(drawn, key=lambda channel: not channel.columns)[:_MOST_TRACES]
    has_several_files = len({channel.entry.file for channel in channels}) > 1
    across = 1 if len(drawn) <= 6 else 2
    down = max(1, -(-len(drawn) // across))
    figure, axes = new_figure(down, across, height=0.6 + (1.3 if has_several_files else 1.15) * down)
    for axis, channel in zip(axes.T.flat, drawn, strict=False):
        _draw(axis, channel, has_several_files)
    for axis in list(axes.T.flat)[len(drawn) :]:
        axis.set_visible(False)
    is_timed = all(channel.time is not None for channel in drawn)
    figure.supxlabel("time (s)" if is_timed else "time (s), or sample where the rate is unknown", fontsize=10)
    return figure


def _draw(axis: "Axes", channel: InspectedChannel, names_file: bool) -> None:
    """A long trace is drawn as each bin's lowest and highest value, so that no spike is lost."""
    values = np.where(np.abs(channel.values) < LARGEST_VALUE, channel.values, np.nan)
    time = np.arange(len(values), dtype=float) if channel.time is None else channel.time
    if len(values) > 4 * _BINS:
        starts = np.linspace(0, len(values), _BINS, endpoint=False).astype(int)
        values = np.column_stack([np.fmin.reduceat(values, starts), np.fmax.reduceat(values, starts)]).ravel()
        time = time[starts].repeat(2)
    steps = np.diff(time)
    breaks = (
        np.flatnonzero((steps < 0) | (steps > max(LONG_GAP, 5 * np.ptp(time) / min(len(time), _BINS)))) + 1
    )
    kind = channel.columns[0].partition("_")[0] if channel.columns else None
    colour = COLOURS[KINDS.index(kind)] if kind else _UNUSED_COLOUR
    axis.plot(np.insert(time, breaks, np.nan), np.insert(values, breaks, np.nan), color=colour, linewidth=0.6)
    becomes = [column for column in channel.columns if column != channel.entry.label]
    title = " → ".join([channel.entry.label[:40], *becomes]) + (
        f"  ({channel.quality})" if channel.quality else ""
    )
    if names_file:
        title = f"{channel.entry.file[-50:]}\n{title}"  # its end, where a block is named
    axis.set_title(title, loc="right", fontsize=8, parse_math=False)
    axis.set_ylabel(channel.unit[:12], fontsize=8, parse_math=False)
    axis.tick_params(labelsize=7)
    axis.yaxis.get_offset_text().set_fontsize(7)
