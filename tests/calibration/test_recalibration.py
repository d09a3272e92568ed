import numpy as np
import pytest
from support.arm_data import all_altered, r2, simulated, simulated_fit

from myoexo.calibration.recalibration import recalibrate
from myoexo.calibration.scores import evaluate


@pytest.mark.parametrize("gains", [(2, 0.5, 0.5, 2), (0.5, 2, 2, 0.5)])
@pytest.mark.parametrize("method", ["linear", "refined"])
def test_one_pose_recovers_from_changed_electrode_gains(method, gains):
    earlier = simulated_fit(method)
    factors = {f"emg_{name}": gain for name, gain in zip(earlier.channels, gains, strict=True)}
    today = all_altered(simulated()[1], lambda columns: {k: gain * columns[k] for k, gain in factors.items()})
    # A full recalibration is blind to gains, so it scores as the earlier profile did on its own day.
    full = np.array(r2(earlier, simulated()[1].validation[1:]))
    assert min(r2(earlier, today.validation[1:]) / full) < 0.7
    assert min(r2(recalibrate(earlier, today.validation[:1]), today.validation[1:]) / full) > 0.95


def test_the_error_can_only_rise_and_an_unknown_one_stays_unknown():
    earlier, today = simulated_fit(), simulated()[1].validation[:1]
    stored = earlier.changed(torque_error={"torque_shoulder": 9.0, "torque_elbow": 0.01})
    profile = recalibrate(stored, today)
    assert profile.torque_error == {
        "torque_shoulder": 9.0,
        "torque_elbow": pytest.approx(evaluate(profile, today).scores["torque_elbow"].rmse, rel=0.05),
    }
    assert recalibrate(earlier.changed(torque_error={}), today).torque_error == {}
