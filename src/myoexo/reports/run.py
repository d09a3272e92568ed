"""The report of a run that `--record` saved."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np

from myoexo.errors import MyoexoError
from myoexo.recordings.bags.reader import Bag, load_bag
from myoexo.recordings.bags.settings import ARM_TOPIC, HANDLE_FORCE_TOPIC
from myoexo.reports.page import Report
from myoexo.reports.run_events import (
    EMG_TOPIC,
    assisted_time,
    emg_gaps,
    json_object,
    last_status,
    run_events,
    state_spans,
)
from myoexo.reports.run_plot import timeline, traces

MOST_EVENTS = 300
# Long and of no use here.
_SKIPPED = ("joint_states", "diagnostics", "handle/wrench", "handle/torque", "limb_weight", "calibration/cue")


def load_run(path: Path) -> Bag:
    try:
        bag = load_bag(path, lambda topic, message_type, is_run: is_run and not topic.endswith(_SKIPPED))
    except (MyoexoError, OSError) as error:
        raise MyoexoError(f"cannot read {path}: {getattr(error, 'strerror', None) or error}") from error
    if not bag.run:
        raise MyoexoError(f"{path} was not saved by --record; try `myoexo inspect`")
    return bag


def run_summary(bag: Bag, name: str) -> Report:
    """The figures and events, short enough for a terminal."""
    report = Report(f"Run {name}")
    for warning in bag.warnings:
        report.warning(warning)
    report.table(("Quantity", "Value"), _figures(bag))
    if events := run_events(bag):
        report.heading("Events")
        # Dragging a slider makes hundreds; they must not crowd out a fault.
        shown = [event for n, event in enumerate(events) if n < MOST_EVENTS or event.kind == "fault"]
        report.table(("Time (s)", "Event", "Detail"), ((f"{at:.2f}", kind, text) for at, kind, text in shown))
        if len(shown) < len(events):
            report.paragraph(f"The list leaves out {len(events) - len(shown)} later event(s), but no fault.")
    return report


def run_report(bag: Bag, name: str) -> Report:
    report = run_summary(bag, name)
    report.heading("Signals")
    report.figure(
        timeline(bag),
        "Torque from EMG is muscle torque minus the arm's weight. Torque at the handle leaves out what "
        "the cuffs carry. Handle force is the wearer's: x forward, y left, z up.",
    )
    report.heading("Topics")
    report.table(("Topic", "Messages"), sorted(bag.counts.items()))
    report.heading("Settings at the start")
    settings = json_object(bag.run.get("settings", ""))
    report.table(("Section", "Values"), ((section, _listed(values)) for section, values in settings.items()))
    return report


def _listed(values: Any) -> str:
    return (
        ", ".join(f"{key} = {value!r}" for key, value in values.items())
        if isinstance(values, dict)
        else values
    )


def _figures(bag: Bag) -> Iterator[tuple[str, str]]:
    date = datetime.fromtimestamp(bag.start, UTC)
    is_simulated = date.year == 1970  # a simulated clock starts at zero
    yield (
        "Started",
        f"{bag.start:.1f} s on a simulated clock" if is_simulated else f"{date:%Y-%m-%d %H:%M:%S} UTC",
    )
    yield "Duration", f"{bag.duration:.1f} s"
    spent: dict[str, float] = defaultdict(float)
    for start, end, state in state_spans(bag):
        spent[state] += end - start
    yield (
        "States",
        ", ".join(f"{state} {seconds:.1f} s" for state, seconds in spent.items()) or "not recorded",
    )
    if assisted := assisted_time(bag):
        yield "Assisted by", ", ".join(f"{source} {seconds:.1f} s" for source, seconds in assisted.items())
    for table in bag.tables_of(EMG_TOPIC):
        if layout := table.key.layout:
            yield (
                "EMG",
                f"{len(table.times):,} samples of {len(layout.channels)} channel(s) at {layout.rate:g} Hz",
            )
            if gaps := emg_gaps(bag):
                yield "EMG gaps", f"{len(gaps)}, {sum(length for _, length in gaps):.2f} s in all"
    if pauses := last_status(bag).get("emg_gaps"):
        yield "Late EMG during assistance", f"{pauses} times"
    for joint, _, angles in traces(bag, ARM_TOPIC, suffix=".position", scale=180 / np.pi):
        if np.isfinite(angles).any():
            yield f"Range, {joint}", f"{np.nanmin(angles):.0f}° to {np.nanmax(angles):.0f}°"
    if components := [trace.values for trace in traces(bag, HANDLE_FORCE_TOPIC, prefix="force.")]:
        force = np.linalg.norm(components, axis=0)
        if np.isfinite(force).any():
            yield "Peak handle force", f"{np.nanmax(force):.1f} N"
