import numpy as np
import pytest
import yaml
from support.arm_data import altered, simulated

from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.errors import MyoexoError
from myoexo.files import shipped
from myoexo.muscles.body import Body, segment_inclinations, total_weight_moments
from myoexo.muscles.limb import load_limb


def test_weight_is_the_slope_of_potential_energy():
    body, arm, pose = Body(mass=80, upper_arm=0.3, forearm=0.44), load_limb("arm"), np.array([0.5, 0.9])

    def energy(shoulder, elbow):
        upper_arm = -0.15 * np.cos(shoulder)
        forearm = -0.3 * np.cos(shoulder) - 0.22 * np.cos(shoulder + elbow)
        return 9.81 * 80 * (0.028 * upper_arm + 0.022 * forearm)

    sines = np.sin(pose @ segment_inclinations(arm.segments, list(arm.joints)))
    torques = sines @ total_weight_moments(arm.segments, body, list(arm.joints))
    for torque, step in zip(torques, 1e-6 * np.eye(2), strict=True):
        assert torque == pytest.approx((energy(*(pose + step)) - energy(*(pose - step))) / 2e-6)


@pytest.mark.parametrize("name", ["elbow", "shoulder", "arm-complete"])
def test_the_limbs_of_the_arm_agree_on_what_they_share(name):
    """Each file is whole, so that a user can copy and edit it."""
    arm, other = load_limb("arm"), load_limb(name)
    shared = arm.muscles.keys() & other.muscles.keys()
    assert len(shared) >= 2 and other.segments == arm.segments
    assert {each: other.muscles[each] for each in shared} == {each: arm.muscles[each] for each in shared}


def edited_arm(tmp_path, edit):
    content = yaml.safe_load(shipped("config/limbs/arm.yaml").read_text())
    edit(content)
    (tmp_path / "mine.yaml").write_text(yaml.safe_dump(content, sort_keys=False))
    return tmp_path / "mine.yaml"


def test_another_muscle_needs_no_code(tmp_path):
    path = edited_arm(tmp_path, lambda limb: limb["muscles"].update(brachialis=limb["muscles"]["biceps"]))
    training = altered(
        simulated()[1].training[:1], lambda columns: {"emg_brachialis": columns["emg_biceps"][::-1]}
    )
    profile = calibrate(training, CalibrationOptions(model=str(path)))
    assert list(profile.model.outputs["torque_elbow"].actuators) == ["biceps", "triceps", "brachialis"]


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda limb: limb["muscles"]["biceps"].update(max_forse=1), "did you mean 'max_force'"),
        (lambda limb: limb["muscles"]["biceps"]["length"].update(elbo=[0] * 4), "did you mean 'elbow'"),
        (lambda limb: limb["joints"]["elbow"].update(range=[0, 130]), "radians"),
    ],
)
def test_a_mistake_in_a_limb_is_named(tmp_path, edit, words):
    with pytest.raises(MyoexoError, match=words):
        load_limb(edited_arm(tmp_path, edit))
