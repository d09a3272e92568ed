import re

import numpy as np
import pytest
from support.wrists import RATE, wrist_profile, wrist_reaches

from myoexo.cli.main import main
from myoexo.estimators.profile import Profile
from myoexo.methods.pulling_vectors import changes
from myoexo.methods.pulling_vectors.model import SlowNoise


def share_of_fcr(profile):
    """What the muscle adds to the torque of the first reaches, as complex numbers."""
    recording = wrist_reaches()[1].rows(slice(10 * RATE))
    return (profile.predict(recording) - changes.remove(profile, "fcr").predict(recording)) @ [1, 1j]


def test_turning_and_scaling_change_one_muscles_pull():
    profile = wrist_profile("pulling-vectors")
    changed = changes.scale(changes.rotate(profile, "fcr", 0.7), "fcr", 0.5)
    assert np.abs(share_of_fcr(profile)).max() > 0.1
    np.testing.assert_allclose(share_of_fcr(changed), 0.5 * np.exp(0.7j) * share_of_fcr(profile), atol=1e-9)


def test_noise_grows_with_the_signal():
    profile = wrist_profile("pulling-vectors")
    quiet, noisy = share_of_fcr(profile), share_of_fcr(changes.add_noise(profile, "fcr", 0.2))
    active = np.abs(quiet) > 1e-6
    np.testing.assert_allclose(noisy[~active], 0, atol=2e-6)
    assert np.std(noisy[active] / quiet[active]) == pytest.approx(0.2, rel=0.4)


def test_noise_is_the_same_live():
    profile = changes.add_noise(wrist_profile("pulling-vectors"), "fcr", 0.5)
    recording, estimator = wrist_reaches()[1].rows(slice(1500)), profile.estimator(RATE)
    live = [estimator.step(block) for block in recording.signals("emg", profile.channels).reshape(-1, 5, 5)]
    np.testing.assert_allclose(live, profile.predict(recording)[4::5], atol=1e-9)


@pytest.mark.parametrize("rate", [100.0, 2000.0])
def test_noise_has_unit_variance_at_any_rate(rate):
    assert SlowNoise(20, rate, seed=0)(round(40 * rate)).std() == pytest.approx(1, abs=0.06)


def test_a_scaled_muscle_cannot_pull_beyond_the_limit():
    profile = changes.scale(changes.scale(wrist_profile("pulling-vectors"), "fcr", 10), "fcr", 10)
    pull = profile.predict(wrist_reaches()[1]) - profile.model.origin
    assert np.linalg.norm(pull, axis=1).max() == pytest.approx(profile.model.limit)


def test_alter_writes_a_changed_profile(tmp_path):
    profile = wrist_profile("pulling-vectors")
    profile.save(tmp_path / "in.json")
    words = ["--rotate", "fcr=90", "--scale", "fcu=2", "--remove", "ecu", "--noise", "ecrl=0.3"]
    assert main(["alter", str(tmp_path / "in.json"), "--out", str(tmp_path / "out.json"), *words]) == 0
    before, after = profile.model.muscles, Profile.load(tmp_path / "out.json").model.muscles
    assert complex(*after["fcr"].vector) == pytest.approx(1j * complex(*before["fcr"].vector))
    assert complex(*after["fcu"].vector) == 2 * complex(*before["fcu"].vector)
    assert (after["ecu"].vector, after["ecrl"].noise, after["ecrb"]) == ((0, 0), 0.3, before["ecrb"])


@pytest.mark.parametrize(
    ("method", "words", "message"),
    [
        ("pulling-vectors", ["--remove", "fcx"], "unknown muscle 'fcx'"),
        ("pulling-vectors", ["--rotate", "fcr"], "not MUSCLE=NUMBER"),
        ("pulling-vectors", ["--rotate", "fcr=inf"], "cannot be turned"),
        ("pulling-vectors", ["--scale", "fcr=nan"], "from 0 to 10"),
        ("pulling-vectors", ["--noise", "fcr=-1"], "noise: .*greater"),
        ("pulling-vectors", [], "name a change"),
        ("ols", ["--remove", "fcr"], "use --method pulling-vectors"),
    ],
)
def test_alter_names_a_mistake(method, words, message, tmp_path, capsys):
    wrist_profile(method).save(tmp_path / "in.json")
    assert main(["alter", str(tmp_path / "in.json"), "--out", str(tmp_path / "out.json"), *words]) == 2
    assert re.search(message, capsys.readouterr().err)
    assert not (tmp_path / "out.json").exists()
