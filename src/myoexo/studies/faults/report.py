"""The fault study's tables and pictures. Every run is in them, misses included."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from myoexo.reports.page import COLOURS, Report, new_figure
from myoexo.sim.faults.catalogue import FAMILIES, NO_FAULT
from myoexo.sim.faults.family import Family
from myoexo.sim.faults.trial import PATIENCE, Outcome
from myoexo.studies.faults.sessions import RIGID, WITHOUT_WITNESS, Injections, SoundUse

MAX_DRIFT = 2.0  # degrees
HEADER = ("Fault", "Judged", "Bound", "Runs", "Over it", "Limit passed", "Held", "Braked")
HEADER_SPREADS = ("Median / 95% / worst", "Peak force, median / worst (N)")


class Results(NamedTuple):
    """Of one wearer on one robot."""

    injections: Injections
    sound_use: SoundUse
    whole_range: SoundUse
    drift: float


def fault_report(results: Sequence[Results], wearers: int) -> Report:
    runs: dict[str, list[Outcome]] = {}
    for result in results:
        for name, outcome in result.injections.outcomes:
            runs.setdefault(name, []).append(outcome)
    families = [family for family in FAMILIES if family.name in runs]
    faulty = [outcome for family in families for outcome in runs[family.name]]
    refused = [pose for result in results for pose in result.injections.refused]

    report = Report("Fault injection")
    report.paragraph(
        f"Simulated wearers ({wearers}) and robots, with default limits. A run fails if it is over its "
        f"bound, or passes the range of motion or a rated speed: {sum(run.failed for run in faulty)} of "
        f"{len(faulty)} did. A fault that trips nothing is watched for {PATIENCE:g} s."
    )
    report.table((*HEADER, *HEADER_SPREADS), [_row(each.name, each, runs[each.name]) for each in families])
    _add_spread(report, families, runs)
    _add_poses(report, faulty, refused, sum(result.injections.poses for result in results))

    report.heading("Baselines")
    report.paragraph(
        "No fault at all; and the very same faults as above, without the defence meant for them."
    )
    baselines = [(NO_FAULT.name, NO_FAULT)]
    baselines += [
        (each.name + how, each) for how in (WITHOUT_WITNESS, RIGID) for each in (NO_FAULT, *FAMILIES)
    ]
    rows = [_row(name, family, runs[name]) for name, family in baselines if name in runs]
    report.table((*HEADER, *HEADER_SPREADS), rows)
    _add_sound_use(report, results)
    return report


def _row(name: str, family: Family, runs: list[Outcome]) -> list[object]:
    values, forces = [run.value for run in runs], [run.peak_force for run in runs]
    return [
        name,
        family.measure,
        f"{family.bound:g}" if math.isfinite(family.bound) else "none",
        len(runs),
        sum(not run.value <= family.bound for run in runs),
        sum(run.limit_passed for run in runs),
        sum(math.isfinite(run.detection) and not run.braked for run in runs),
        sum(run.braked for run in runs),
        " / ".join(f"{value:.1f}" for value in np.percentile(values, (50, 95, 100))),
        f"{np.median(forces):.0f} / {max(forces):.0f}",
    ]


def _add_spread(report: Report, families: list[Family], runs: dict[str, list[Outcome]]) -> None:
    bounded = [family for family in families if math.isfinite(family.bound)]
    figure, ((axis,),) = new_figure(height=7.0)
    for row, family in enumerate(bounded):
        shares = np.maximum([run.value / family.bound for run in runs[family.name]], 0.01)
        colours = [COLOURS[run.failed] for run in runs[family.name]]
        axis.scatter(shares, row + np.linspace(-0.3, 0.3, len(shares)), s=6, c=colours, alpha=0.7)
    axis.axvline(1.0, color=COLOURS[1], linestyle="--")
    axis.set(xlabel="Times the bound", xscale="log", yticks=range(len(bounded)))
    axis.set_yticklabels([family.name for family in bounded])
    axis.xaxis.set_major_formatter("{x:g}")
    axis.invert_yaxis()
    report.figure(figure, "Each mark is one run, and orange ones failed. Less than 0.01 is drawn at 0.01.")


def _add_poses(report: Report, runs: list[Outcome], refused: list[tuple[float, float]], drawn: int) -> None:
    figure, ((axis,),) = new_figure(height=5.0)
    for label, poses, mark, colour in (
        ("passed", [run.pose for run in runs if not run.failed], ".", COLOURS[0]),
        ("failed", [run.pose for run in runs if run.failed], "o", COLOURS[1]),
        ("tripped before any fault", refused, "x", COLOURS[6]),
    ):
        axis.plot(*np.degrees(np.reshape(poses, (-1, 2))).T, mark, color=colour, label=label, ms=4, alpha=0.6)
    axis.set(xlabel="Shoulder (°)", ylabel="Elbow (°)")
    figure.legend(loc="outside upper center", ncols=3)
    caption = (
        f"Where the faults began. In {len(refused)} of {drawn} poses the sound arm did not stay enabled."
    )
    report.paragraph(caption)
    report.figure(figure, "Each run's pose at the injection.")


def _add_sound_use(report: Report, results: Sequence[Results]) -> None:
    report.heading("Without a fault")
    rows = []
    for targets, uses in (
        ("Near the calibrated poses", [result.sound_use for result in results]),
        ("Anywhere in the robot's range", [result.whole_range for result in results]),
    ):
        seconds = sum(use.seconds for use in uses)
        causes = Counter(re.sub(r"-?\d[\d.]*", "…", cause) for use in uses for cause in use.trips)
        slowed = f"{sum(use.restrained for use in uses) / seconds:.0%}"
        named = "; ".join(f"{count} × {cause}" for cause, count in causes.most_common())
        rows.append([targets, f"{seconds / 60:.1f}", slowed, causes.total(), named])
    report.table(("Targets", "Minutes enabled", "Restrained", "Trips", "Causes"), rows)
    drift = math.degrees(max(result.drift for result in results))
    report.paragraph(f"Enabled, with a limp arm and full weight support: at most {drift:.2f}° of drift.")
    for cause in (cause for result in results for cause in result.sound_use.trips):
        report.warning(f"False trip: {cause}")
    if drift >= MAX_DRIFT:
        report.warning(f"A resting arm drifted by {MAX_DRIFT:g}° or more.")
