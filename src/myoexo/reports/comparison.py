"""The report of `myoexo compare`."""

import numpy as np

from myoexo.calibration.comparison import STEP_PERIOD, Comparison
from myoexo.calibration.scores import POOR_R2
from myoexo.reports.page import COLOURS, Report, new_figure

_TIE = 0.01  # in R²
_TRACE_SECONDS = 30.0
_TRACED_METHODS = 2


def comparison_report(comparison: Comparison) -> Report:
    report, folds = Report("Methods compared"), comparison.folds
    names = [recording.name for recording in folds.recordings]
    files = ", ".join(names if len(names) <= 4 else [*names[:3], f"and {len(names) - 3} more"])
    report.paragraph(f"The {comparison.model} model on {files}; cross-validated over {folds.description}.")
    _ranking(report, comparison)
    _advice(report, comparison)
    _bars(report, comparison)
    _traces(report, comparison)
    if comparison.reasons_left_out:
        report.heading("Not applicable")
        report.table(("Method", "Reason"), comparison.reasons_left_out.items())
    return report


def _ranking(report: Report, comparison: Comparison) -> None:
    apart = [f"R² {output}" for output in comparison.outputs] if len(comparison.outputs) > 1 else []
    report.heading("Ranking")
    report.table(
        ("Rank", "Method", "R²", *apart, "Adjusted R²", "NRMSE", "Fit (s)", "Step (µs)", "Lag (ms)"),
        (
            (
                rank,
                result.method,
                *(f"{r2:.3f}" for r2 in (result.r2.mean(), *result.r2[: len(apart)])),
                f"{result.adjusted_r2.mean():.3f}",
                f"{result.nrmse.mean():.1%}",
                f"{result.fit_time:.2f}",
                f"{1e6 * result.step_time:.0f}",
                f"{1e3 * result.lag:.0f}",
            )
            for rank, result in enumerate(comparison.ranked, 1)
        ),
    )
    report.paragraph(
        f"Scores are on held-out data, averaged over the targets. Fit is CPU time for one fold; step is for "
        f"{1e3 * STEP_PERIOD:g} ms of EMG; lag sums the filter, the delay and the model's dynamics."
    )


def _advice(report: Report, comparison: Comparison) -> None:
    best = comparison.ranked[0]
    if not best.r2.min() >= POOR_R2:
        report.warning(
            f"even {best.method} has an R² under {POOR_R2}: check the signals with 'myoexo inspect', "
            "and do not drive a robot with these data"
        )
        return
    ties = [each for each in comparison.ranked if each.r2.mean() >= best.r2.mean() - _TIE]
    quickest = min(ties, key=lambda each: each.fit_time)
    advice = f"Most accurate: --method {best.method}."
    if quickest is not best:
        advice += f" Within {_TIE} of its R², and the quickest of those to fit: --method {quickest.method}."
    report.paragraph(advice)


def _bars(report: Report, comparison: Comparison) -> None:
    ranked = comparison.ranked
    figure, axes = new_figure(1, 4, height=1.0 + 0.28 * len(ranked), sharey=True)
    columns = {
        "Held-out R²": [max(each.r2.mean(), 0) for each in ranked],
        "Fit (s)": [each.fit_time for each in ranked],
        "Step (µs)": [1e6 * each.step_time for each in ranked],
        "Lag (ms)": [1e3 * each.lag for each in ranked],
    }
    for axis, (label, values) in zip(axes.flat, columns.items(), strict=True):
        axis.barh([each.method for each in ranked], values, color=COLOURS[0])
        axis.set_xlabel(label)
    axes[0, 0].set_xlim(0, 1)
    axes[0, 0].invert_yaxis()
    report.figure(figure, "Accuracy and cost. A negative R² is drawn as zero.")


def _traces(report: Report, comparison: Comparison) -> None:
    rate = comparison.folds.recordings[0].rate
    rows = slice(0, round(_TRACE_SECONDS * rate), max(1, round(rate / 100)))
    time = np.arange(len(comparison.measured))[rows] / rate
    outputs = comparison.outputs
    figure, axes = new_figure(len(outputs), height=0.8 + 2.0 * len(outputs), sharex=True)
    for index, (axis, output) in enumerate(zip(axes.flat, outputs, strict=True)):
        axis.plot(time, comparison.measured[rows, index], color="black", linewidth=1.5, label="measured")
        for result in comparison.ranked[:_TRACED_METHODS]:
            axis.plot(time, result.predicted[rows, index], linewidth=1, label=result.method)
        axis.set_ylabel(output)
    axes[-1, 0].set_xlabel("Time (s)")
    figure.legend(handles=axes[0, 0].lines, loc="outside upper center", ncols=3, frameon=False)
    report.figure(figure, "The first held-out rows, end to end, with the best methods' predictions.")
