from support.wearers import profile_of

from myoexo.sim.faults.catalogue import FAMILIES
from myoexo.studies import faults
from myoexo.studies.request import StudyRequest


def test_the_quick_study_reports_every_family_its_baselines_and_no_false_trip(monkeypatch):
    monkeypatch.setattr(faults, "_profile", lambda *arguments: profile_of())
    report = faults.run(StudyRequest(quick=True))
    assert [block.text for block in report.blocks if block.kind == "warning"] == []
    injected, baselines, sound = (block.rows for block in report.blocks if block.kind == "table")
    assert [(row[0], row[3]) for row in injected] == [(family.name, "1") for family in FAMILIES]
    assert "leads swapped, without the witness" in [row[0] for row in baselines]
    assert sound[0][3] == "0"
