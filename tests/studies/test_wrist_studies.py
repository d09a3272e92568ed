import pytest

from myoexo.errors import MyoexoError
from myoexo.studies import de_rugy, ziai
from myoexo.studies.request import StudyRequest


def tables(report):
    """Each table's second column, by the first."""
    return [{row[0]: row[1] for row in block.rows} for block in report.blocks if block.kind == "table"]


def test_de_rugy_loses_accuracy_with_each_muscle_and_with_fixed_vectors():
    report = de_rugy.run(StudyRequest(quick=True))
    five, four, three, anatomy, slid, turned = map(float, tables(report)[0].values())
    assert five > 0.85 and five > four > three
    assert five > anatomy and five > slid > turned
    assert report.html().count("<img") == 3


def test_ziai_scores_the_simulated_wrist_and_real_grip(shared):
    wrist, _, _, grip, _, _ = tables(ziai.run(StudyRequest(quick=True, data=shared / "data")))
    assert len(wrist) == 7 and len(grip) == 4
    assert float(wrist["8 channels, 90% trained on"]) > max(0.9, float(wrist["new electrodes"]))
    assert float(grip["8 channels, 67% trained on"]) > 0.7


def test_ziai_names_a_folder_without_its_data(tmp_path):
    with pytest.raises(MyoexoError, match="no recordings in grip-myo"):
        ziai.run(StudyRequest(quick=True, data=tmp_path))
