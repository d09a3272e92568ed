import math

import numpy as np
import pytest
from sklearn.metrics import r2_score

from myoexo.calibration.metrics import adjusted_r2, multivariate_r2, nrmse

MEASURED = np.array([-2.0, 0.0, 1.0, 3.0, 3.0])
PREDICTED = MEASURED + np.array([1, -1, 1, -1, 1])


def test_nrmse_and_adjusted_r2_of_a_worked_example():
    assert nrmse(MEASURED, PREDICTED) == pytest.approx(1 / 5)
    assert adjusted_r2(MEASURED, PREDICTED, channels=2) == pytest.approx(1 - 4 / 2 * 5 / 18)


def test_multivariate_r2_weighs_each_axis_by_its_variance():
    measured, noise = np.random.default_rng(0).normal(size=(2, 50, 2))
    measured *= [1, 10]
    expected = r2_score(measured, measured + noise, multioutput="variance_weighted")
    assert multivariate_r2(measured, measured + noise) == pytest.approx(expected)


def test_a_score_without_meaning_is_nan():
    assert math.isnan(nrmse(np.ones(5), PREDICTED))
    assert math.isnan(adjusted_r2(MEASURED, PREDICTED, channels=4))
    assert math.isnan(multivariate_r2(np.ones((5, 2)), np.zeros((5, 2))))
