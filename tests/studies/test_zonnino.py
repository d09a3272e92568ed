from dataclasses import replace

import numpy as np
import pytest

from myoexo.progress import no_progress
from myoexo.studies import zonnino
from myoexo.studies.request import StudyRequest
from myoexo.studies.zonnino.cross_talk import cross_talk_matrix
from myoexo.studies.zonnino.experiments import Cell, protocol, run_cell, run_design, suboptimal
from myoexo.studies.zonnino.linear_model import fit_linear_model


def bias(**factors):
    return run_cell(Cell(**factors), 10, np.random.default_rng(0)).bias


@pytest.mark.parametrize("fingers", [False, True])
@pytest.mark.parametrize("variability", [0.0, 1.0])
def test_with_every_muscle_measured_cleanly_there_is_no_bias(fingers, variability):
    assert max(bias(fingers_active=fingers, wrist_only=False, variability=variability).values()) < 1e-5


def test_nmsk_removes_the_bias_that_unmeasured_fingers_cause():
    clean = bias(fingers_active=True, wrist_only=True)
    noisy = bias(fingers_active=True, wrist_only=True, variability=0.25, cross_talk=0.25, error=0.25)
    assert clean["nmsk"] < 1e-5 and clean["msk"] > 0.3
    assert 0.01 < noisy["nmsk"] < noisy["msk"] / 3


def test_a_suboptimal_subject_gives_the_same_torque_for_the_effort_of_equation_10():
    tasks, rng = protocol(True), np.random.default_rng(0)
    variability = rng.random((3, 25))
    activation, least = suboptimal(tasks, variability, rng), (tasks.optimal**2).sum(axis=1)
    np.testing.assert_allclose((activation**2).sum(axis=2), least + variability * least.mean())
    for each in activation:
        forces = each * tasks.pose.active + tasks.pose.passive
        np.testing.assert_allclose(tasks.pose.torque(forces), tasks.torque, atol=1e-5)
    assert activation.min() >= 0


def test_the_repaired_table_keeps_every_printed_number(shared):
    lines = (shared / "papers/000_9905289a89685dee.txt").read_text().lower().splitlines()
    first = next(index for index, line in enumerate(lines) if line.startswith("ecrb ecrl ecu"))
    names = lines[first].split()
    for line, row in zip(lines[first + 1 :], cross_talk_matrix(names), strict=False):
        name, *printed = line.split()
        assert list(np.delete(row, 1) if name == "apl" else row) == [float(value) for value in printed]
    whole = cross_talk_matrix(protocol(True).muscles)
    np.testing.assert_allclose(whole.sum(axis=1), np.ones(15))
    assert not whole.diagonal().any()


def test_the_linear_model_finds_planted_effects_with_honest_errors():
    rng, planted = np.random.default_rng(0), []
    for each in run_design((0.0, 0.5, 1.0), 1, 0, no_progress):
        base = 0.1 + 0.5 * each.cell.fingers_active * each.noise[2] + rng.normal(0, 0.01, 2)
        planted.append(replace(each, bias={"msk": base[0], "nmsk": base[1] - 0.2 * each.cell.wrist_only}))
    terms, r2 = fit_linear_model(planted)
    truth = {"Intercept": 0.1, "Ex·Me3": 0.5, "E·Me1": -0.2}
    misses = [(term.estimate - truth.get(name, 0.0)) / term.standard_error for name, term in terms.items()]
    assert len(terms) == 32 and r2 > 0.98
    assert 0.5 < np.std(misses) < 1.6
    assert all(terms[name].p < 1e-6 for name in truth)


def test_threads_do_not_change_the_result():
    assert run_design((0.0, 1.0), 2, 3, no_progress) == run_design((0.0, 1.0), 2, 3, no_progress)


def test_the_quick_study_scores_the_arm(shared):
    report = zonnino.run(StudyRequest(quick=True, data=shared / "data"))
    summary, terms, arm = (block for block in report.blocks if block.kind == "table")
    assert ("active", "all", "0.0 / 0.0") in [row[:3] for row in summary.rows]
    assert len(terms.rows) == 32
    assert min(float(r2) for cell in arm.rows[0][2:] for r2 in cell.split(" / ")) > 0.7
