"""The part of a calibration report that shows errors in movement."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.calibration.movement_errors import BLOCK, MovementErrors
from myoexo.estimators.profile import Profile
from myoexo.reports.page import COLOURS, Report, new_figure

_CELL = 15.0  # degrees
_REGION_COLOUR = COLOURS[2]


def add_movement(
    report: Report, profile: Profile, movement: MovementErrors, units: Mapping[str, str]
) -> None:
    """`units` are by output."""
    report.heading("In movement")
    report.paragraph(
        "Errors are predicted minus measured. A joint is lifting while its angle rises, and lowering while "
        "it falls. Mean errors that differ between the two make assistance stronger one way than the other."
    )
    report.table(("Output", "Movement", "Time", "Mean error", "RMSE"), _rows(profile, movement, units))
    report.figure(
        _workspace(profile, movement, units),
        f"Mean error in each {_CELL:g}° of the workspace that was scored. Green marks the calibrated region.",
    )


def _rows(profile: Profile, movement: MovementErrors, units: Mapping[str, str]) -> Iterator[list[str]]:
    for (output, own), errors in zip(profile.wiring.targets.items(), movement.errors.T, strict=True):
        for joint in [own] if own in movement.joints else movement.joints:
            for direction, blocks in movement.directions(str(joint)).items():
                if blocks.any():
                    mean, rms = errors[blocks].mean(), np.sqrt(np.mean(errors[blocks] ** 2))
                    sizes = (f"{size} {units[output]}".strip() for size in (f"{mean:+.2f}", f"{rms:.2f}"))
                    yield [output, f"{joint} {direction}", f"{BLOCK * blocks.sum():.1f} s", *sizes]


def _workspace(profile: Profile, movement: MovementErrors, units: Mapping[str, str]) -> Any:
    joints, outputs, degrees = movement.joints, profile.outputs, np.degrees(movement.angles)
    has_map = len(joints) == 2
    figure, axes = new_figure(len(outputs), len(joints) + has_map, height=0.6 + 2.5 * len(outputs))
    edges = [_CELL * np.arange(each.min() // _CELL, each.max() // _CELL + 2) for each in degrees.T]
    region = {joint: np.degrees(ends) for joint, ends in profile.region.items()}
    for row, output, errors in zip(axes, outputs, movement.errors.T, strict=True):
        for axis, joint, angle, own in zip(row, joints, degrees.T, edges, strict=False):
            for direction in ("lifting", "lowering"):
                blocks = movement.directions(joint)[direction]
                means = _cell_means([angle[blocks]], errors[blocks], [own])
                axis.plot(own[:-1] + _CELL / 2, means, marker="o", markersize=3, label=direction)
            axis.axhline(0, color="black", linewidth=0.8)
            if joint in region:
                axis.axvspan(*region[joint], color=_REGION_COLOUR, alpha=0.1, linewidth=0)
            axis.set_xlabel(f"{joint} (°)")
        row[0].set_ylabel(f"error in {output} ({units[output]})".removesuffix(" ()"))
        if has_map:
            _draw_map(row[-1], joints, edges, _cell_means(list(degrees.T), errors, edges), region)
    figure.legend(handles=axes[0, 0].lines[:2], loc="outside upper center", ncols=2, frameon=False)
    return figure


def _draw_map(
    axis: Any,
    joints: tuple[str, ...],
    edges: list[FloatArray],
    means: FloatArray,
    region: Mapping[str, FloatArray],
) -> None:
    largest = float(np.nanmax(np.abs(means))) or 1.0
    axis.figure.colorbar(
        axis.pcolormesh(*edges, means.T, cmap="RdBu_r", vmin=-largest, vmax=largest), ax=axis
    )
    axis.set(xlabel=f"{joints[0]} (°)", ylabel=f"{joints[1]} (°)", facecolor="lightgrey")
    axis.grid(False)
    if all(joint in region for joint in joints):
        across, up = (region[joint] for joint in joints)
        axis.plot(across[[0, 1, 1, 0, 0]], up[[0, 0, 1, 1, 0]], color=_REGION_COLOUR)


def _cell_means(angles: list[FloatArray], errors: FloatArray, edges: list[FloatArray]) -> FloatArray:
    """NaN in a cell that was not visited."""
    points = np.transpose(angles)
    sums, counts = (np.histogramdd(points, edges, weights=weights)[0] for weights in (errors, None))
    return np.asarray(sums / np.where(counts > 0, counts, np.nan))
