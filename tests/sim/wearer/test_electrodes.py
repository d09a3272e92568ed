import numpy as np
import pytest
from scipy import signal

from myoexo.sim.wearer.anatomy import muscle_names
from myoexo.sim.wearer.electrodes import Electrodes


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
