"""`myoexo study hayashibe`: the dynamic Hill and the cross-bridge muscle beside the static Hill muscle."""

from myoexo.progress import part_of
from myoexo.reports.page import Report
from myoexo.studies.hayashibe.real_ankles import add_real_ankles
from myoexo.studies.hayashibe.short_and_long import add_short_and_long
from myoexo.studies.request import StudyRequest

_METHODS = ("linear", "refined", "dynamic-hill", "cross-bridge")


def run(request: StudyRequest) -> Report:
    report = Report("Dynamic Hill and cross-bridge muscles (Hayashibe, Guiraud and Poignet)")
    report.paragraph(
        "linear and refined both use the static Hill muscle. Like the two dynamic muscles, "
        "refined has its curves and its lag fitted, so it is the fair baseline."
    )
    subjects = 1 if request.quick else 5
    add_short_and_long(report, _METHODS, subjects, request.seed, part_of(request.progress, 0, 2))
    if request.data is None:
        report.paragraph("With --data, this study also scores the muscles on real ankle recordings.")
    else:
        add_real_ankles(report, _METHODS, request.data, request.quick, part_of(request.progress, 1, 2))
    return report
