from myoexo.studies import buongiorno
from myoexo.studies.request import StudyRequest


def test_every_method_beats_the_uncalibrated_model_and_the_subjects_are_called_simulated():
    report = buongiorno.run(StudyRequest(quick=True))
    assert "simulated" in report.blocks[0].text
    rows = {(joint, method): rest for joint, method, *rest in report.blocks[1].rows}
    for joint in buongiorno.JOINTS:
        scores = [float(rows[joint, method][0]) for method in buongiorno.METHODS]
        assert scores[0] < min(scores[1:])
        assert min(scores[2:]) > 0.88
    assert rows["elbow", "genetic"][3] == "51.8%"
