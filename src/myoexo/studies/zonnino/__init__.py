"""`myoexo study zonnino`: the bias of muscle force estimates when some muscles are unmeasured."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from myoexo.progress import part_of
from myoexo.reports.page import Report, new_figure
from myoexo.studies.request import StudyRequest
from myoexo.studies.zonnino.arm import add_arm_comparison
from myoexo.studies.zonnino.experiments import ESTIMATORS, LEVELS, Outcome, run_design
from myoexo.studies.zonnino.linear_model import fit_linear_model

# The paper's mean bias of msk and nmsk, by (fingers active, wrist muscles only).
_PAPER = {(True, True): "36 / 12", (True, False): "20 / 20", (False, True): "5 / 3", (False, False): "2 / 2"}
_NOISES = {
    "variability": "Physiological variability",
    "cross_talk": "Cross-talk",
    "error": "Measurement error",
}


def run(request: StudyRequest) -> Report:
    levels, experiments = (LEVELS[::2], 5) if request.quick else (LEVELS, 25)
    outcomes = run_design(levels, experiments, request.seed, part_of(request.progress, 0, 2))
    report = Report("Muscle force with unmeasured muscles (Zonnino and Sergi)")
    report.heading(f"The wrist: {len(outcomes)} cells of {experiments} experiments (simulated)")
    report.paragraph("Bias is the mean absolute error of the five wrist muscles' gains: msk / nmsk, in %.")
    rows = []
    for (fingers, wrist_only), paper in _PAPER.items():
        group = _group(outcomes, fingers, wrist_only)
        clean = [each for each in group if not any(each.noise)]
        rows.append((*_labels(fingers, wrist_only), _both_biases(clean), _both_biases(group), paper))
    report.table(("Fingers", "Measured", "Without noise", "Mean of all cells", "The paper's mean"), rows)
    _add_figure(report, outcomes, levels)

    terms, r2 = fit_linear_model(outcomes)
    report.heading(f"The linear model of bias: R² {r2:.2f} (the paper: 0.96)")
    report.paragraph(
        "E is 1 for nmsk, Ex for active fingers, and Me1 when only the wrist muscles are measured. "
        "Ph, Me2 and Me3 are the mean variability, cross-talk and measurement error."
    )
    report.table(
        ("Term", "Estimate", "SE", "t", "p"),
        [
            (name, f"{term.estimate:z.4f}", f"{term.standard_error:.4f}", f"{term.t:z.1f}", f"{term.p:.3f}")
            for name, term in terms.items()
        ],
    )
    if request.data is None:
        report.paragraph("With --data, this study also tries the correction on the arm.")
    else:
        add_arm_comparison(
            report, request.data / "arm-synthetic", request.quick, part_of(request.progress, 1, 2)
        )
    return report


def _group(outcomes: Sequence[Outcome], fingers: bool, wrist_only: bool) -> list[Outcome]:
    return [
        each for each in outcomes if (each.cell.fingers_active, each.cell.wrist_only) == (fingers, wrist_only)
    ]


def _labels(fingers: bool, wrist_only: bool) -> tuple[str, str]:
    return "active" if fingers else "passive", "five" if wrist_only else "all"


def _percent(outcomes: Sequence[Outcome], estimator: str) -> float:
    return 100 * float(np.mean([each.bias[estimator] for each in outcomes]))


def _both_biases(outcomes: Sequence[Outcome]) -> str:
    return " / ".join(f"{_percent(outcomes, name):.1f}" for name in ESTIMATORS)


def _add_figure(report: Report, outcomes: Sequence[Outcome], levels: Sequence[float]) -> None:
    figure, axes = new_figure(2, len(_NOISES), height=5.5, sharex=True, sharey="row")
    lines = {
        "msk, five measured": (True, "msk"),
        "nmsk, five measured": (True, "nmsk"),
        "all measured": (False, "nmsk"),
    }
    for axis, (fingers, noise) in zip(axes.flat, product((True, False), _NOISES), strict=True):
        for label, (wrist_only, name) in lines.items():
            group = _group(outcomes, fingers, wrist_only)
            by_level = [[each for each in group if getattr(each.cell, noise) == level] for level in levels]
            axis.plot(levels, [_percent(cells, name) for cells in by_level], "o-", label=label)
        axis.set(
            xlabel=f"{_NOISES[noise]}, largest ε", ylabel=f"Bias, fingers {_labels(fingers, True)[0]} (%)"
        )
        axis.label_outer()
    for axis in axes[:, 0]:
        axis.set_ylim(bottom=0)
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=len(lines))
    report.figure(figure, "Bias against each source of noise, averaged over the other two.")
