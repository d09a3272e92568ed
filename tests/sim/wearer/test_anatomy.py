import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from myoexo.sim.wearer.anatomy import MusclePaths, muscle_column, muscle_names, reference_anatomy


def test_the_paths_follow_opensim(shared):
    table = pd.read_csv(shared / "anatomy/arm_sagittal.csv").query(
        "shoulder_flexion_deg >= 0 and suspect == 0"
    )
    paths, errors = MusclePaths(), []
    for pose, rows in table.groupby(["shoulder_flexion_deg", "elbow_flexion_deg"]):
        fitted = paths.at(*np.radians(pose))
        ours = np.vstack([fitted.moment_arms, fitted.lengths]).T[[*map(muscle_names().index, rows.muscle)]]
        errors.append(ours - rows[["moment_arm_shoulder_m", "moment_arm_elbow_m", "length_m"]].to_numpy())
    assert len(muscle_names()) == 23
    assert (np.sqrt(np.mean(np.vstack(errors) ** 2, axis=0)) < 1e-3).all()


def test_the_stored_numbers_are_what_the_script_fits(shared):
    script = runpy.run_path(str(Path(__file__).parents[3] / "scripts/fit_wearer_anatomy.py"))
    fitted = script["fit_anatomy"](shared / "anatomy")
    assert fitted["segments"] == reference_anatomy()["segments"]
    for key in ("force", "length", "shoulder", "elbow"):
        values = np.array([muscle[key] for muscle in fitted["muscles"].values()])
        assert values == pytest.approx(muscle_column(key), abs=2e-6)


@given(st.floats(-0.3, 2.0), st.floats(0.05, 2.2))
def test_a_moment_arm_is_the_slope_of_the_length(shoulder, elbow):
    paths = MusclePaths(np.random.default_rng(0).uniform(0.8, 1.2, (2, 23)))
    pose = np.array([shoulder, elbow])
    slopes = [
        (paths.at(*pose - step).lengths - paths.at(*pose + step).lengths) / 2e-5 for step in 1e-5 * np.eye(2)
    ]
    assert paths.at(shoulder, elbow).moment_arms == pytest.approx(np.array(slopes), abs=1e-7)
