"""The experiments of Ziai and Menon 2011, on a simulated wrist and on real grip recordings."""

from myoexo.errors import MyoexoError
from myoexo.progress import part_of
from myoexo.recordings.reading import read_recordings
from myoexo.reports.page import Report
from myoexo.studies.request import StudyRequest
from myoexo.studies.ziai import grip, wrist
from myoexo.studies.ziai.tables import show

_METHODS = ("pbm", "ols", "lasso", "svr", "ann", "lwpr")
_QUICK_METHODS = ("ols", "lasso")
_SUBJECTS = 3
_EVERY_NTH_RECORDING = 4


def run(request: StudyRequest) -> Report:
    methods, subjects = (_QUICK_METHODS, 1) if request.quick else (_METHODS, _SUBJECTS)
    paths = sorted((request.data / "grip-myo").glob("*.csv*")) if request.data else []
    if request.data and not paths:
        raise MyoexoError(f"{request.data} has no recordings in grip-myo/; name the folder that holds it")
    recordings = (
        read_recordings(paths[:1] if request.quick else paths[::_EVERY_NTH_RECORDING]) if paths else []
    )
    parts = subjects + len(recordings)

    report = Report("Ziai and Menon: six estimators compared")
    report.heading("Simulated wrist")
    report.paragraph(
        f"Simulated data: the median over {subjects} subject(s), each scored on a repetition that was not "
        "trained on, with zero-lag smoothing. The cost of time, new electrodes and posture follows from what "
        "the simulation assumes about them."
    )
    simulated = [
        wrist.experiment((request.seed + index) % 2**32, methods, part_of(request.progress, index, parts))
        for index in range(subjects)
    ]
    show(report, simulated, "simulated wrist")

    report.heading("Real grip")
    if not recordings:
        report.paragraph("Left out: --data names the folder that holds grip-myo.")
        return report
    report.paragraph(
        f"Real data (B. Dutra): the median over {', '.join(each.name for each in recordings)}, each scored "
        "on its last third, with zero-lag smoothing. pbm is left out: no limb has a moment arm for grip."
    )
    regressions = [method for method in methods if method != "pbm"]
    real = [
        grip.experiment(
            each, regressions, request.seed % 2**32, part_of(request.progress, subjects + index, parts)
        )
        for index, each in enumerate(recordings)
    ]
    show(report, real, "real grip")
    return report
