from typing import get_args

import numpy as np
import pytest

from myoexo.calibration.column_matching import arm_model_for, match_columns
from myoexo.errors import MyoexoError
from myoexo.muscles.body import Body
from myoexo.muscles.limb import load_limb
from myoexo.recordings.reading import read_recordings
from myoexo.sim.wearer_settings import CHANNELS, FurtherElectrode


@pytest.fixture
def electrodes(tmp_path):
    def matched(channels, model="arm-complete"):
        samples = np.random.default_rng(0).normal(0, 1e-4, (500, len(channels)))
        header = ",".join(["time", *(f"emg_{name}" for name in channels)])
        table = np.column_stack([np.arange(500) / 1000, samples])
        np.savetxt(tmp_path / "arm.csv", table, delimiter=",", header=header, comments="")
        return match_columns(load_limb(model), Body(), read_recordings([tmp_path / "arm.csv"]), ()).electrodes

    return matched


@pytest.mark.parametrize(
    ("channel", "muscle"),
    [
        ("brachialis", "bra"),
        ("bra", "bra"),
        ("brachiorad", "brd"),
        ("triceps_lateral", "trilat"),
        ("trilat", "trilat"),
        ("lat_triceps", "trilat"),
        ("middle_deltoid", "delt2"),
        ("pec_major_clavicular", "pecm1"),
        ("latissimus_dorsi_r", "lat2"),
    ],
)
def test_a_further_electrode_is_found_by_its_usual_names(electrodes, channel, muscle):
    four = {name: (name,) for name in CHANNELS}
    assert electrodes([channel, *CHANNELS]) == four | {muscle: (channel,)}
    assert electrodes([channel, *CHANNELS], "arm") == four
    assert arm_model_for([*CHANNELS, channel]) == "arm-complete"


def test_every_simulated_electrode_has_a_muscle_of_its_own(electrodes):
    channels = [*CHANNELS, *get_args(FurtherElectrode)]
    assert sorted(electrodes(channels).values()) == sorted((name,) for name in channels)


def test_a_lone_lateral_triceps_counts_once(electrodes):
    found = electrodes(["biceps", "triceps_lateral", "deltoid_anterior", "deltoid_posterior"])
    assert list(found) == list(CHANNELS) and found["triceps"] == ("triceps_lateral",)


def test_nothing_is_guessed_between_two_channels_of_a_further_muscle(electrodes):
    with pytest.raises(MyoexoError, match=r"which channel is latissimus.*--map latissimus=CHANNEL"):
        electrodes([*CHANNELS, "lat_dorsi_l", "lat_dorsi_r"])


@pytest.mark.parametrize("others", [(), ("trapezius", "soleus", "5")])
def test_without_a_further_known_channel_the_model_is_arm(others):
    assert arm_model_for([*CHANNELS, *others]) == "arm"
