"""A recorded run's signals over time, with the gate's state behind them."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.recordings.bags.reader import Bag
from myoexo.recordings.bags.settings import ARM_TOPIC, HANDLE_FORCE_TOPIC
from myoexo.reports.page import COLOURS, new_figure
from myoexo.reports.run_events import EMG_TOPIC, last_status, state_spans

if TYPE_CHECKING:
    from matplotlib.figure import Figure

STATE_COLOURS = {"active": "#009e73", "calibrating": "#0072b2", "lowering": "#cc79a7", "fault": "#d55e00"}
BINS = 1500  # more than the plot has pixels
BROKEN_AFTER = 0.1  # s without a value
MOST_EMG_ROWS = 16


class Trace(NamedTuple):
    name: str
    times: FloatArray
    values: FloatArray


def traces(bag: Bag, topic: str, *, prefix: str = "", suffix: str = "", scale: float = 1.0) -> list[Trace]:
    """A topic's columns that begin and end so, named by what lies between."""
    return [
        Trace(column.removeprefix(prefix).removesuffix(suffix), table.times, scale * table.column(column))
        for table in bag.tables_of(topic)
        for column in table.key.columns
        if column.startswith(prefix) and column.endswith(suffix)
    ]


def timeline(bag: Bag) -> "Figure":
    undriven = last_status(bag).get("undriven")

    def driven(group: list[Trace]) -> list[Trace]:
        return [trace for trace in group if trace.name != undriven]

    degrees, estimates = 180 / np.pi, driven(traces(bag, "myoexo/torque", suffix=".effort"))
    # An axis's label, solid traces, dashed traces, and the legend's word for the dashed ones.
    panels = [
        ("Excitation\n(1 = calibrated peak)", traces(bag, "myoexo/emg/excitation", suffix=".effort"), [], ""),
        ("Estimates\n(N·m or N)", traces(bag, "myoexo/estimates", suffix=".effort"), [], ""),
        (
            "Torque from\nEMG (N·m)" if estimates else "Torque (N·m)",
            estimates,
            driven(traces(bag, ARM_TOPIC, suffix=".effort")),
            "at handle",
        ),
        (
            "Angle (°)",
            traces(bag, ARM_TOPIC, suffix=".position", scale=degrees),
            driven(traces(bag, "myoexo/reference", suffix=".position", scale=degrees)),
            "reference",
        ),
        ("Handle\nforce (N)", traces(bag, HANDLE_FORCE_TOPIC, prefix="force."), [], ""),
        ("Motor torque\n(N·m)", traces(bag, "effort_controller/commands"), [], ""),
        ("Motor angle (°)", traces(bag, "joint_position_controller/commands", scale=degrees), [], ""),
    ]
    panels = [panel for panel in panels if panel[1] or panel[2]]
    emg = traces(bag, EMG_TOPIC, prefix="emg_")[:MOST_EMG_ROWS]
    heights = [0.3, *[0.65] * len(emg), *[1.5] * len(panels)]
    figure, grid = new_figure(len(heights), height=sum(heights) + 0.7, sharex=True, height_ratios=heights)
    band, *axes = grid[:, 0]
    in_volts = all(table.key.layout and table.key.layout.unit == "V" for table in bag.tables_of(EMG_TOPIC))
    for axis, trace in zip(axes, emg, strict=False):
        times, values = _thinned(trace)
        axis.plot(
            times, values * (1e3 if in_volts else 1), color="#444444", linewidth=0.5, label=trace.name[:24]
        )
        axis.set_ylabel("EMG\n(mV)" if in_volts else "EMG")
    for axis, (label, solid, dashed, remark) in zip(axes[len(emg) :], panels, strict=True):
        _draw(axis, solid, dashed, remark)
        axis.set_ylabel(label)
    for axis in axes:
        axis.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False, fontsize="small")
    _mark_states(bag, band, axes)
    grid[-1, 0].set(xlabel="Time (s)", xlim=(0, max(bag.duration, 1e-3)))
    figure.align_ylabels()
    return figure


def _draw(axis: Any, solid: list[Trace], dashed: list[Trace], remark: str) -> None:
    names = list(dict.fromkeys(trace.name for trace in [*solid, *dashed]))
    for group, style, tail in ((solid, "-", ""), (dashed, "--", f", {remark}")):
        for trace in group:
            colour = COLOURS[names.index(trace.name) % len(COLOURS)]
            name = f"motor {trace.name}" if trace.name.isdecimal() else trace.name[:24]
            axis.plot(*_thinned(trace), style, color=colour, linewidth=1, label=name + tail)


def _mark_states(bag: Bag, band: Any, axes: list[Any]) -> None:
    band.set(yticks=[], ylim=(0, 1))
    band.grid(False)
    for start, end, state in state_spans(bag):
        band.axvspan(start, end, color=STATE_COLOURS.get(state, "#999999"), alpha=0.35, linewidth=0)
        band.axvline(start, color="white", linewidth=1)
        fits = end - start > 0.011 * len(state) * bag.duration
        if fits or state == "fault":
            band.text((start + end) / 2, 0.45, state if fits else "!", ha="center", va="center", size="small")
        for axis in axes if state in STATE_COLOURS else ():
            axis.axvspan(start, end, color=STATE_COLOURS[state], alpha=0.07, linewidth=0)


def _thinned(trace: Trace) -> tuple[FloatArray, FloatArray]:
    """Each bin's extremes, so that no spike is lost, and no line across a gap."""
    times, values = trace.times, np.where(np.isfinite(trace.values), trace.values, np.nan)
    starts = np.flatnonzero(np.diff(times) > BROKEN_AFTER) + 1
    if len(times) <= 4 * BINS:
        return np.insert(times, starts, np.nan), np.insert(values, starts, np.nan)
    bins = np.union1d(np.arange(0, len(times), len(times) // BINS), starts)
    extremes = np.column_stack([np.fmin.reduceat(values, bins), np.fmax.reduceat(values, bins)]).ravel()
    breaks = 2 * np.searchsorted(bins, starts)
    return np.insert(np.repeat(times[bins], 2), breaks, np.nan), np.insert(extremes, breaks, np.nan)
