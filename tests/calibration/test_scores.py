import numpy as np
import pytest
from support.arm_data import altered, simulated, simulated_fit

from myoexo.calibration.scores import evaluate, score


def test_scores_by_hand_and_by_pose():
    by_hand = score(np.array([1.0, 2, 3]), np.array([1.0, 2, 4]))
    assert (by_hand.r2, by_hand.rmse) == pytest.approx((0.5, 3**-0.5))
    validation = simulated()[1].validation
    assert len(evaluate(simulated_fit(), validation).by_pose) == 5
    assert evaluate(
        simulated_fit(), altered(validation, lambda c: {"torque_elbow": -c["torque_elbow"]})
    ).is_poor
