import numpy as np
import pytest
from support.arm_data import simulated_fit

from myoexo.calibration.movement_errors import movement_errors
from myoexo.calibration.scores import Evaluation, Trace
from myoexo.recordings.recording import Recording
from myoexo.reports.movement import add_movement
from myoexo.reports.page import Report

TIME = np.arange(0, 20, 0.01)


def errors_of(shoulder, elbow, error):
    recording = Recording("moving", TIME, {"angle_shoulder": shoulder, "angle_elbow": elbow})
    trace = Trace("moving", TIME, np.zeros((len(TIME), 2)), np.column_stack([error, 0 * error]))
    return movement_errors(simulated_fit(), [recording], Evaluation({}, {}, (trace,)))


def test_the_report_parts_lifting_from_lowering():
    movement = errors_of(1 + np.sin(TIME), 1 + np.sin(1.7 * TIME), np.where(np.cos(TIME) > 0, 1.5, -0.5))
    report, profile = Report(""), simulated_fit()
    add_movement(report, profile, movement, dict.fromkeys(profile.outputs, "N·m"))
    table, picture = report.blocks[-2:]
    means = {row[:2]: row[3] for row in table.rows}
    assert means["torque_shoulder", "shoulder lifting"] == "+1.50 N·m"
    assert means["torque_shoulder", "shoulder lowering"] == "-0.50 N·m"
    assert means["torque_elbow", "elbow lifting"] == "+0.00 N·m" and picture.png_base64


@pytest.mark.parametrize(
    "still", [0.02 * np.sin(30 * TIME), 0.5 * (TIME // 2 % 2)], ids=["tremor", "cut poses"]
)
def test_held_poses_are_no_movement(still):
    assert errors_of(still, still, 0 * TIME) is None
    assert errors_of(still, 1 + np.sin(TIME), 0 * TIME).joints == ("elbow",)
