"""The study's tables and its plot."""

from collections.abc import Sequence
from textwrap import fill

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.reports.page import COLOURS, Report, new_figure
from myoexo.studies.ziai.conditions import Outcomes


def show(report: Report, outcomes: Sequence[Outcomes], subject: str) -> None:
    conditions = list(outcomes[0])
    methods = list(outcomes[0][conditions[0]])

    def gather(measure: str) -> FloatArray:
        """(subjects, conditions, methods)."""
        return np.array(
            [
                [[getattr(cell, measure) for cell in row.values()] for row in each.values()]
                for each in outcomes
            ]
        )

    for title, measure, style in (("Adjusted R²", "adjusted_r2", ".3f"), ("NRMSE", "nrmse", ".1%")):
        rows = zip(conditions, np.median(gather(measure), axis=0), strict=True)
        report.table(
            (title, *methods), ([name, *(format(cell, style) for cell in row)] for name, row in rows)
        )
    slowest = gather("fit_time").max(axis=(0, 1))
    report.table(("CPU time", *methods), [["slowest fit (s)", *(f"{cell:.2f}" for cell in slowest)]])

    scores = np.maximum(gather("adjusted_r2"), 0.0)
    figure, axes = new_figure(height=3.6)
    axis, width = axes[0, 0], 0.8 / len(methods)
    for index, method in enumerate(methods):
        places = np.arange(len(conditions)) + (index + 0.5) * width - 0.4
        colour = COLOURS[len(methods) - 1 - index]  # the same with and without pbm, which comes first
        axis.bar(places, np.median(scores[..., index], axis=0), width, label=method, color=colour)
        axis.plot(places, scores[..., index].T, ".", color="black", markersize=3)
    axis.set_xticks(range(len(conditions)), [fill(name, 14) for name in conditions])
    axis.set(ylabel="Adjusted R²", ylim=(0, 1))
    figure.legend(loc="outside upper center", ncols=len(methods), frameon=False)
    report.figure(
        figure,
        f"Held-out scores, {subject}: medians, and a dot for each subject. Below zero is drawn as zero.",
    )
