from dataclasses import replace

import numpy as np
import pytest

from myoexo.errors import MyoexoError
from myoexo.reports.page import Report
from myoexo.reports.reaching import add_reaching, reaching_summary
from myoexo.robot.model import load_robot
from myoexo.sim.reaching_log import ReachingLog, score_reaching


def three_targets_and_a_bit():
    """The hand stops 3 cm short, sweeps through to 10 cm beyond, and stops 1 cm short."""
    time = np.arange(0, 14, 0.02)
    shown = np.floor((time - 1) / 4)
    target = np.where(shown[:, None] < 0, np.nan, np.column_stack([0.3 + 0.05 * shown, -0.1 * shown]))
    miss = np.select([shown == 0, shown == 1], [0.03, np.clip((time - 7) / 10, -0.1, 0.1)], 0.01)
    ones = np.ones((len(time), 2))
    hand = np.nan_to_num(target) + miss[:, None] * (0.6, 0.8)
    force = np.where(shown[:, None] < 0, 99.0, (3.0, 4.0))
    return ReachingLog(
        time, ("<b>$x$", "triceps"), 0.1 * ones, ones, ones * (2, 1.5), ones, hand, target, force
    )


def test_the_summary_scores_where_the_hand_ends_up():
    log = three_targets_and_a_bit()
    assert score_reaching(log).errors == pytest.approx((0.03, 0.1, 0.01))
    assert reaching_summary(log) == [
        "Targets reached within 4 cm: 2 of 3",
        "Target error: median 3.0 cm, worst 10.0 cm",
        "Force on the handle: mean 5.0 N, peak 5 N",
        "Torque error, RMS: shoulder 1.00 N·m, elbow 0.50 N·m",
    ]


def test_a_reach_that_a_fault_cuts_short_is_scored():
    summary = reaching_summary(replace(three_targets_and_a_bit(), fault="EMG is stale"))
    assert summary[0].endswith("of 4") and summary[-1] == "The robot stopped: EMG is stale"


def test_the_report_has_its_pictures_and_keeps_text_as_text():
    report = Report("Demo")
    add_reaching(report, replace(three_targets_and_a_bit(), fault="<script>"), load_robot())
    html = report.html()
    assert html.count("data:image/png") == 3 and "&lt;script&gt;" in html


def test_a_log_without_a_target_says_so():
    log = three_targets_and_a_bit()
    assert reaching_summary(replace(log, target=np.nan * log.target)) == ["No reach was completed."]
    with pytest.raises(MyoexoError, match=r"hand must be \(700, 2\)"):
        replace(log, hand=log.hand[1:])
