import pytest
from support.arm_data import fit, simulated

from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.progress import Cancelled


@pytest.mark.parametrize("method", ["linear", "refined"])
def test_max_lag_is_kept(method):
    body, recordings = simulated()
    assert (
        fit(body, recordings._replace(training=recordings.training[:1]), method, max_lag=0.04).lag < 0.04001
    )


@pytest.mark.parametrize("method", ["genetic", "refined"])
def test_a_fit_reports_progress_and_can_be_cancelled(method):
    seen = []

    def cancel_soon(fraction):
        seen.append(fraction)
        if len(seen) == 4:
            raise Cancelled

    with pytest.raises(Cancelled):
        calibrate(simulated()[1].training[:1], CalibrationOptions(method=method), progress=cancel_soon)
    assert seen == sorted(seen)
    assert 0 < seen[-1] < 1
