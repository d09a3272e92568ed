import numpy as np

from myoexo.studies import hayashibe
from myoexo.studies.hayashibe.motor_units import MVC_TORQUE, contractions
from myoexo.studies.hayashibe.real_ankles import splits
from myoexo.studies.request import StudyRequest


def test_motor_units_rest_at_zero_and_reach_their_maximum():
    torque = -contractions("mvc", [1.0], 2.0, np.random.default_rng(0)).columns["torque_ankle"]
    assert np.abs(torque[:2000]).max() < 1e-6
    assert 0.95 * MVC_TORQUE < torque.max() < 1.1 * MVC_TORQUE


def test_real_angles_arrive_in_the_models_convention(shared):
    (dynamometer, _), (gait, _) = splits(shared / "data", quick=True).values()
    # The dynamometer stretches tibialis anterior, from slight dorsiflexion far into plantar flexion.
    ankle = np.degrees(dynamometer[0].columns["angle_ankle"])
    assert 0 < ankle[:1000].mean() < 10 and -40 < ankle[-1000:].mean() < -30
    assert gait[0].columns["angle_knee"].min() > 0


def test_the_quick_study_scores_both_muscles_on_held_out_data(shared):
    report = hayashibe.run(StudyRequest(quick=True, data=shared / "data"))
    simulated, real = (block for block in report.blocks if block.kind == "table")
    errors = {row[0]: np.array(row[1:3], dtype=float) for row in simulated.rows}
    for method in ("dynamic-hill", "cross-bridge"):
        assert (errors[method] < errors["linear"]).all()
        assert min(float(row[real.header.index(method)]) for row in real.rows) > 0.92
