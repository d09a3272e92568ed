from myoexo.studies import reaching
from myoexo.studies.request import StudyRequest


def test_calibration_and_support_both_help():
    fractions = []
    report = reaching.run(StudyRequest(quick=True, progress=fractions.append))
    by_condition, by_wearer = (block.rows for block in report.blocks if block.kind == "table")
    calibrated, uncalibrated, unsupported, supported = by_condition
    assert calibrated[1] == unsupported[1] == supported[1] == "3/3 (100%)"
    assert supported[5] == "0"
    assert float(calibrated[3].split()[0]) < float(uncalibrated[3].split()[0])
    assert float(supported[4]) <= 0.7 * float(unsupported[4])
    assert len(by_wearer) == 1 and fractions == [0.25, 0.5, 0.75, 1.0]
