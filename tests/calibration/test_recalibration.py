import numpy as np
import pytest
from support.arm_data import all_altered, r2, simulated, simulated_fit

from myoexo.calibration.recalibration import recalibrate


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
