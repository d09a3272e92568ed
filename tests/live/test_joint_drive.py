import pytest
from support.arm_data import altered, simulated, simulated_fit

from myoexo.calibration.calibrate import CalibrationOptions, calibrate, uncalibrated
from myoexo.errors import MyoexoError
from myoexo.live.joint_drive import JointDrive
from myoexo.live.settings import EstimatorSettings


def errors(profile, **settings):
    return JointDrive(profile, EstimatorSettings(**settings), simulated=False).torque_error


def test_each_driven_joint_has_its_calibration_error_or_none():
    profile = simulated_fit().changed(torque_error={"torque_elbow": 0.7, "torque_shoulder": 1.5})
    assert errors(profile) == {"shoulder": 1.5, "elbow": 0.7}
    assert errors(profile, output="torque_shoulder", joint="elbow") == {"elbow": 1.5}
    assert errors(uncalibrated(profile)) == {"shoulder": None, "elbow": None}


def test_the_error_of_a_force_takes_the_length_of_its_lever():
    training = altered(simulated()[1].training[:1], lambda columns: {"force_z": columns["torque_elbow"]})
    profile = calibrate(training, CalibrationOptions(model="generic", targets=("force_z",)))
    assert errors(profile.changed(torque_error={"force_z": 4.0}), output="force_z", lever=-0.25) == {
        "elbow": 1
    }


@pytest.mark.parametrize("error", [{"torque_knee": 1}, {"torque_elbow": -1}, {"torque_elbow": float("nan")}])
def test_an_impossible_error_is_refused(error):
    with pytest.raises(MyoexoError, match="torque_error"):
        simulated_fit().changed(torque_error=error)
