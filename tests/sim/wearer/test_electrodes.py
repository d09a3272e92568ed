from typing import get_args

import numpy as np
import pytest
from scipy import signal

from myoexo.errors import MyoexoError
from myoexo.sim.wearer import Wearer, WearerSettings
from myoexo.sim.wearer.anatomy import muscle_names
from myoexo.sim.wearer.electrodes import Electrodes
from myoexo.sim.wearer_settings import FurtherElectrode


def electrodes(rate=1200.0):
    return Electrodes(np.random.default_rng(0), np.random.default_rng(1), rate)


def biceps(level):
    return level * (np.array(muscle_names()) == "BIClong")


@pytest.mark.parametrize("rate", [200.0, 1200.0, 2000.0])
def test_amplitude_follows_excitation_and_spills_onto_a_neighbour(rate):
    full, half, rest = (electrodes(rate).sample(biceps(level), 6000).std(axis=0) for level in (1, 0.5, 0))
    assert 0.3e-3 < full[0] < 1.5e-3 and (rest < 6e-6).all()
    assert 0.44 < half[0] / full[0] < 0.51
    assert 0.01 < full[2] / full[0] < 0.15


def test_the_spectrum_has_the_emg_band_and_mains_hum():
    def spectrum(level):
        return signal.welch(electrodes().sample(biceps(level), 24000)[:, 0], 1200, nperseg=1200)[1]

    assert spectrum(0).argmax() == 50
    assert spectrum(1)[20:400].sum() > 0.95 * spectrum(1).sum()


def test_blocks_of_any_size_and_gains_give_the_same_signal():
    whole, split = electrodes().sample(biceps(0.3), 1000), electrodes()
    split.gains[:] = (2, 1, 0.5, 1)
    blocks = [split.sample(biceps(0.3), count) for count in (1, 0, 6, 700, 293)]
    assert np.vstack(blocks) == pytest.approx(whole * (2, 1, 0.5, 1), abs=1e-15)


@pytest.mark.parametrize("further", [(), ("brachialis",), get_args(FurtherElectrode)])
def test_further_electrodes_change_neither_the_person_nor_the_four_channels(further):
    wearer = Wearer(WearerSettings(seed=5, electrode_gains=(1, 2, 1, 0.5), further_electrodes=further), 1)
    wearer.excitation[:] = 0.2
    emg = wearer.emg(900)
    assert emg.shape == (900, 4 + len(further)) and wearer.channels[4:] == further
    # As release 0.1.0 gives them.
    assert wearer.reaction == pytest.approx(0.1240694427)
    assert emg[700, :4] == pytest.approx(
        [3.349701e-05, -2.515932e-05, -1.582997e-04, -2.722488e-06], rel=1e-6
    )


def test_neighbouring_electrodes_hear_the_same_muscle():
    wearer = Wearer(WearerSettings(further_electrodes=("latissimus", "brachialis")))
    wearer.excitation[:] = np.array(muscle_names()) == "BRA"
    emg = wearer.emg(3000)
    assert emg.std(axis=0).argmax() == 5 and emg[:, 4].std() < 6e-6
    assert np.corrcoef(emg[:, 0], emg[:, 5])[0, 1] > 0.99


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"further_electrodes": ["soleus"]}, "should be 'brachialis'"),
        ({"further_electrodes": ["latissimus"] * 2}, "twice"),
        ({"electrode_gains": [1] * 5}, "four values, or one for each"),
    ],
)
def test_a_mistake_in_the_electrodes_is_named(values, cause):
    with pytest.raises(MyoexoError, match=cause):
        WearerSettings.parse(values)
