import numpy as np
import pandas as pd
import pytest
from support.muscle_bench import hill_profile, shared_load_profile

from myoexo.cli.main import main
from myoexo.muscles.group import MuscleGroup


@pytest.fixture
def predict(tmp_path):
    def run(profile):
        time = np.arange(300) / 100
        columns = {f"emg_{name}": 0.3 + 0.2 * np.sin(time + 2 * i) for i, name in enumerate(profile.channels)}
        columns |= {f"angle_{joint}": 0.2 for joint in profile.joints}
        trial, saved, out = (tmp_path / name for name in ("trial.csv", "profile.json", "out.csv"))
        pd.DataFrame({"time": time, **columns}).to_csv(trial, index=False)
        profile.save(saved)
        return main(["predict", str(saved), str(trial), "--out", str(out), "--muscle-forces"]), out

    return run


def test_fifteen_forces_make_up_the_wrists_torque(predict):
    profile = shared_load_profile("nmsk")
    status, out = predict(profile)
    table, group = pd.read_csv(out), MuscleGroup(profile.wiring.limb, profile.joints)
    forces = table[[f"muscle_force_{name}" for name in group.names]].to_numpy()
    assert status == 0 and forces.shape == (300, 15)
    moment_arms = group.at(np.array([[0.2, 0.2]])).moment_arms[0]
    np.testing.assert_allclose(forces @ moment_arms.T, table[list(profile.outputs)], atol=1e-9)


def test_another_profile_is_refused_and_nothing_is_written(predict, capsys):
    status, out = predict(hill_profile("muscles"))
    assert status == 2 and not out.exists()
    assert "--method msk or nmsk" in capsys.readouterr().err
