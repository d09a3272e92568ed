"""The report of `myoexo compare`."""

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.calibration.comparison import STEP_PERIOD, Comparison
from myoexo.calibration.scores import POOR_R2
from myoexo.reports.calibration import torque_meaning
from myoexo.reports.page import COLOURS, Report, new_figure

_TIE = 0.01  # in R²
_TRACE_SECONDS = 30.0
_TRACED_METHODS = 2


def comparison_report(comparison: Comparison) -> Report:
    report, folds = Report("Methods compared"), comparison.folds
    names = [recording.name for recording in folds.recordings]
    files = ", ".join(names if len(names) <= 4 else [*names[:3], f"and {len(names) - 3} more"])
    report.paragraph(f"The {comparison.model} model on {files}; cross-validated over {folds.description}.")
    if meaning := torque_meaning(folds.recordings):
        report.paragraph(meaning)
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

    def r2_cells(r2: FloatArray) -> list[str]:
        return [f"{each:.3f}" for each in (r2.mean(), *r2[: len(apart)])]

    others = ("Adjusted R²", "NRMSE", "Fit (s)", "Step (µs)", "Lag (ms)", "Beats angles only")
    rows = [
        (
            str(rank),
            result.method,
            *r2_cells(result.r2),
            f"{result.adjusted_r2.mean():.3f}",
            f"{result.nrmse.mean():.1%}",
            f"{result.fit_time:.2f}",
            f"{1e6 * result.step_time:.0f}",
            f"{1e3 * result.lag:.0f}",
            "yes" if all(result.beats_angles_only) else "no",
        )
        for rank, result in enumerate(comparison.ranked, 1)
    ]
    baseline = ("", "angles only", *r2_cells(comparison.ranked[0].pose_r2), *[""] * len(others))
    report.table(("Rank", "Method", "R²", *apart, *others), [*rows, baseline])
    report.paragraph(
        f"Scores are on held-out data, averaged over the targets. Fit is CPU time for one fold; step is for "
        f"{1e3 * STEP_PERIOD:g} ms of EMG; lag sums the filter, the delay and the model's dynamics. "
        "Angles only is a function of pose and movement, fitted to the same folds without EMG. To beat it, a "
        "method must clearly outdo both that and itself with its EMG held steady, on every target."
    )


def _advice(report: Report, comparison: Comparison) -> None:
    best = comparison.ranked[0]
    if not best.r2.min() >= POOR_R2:
        report.warning(
            f"even {best.method} has an R² under {POOR_R2}: check the signals with 'myoexo inspect', "
            "and do not drive a robot with these data"
        )
        return
    sound = [each for each in comparison.ranked if each.r2.min() >= POOR_R2 and all(each.beats_angles_only)]
    if not sound:
        report.warning(
            "EMG adds nothing clear to the angles alone with any method that fits well: vary the load or the "
            "effort in each pose, and do not drive a robot with these data"
        )
        return
    best = sound[0]
    ties = [each for each in sound if each.r2.mean() >= best.r2.mean() - _TIE]
    quickest = min(ties, key=lambda each: each.fit_time)
    advice = f"Most accurate: --method {best.method}."
    if best is not comparison.ranked[0]:
        advice = f"Most accurate of those that beat angles only: --method {best.method}."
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
    axes[0, 0].axvline(max(ranked[0].pose_r2.mean(), 0), color=COLOURS[1], linestyle="--")
    axes[0, 0].set_xlim(0, 1)
    axes[0, 0].invert_yaxis()
    report.figure(
        figure, "Accuracy and cost; the dashed line is angles only. A negative R² is drawn as zero."
    )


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
