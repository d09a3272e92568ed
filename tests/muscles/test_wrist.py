from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support.wrists import wrist_reaches

from myoexo.calibration.column_matching import match_columns
from myoexo.errors import MyoexoError
from myoexo.muscles.body import Body
from myoexo.muscles.limb import load_limb
from myoexo.muscles.pcsa import moment_arms, pcsa_scales

WRIST = load_limb("wrist")
FORCE = {name: muscle.max_force for name, muscle in WRIST.muscles.items()}
FIVE = ("ecrb", "ecrl", "ecu", "fcr", "fcu")


def test_moment_arms_at_neutral_are_opensims(shared):
    grid = pd.read_csv(shared / "anatomy/wrist_grid_15.csv")
    neutral = grid.query("wrist_flexion_deg == 0 and ulnar_deviation_deg == 0 and pronation_deg == 0")
    assert len(neutral) == len(WRIST.muscles) == 15
    for axis in ("flexion", "deviation"):
        arms = moment_arms(WRIST, f"wrist_{axis}", np.zeros(2))
        ours = [arms[name.lower()] for name in neutral["muscle"]]
        np.testing.assert_allclose(ours, neutral[f"moment_arm_{axis}_m"], atol=0.0025)


def test_five_muscles_are_required_and_the_rest_are_used_if_recorded():
    recording = wrist_reaches()[0]
    columns = recording.columns | {"emg_palmaris_longus": recording.columns["emg_fcr"]}
    assert tuple(match_columns(WRIST, Body(), [replace(recording, columns=columns)], ()).electrodes) == (
        *FIVE,
        "pl",
    )
    del columns["emg_fcu"]
    with pytest.raises(MyoexoError, match="no column emg_fcu for"):
        match_columns(WRIST, Body(), [replace(recording, columns=columns)], ())


@pytest.mark.parametrize(
    ("recorded", "muscle", "stands_for"),
    [
        ((*FIVE, "edc", "pl", "fds"), "ecu", FORCE["eip"]),
        ((*FIVE, "edc", "pl", "fds"), "fcr", 0.0),
        (FIVE, "fcr", sum(FORCE[name] for name in ("pl", "fpl", "fds", "fdp")) / 2),
        (FIVE, "ecu", sum(FORCE[name] for name in ("epl", "edc", "eip", "edm")) / 3),
        (("fcr", "ecu"), "fcr", sum(FORCE[name] for name in ("fcu", "pl", "fpl", "fds", "fdp"))),
    ],
)
def test_pcsa_scales_follow_the_papers_rules_for_eight_five_and_two_channels(recorded, muscle, stands_for):
    scales = pcsa_scales(WRIST, recorded, moment_arms(WRIST, "wrist_flexion", np.zeros(2)))
    assert scales[recorded.index(muscle)] == pytest.approx(1 + stands_for / FORCE[muscle])
