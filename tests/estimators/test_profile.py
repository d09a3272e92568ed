import json
from pathlib import Path

import numpy as np
import pytest
from support.arm_data import simulated_fit

import myoexo
from myoexo.files import atomic_path


def test_a_saved_profile_opens_whole(tmp_path):
    profile = simulated_fit("refined").changed(range_of_motion={"elbow": (0.2, 1.9)})
    profile.save(tmp_path / "wearer.json")
    assert myoexo.load_profile(tmp_path / "wearer.json").model_dump() == profile.model_dump()


def test_a_stored_version_1_profile_still_gives_its_torque():
    folder = Path(__file__).with_name("stored")
    estimator = myoexo.load_profile(folder / "profile_v1.json").estimator(1200.0)
    emg = np.sin(np.arange(1200)[:, None] * [0.5, 0.6, 0.7, 0.8]) * [1e-4, 1e-5, 2e-4, 1e-5]
    assert estimator.step(emg, [0.4, 1.3]) == pytest.approx([8.2120467, 4.736441], rel=1e-6)


def test_a_failed_write_keeps_the_old_file(tmp_path):
    (tmp_path / "wearer.json").write_text("old")
    with (
        pytest.raises(myoexo.MyoexoError, match="No space"),
        atomic_path(tmp_path / "wearer.json") as scratch,
    ):
        scratch.write_text("half")
        raise OSError(28, "No space left on device")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def biceps(content):
    return content["model"]["outputs"]["torque_elbow"]["actuators"]["biceps"]


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda content: content.update(version=3, novelty=1), "upgrade myoexo"),
        (lambda content: content["mvc"].popitem(), "one value for each"),
        (lambda content: content["mvc"].update(biceps=0), "greater than 0"),
        (lambda content: content.update(range_of_motion={"elbow": [10, 100]}), "radians"),
        (lambda content: content.update(range_of_motion={"elbo": [0, 1]}), "did you mean 'elbow'"),
        (lambda content: content["region"].update(elbow=[10, 100]), "region of elbow .* radians"),
        (lambda content: content["region"].update(elbow=[1, 0]), "region of elbow .*lowest, highest"),
        (lambda content: content["region"].update(elbo=[0, 1]), "in region .* did you mean 'elbow'"),
        (lambda content: content["rest"].update(bicep=1), "rest needs one value .* not .*bicep$"),
        (lambda content: content["pose_gains"][0]["angles"].popitem(), "pose_gains.angles needs one value"),
        (lambda content: content.pop("order"), "'order' is missing"),
        (lambda content: content["order"]["inputs"].pop(), "order.inputs must name each key"),
        (lambda content: content["order"]["outputs"].append("torque_elbow"), "order.outputs .* once"),
        (lambda content: content["model"].update(kind="os:system"), "unknown kind of model"),
        (lambda content: content["model"]["outputs"].popitem(), "outputs"),
        (lambda content: content["model"]["outputs"]["torque_elbow"]["actuators"].clear(), "actuator"),
        (lambda content: biceps(content).update(strength=float("nan")), "finite|NaN"),
        (lambda content: biceps(content).update(strength=-5), "cannot push"),
        (lambda content: content.clear() or content.update(name="x"), "not a profile"),
    ],
)
def test_a_damaged_profile_is_refused_with_the_cause(tmp_path, edit, words):
    content = simulated_fit().model_dump(mode="json")
    edit(content)
    (tmp_path / "wearer.json").write_text(json.dumps(content))
    with pytest.raises(myoexo.MyoexoError, match=words):
        myoexo.load_profile(tmp_path / "wearer.json")
