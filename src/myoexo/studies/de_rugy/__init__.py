"""The experiments of de Rugy, Loeb and Carroll 2012, on simulated subjects."""

import numpy as np

from myoexo.reports.page import Report
from myoexo.studies.de_rugy.experiment import PAPER_R2, experiment
from myoexo.studies.de_rugy.plots import tuning_figure, vectors_figure
from myoexo.studies.request import StudyRequest


def run(request: StudyRequest) -> Report:
    subjects, repeats, rate = (1, 2, 250) if request.quick else (6, 6, 1000)
    results = []
    for index in range(subjects):
        results.append(experiment((request.seed + index) % 2**32, repeats, rate))
        request.progress(len(results) / subjects)

    report = Report("De Rugy, Loeb and Carroll: virtual pulling vectors")
    report.paragraph(
        f"Simulated data: {subjects} subject(s) reach {repeats} times to each of 16 targets. Vectors are "
        "fitted to one block and scored, sample by sample, on another. The paper's subjects were real."
    )
    scores = {condition: [each.r2[condition] for each in results] for condition in PAPER_R2}
    report.table(
        ("Vectors", "r², mean", "SD", "The paper's r²"),
        (
            (condition, f"{np.mean(r2):.2f}", f"{np.std(r2):.2f}", f"{PAPER_R2[condition]:.2f}")
            for condition, r2 in scores.items()
        ),
    )
    report.paragraph(
        "The anatomy's moment arms turn exactly with the hand. In the hand's axes the wrong posture only "
        "slides the muscles under the electrodes; in the room's axes it also turns every vector by 160°."
    )
    report.figure(
        tuning_figure(results[0]), "The first subject's tuning curves. Flexion is right, ulnar deviation up."
    )
    report.figure(
        vectors_figure(results[0]), "The first subject's vectors, and where they carry the held-out holds."
    )
    return report
