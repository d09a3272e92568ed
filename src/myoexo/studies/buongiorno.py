"""The comparison of Buongiorno et al. 2018, with the refined method added, on simulated wearers."""

import time
from dataclasses import dataclass

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.calibration.scores import evaluate
from myoexo.reports.page import Report, new_figure
from myoexo.sim.recordings import simulated_recordings
from myoexo.sim.wearer import Wearer, WearerSettings
from myoexo.studies.request import StudyRequest

METHODS = ("uncalibrated", "linear", "genetic", "refined")
JOINTS = ("shoulder", "elbow")
# Percent less RMS error than the non-optimised model, from the paper's discussion.
PAPER_REDUCTIONS = {"linear": (60.2, 40.5), "genetic": (61.6, 51.8)}


@dataclass(frozen=True)
class Comparison:
    """Held-out scores as (wearers, methods, joints), and CPU seconds as (wearers, methods)."""

    r2: FloatArray
    rmse: FloatArray
    seconds: FloatArray

    @property
    def reduction(self) -> FloatArray:
        """Percent less mean RMS error than the uncalibrated model: (methods, joints)."""
        mean = self.rmse.mean(axis=0)
        return 100 * (1 - mean / mean[0])


def compare_methods(request: StudyRequest) -> Comparison:
    shape = (1 if request.quick else 7, len(METHODS))
    result = Comparison(np.empty((*shape, 2)), np.empty((*shape, 2)), np.empty(shape))
    for number in range(shape[0]):
        wearer = Wearer(WearerSettings(seed=request.seed + number))
        recordings = simulated_recordings(wearer)
        for index, method in enumerate(METHODS):
            options = CalibrationOptions(method=method, body=wearer.body, seed=request.seed)
            started = time.process_time()
            profile = calibrate(recordings.training, options, mvc=[recordings.mvc])
            result.seconds[number, index] = time.process_time() - started
            scores = evaluate(profile, recordings.validation).scores.values()
            result.r2[number, index], result.rmse[number, index] = np.transpose(
                [(s.r2, s.rmse) for s in scores]
            )
            request.progress((number * len(METHODS) + index + 1) / result.seconds.size)
    return result


def run(request: StudyRequest) -> Report:
    result = compare_methods(request)
    report = Report("Calibration methods compared, after Buongiorno et al. 2018")
    report.paragraph(
        f"The subjects here are simulated ({len(result.r2)}); the paper's were seven people. Each does five "
        "poses and four directions twice: one repetition trains and the other is scored."
    )
    header = ["Joint", "Method", "Median R²", "RMSE (N·m)", "Less error", "In the paper", "Fit, both joints"]
    rows = [
        [
            joint,
            method,
            f"{np.median(result.r2[:, m, j]):.3f}",
            f"{result.rmse[:, m, j].mean():.2f} ± {result.rmse[:, m, j].std():.2f}",
            f"{result.reduction[m, j]:.1f}%" if m else "",
            f"{PAPER_REDUCTIONS[method][j]}%" if method in PAPER_REDUCTIONS else "",
            f"{np.median(result.seconds[:, m]):.2f} s" if m else "",
        ]
        for j, joint in enumerate(JOINTS)
        for m, method in enumerate(METHODS)
    ]
    report.table(header, rows)
    figure, axes = new_figure(1, 2, height=3.4, sharey=True)
    for j, axis in enumerate(axes[0]):
        axis.plot(METHODS, result.rmse[:, :, j].T, marker="o", linewidth=1)
        axis.set(title=JOINTS[j], ylim=(0, 1.05 * result.rmse.max()))
    axes[0, 0].set_ylabel("held-out RMS error (N·m)")
    report.figure(figure, "One line for each simulated wearer.")
    return report
