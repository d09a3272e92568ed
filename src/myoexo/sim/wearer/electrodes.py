"""Surface EMG from the simulated wearer's muscles."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np
import scipy  # loads scipy.signal at the first sample, which the checks before a start never draw

from myoexo.arrays import FloatArray, IntArray
from myoexo.sim.wearer.anatomy import muscle_names

# The muscle under each electrode, and the share of its neighbours' amplitude that reaches it.
PICKUP = {
    "biceps": {"BIClong": 1.0, "BICshort": 0.3, "BRA": 0.15, "TRIlong": 0.04, "DELT1": 0.04},
    "triceps": {"TRIlong": 1.0, "TRIlat": 0.2, "TRImed": 0.15, "BRA": 0.04, "DELT3": 0.04},
    "deltoid_anterior": {"DELT1": 1.0, "DELT2": 0.15, "PECM1": 0.08, "BIClong": 0.04},
    "deltoid_posterior": {"DELT3": 1.0, "DELT2": 0.08, "INFSP": 0.08, "TRIlong": 0.05},
}
FURTHER_PICKUP = {
    "brachialis": {"BRA": 1.0, "BIClong": 0.25, "BRD": 0.1, "TRIlat": 0.08},
    "brachioradialis": {"BRD": 1.0, "BRA": 0.1, "ANC": 0.04},
    "triceps_lateral": {"TRIlat": 1.0, "TRIlong": 0.2, "TRImed": 0.15, "BRA": 0.06},
    "deltoid_middle": {"DELT2": 1.0, "DELT1": 0.15, "DELT3": 0.15, "SUPSP": 0.04},
    "pectoralis_clavicular": {"PECM1": 1.0, "PECM2": 0.2, "DELT1": 0.1},
    "pectoralis_sternal": {"PECM2": 1.0, "PECM3": 0.25, "PECM1": 0.15},
    "latissimus": {"LAT2": 1.0, "LAT1": 0.3, "LAT3": 0.3, "TMAJ": 0.08},
    "teres_major": {"TMAJ": 1.0, "LAT1": 0.25, "TMIN": 0.1, "INFSP": 0.08},
    "infraspinatus": {"INFSP": 1.0, "TMIN": 0.15, "DELT3": 0.1},
}
MAINS = 50.0  # Hz
_BAND_ORDER = 2  # a band-pass has as many second-order sections


class Electrodes:
    """Each muscle is band-limited Gaussian noise, scaled by its excitation. An electrode adds its
    neighbours, amplifier noise, hum and an offset. Volts.

    Args:
        rng: Draws the placement.
        noise: Draws the samples.
        rate: Hz.
        further: Of `FURTHER_PICKUP`. They have generators of their own, so nothing else changes with them.

    Attributes:
        gains, drift: Two factors on each channel: the one that is set, and the one that comes with time.
        spectrum: A factor on the muscles' frequencies, which leaves their amplitude as it is.
    """

    def __init__(
        self, rng: np.random.Generator, noise: np.random.Generator, rate: float, further: Sequence[str] = ()
    ) -> None:
        self._sets = [_ElectrodeSet(PICKUP, rng, noise, rate)]
        if further:
            pickup = {name: FURTHER_PICKUP[name] for name in further}
            self._sets.append(_ElectrodeSet(pickup, rng.spawn(1)[0], noise.spawn(1)[0], rate, self._sets[0]))
        self.gains = np.ones(len(PICKUP) + len(further))
        self.drift, self.spectrum = np.ones_like(self.gains), 1.0
        self._heard = np.concatenate([each.muscles for each in self._sets])
        self._exponent = np.concatenate([each.exponent for each in self._sets])
        self._mixing = np.hstack([each.mixing for each in self._sets])[self._heard]
        self._batch = round(rate / 4)
        self._carriers, self._background = np.empty((0, len(self._heard))), np.empty((0, len(self.gains)))

    def sample(self, excitation: FloatArray, count: int) -> FloatArray:
        """The next `count` samples, (samples, channels), with every muscle at `excitation`."""
        while len(self._carriers) < count:  # filtering ahead in batches costs far less than for each block
            batches = [each.draw(self._batch, self.spectrum) for each in self._sets]
            carriers, background = zip(*batches, strict=True)
            self._carriers = np.vstack([self._carriers, np.hstack(carriers)])
            self._background = np.vstack([self._background, np.hstack(background)])
        muscles = self._carriers[:count] * excitation[self._heard] ** self._exponent
        block = (muscles @ self._mixing + self._background[:count]) * (self.gains * self.drift)
        self._carriers, self._background = self._carriers[count:], self._background[count:]
        return block


class _ElectrodeSet:
    """Electrodes that are drawn together.

    Attributes:
        mixing: (all muscles, channels), V.
        muscles: Those that this set hears and the `earlier` one does not. It gives their signals.
    """

    mixing: FloatArray
    muscles: IntArray
    exponent: FloatArray

    def __init__(
        self,
        neighbours: Mapping[str, Mapping[str, float]],
        rng: np.random.Generator,
        noise: np.random.Generator,
        rate: float,
        earlier: "_ElectrodeSet | None" = None,
    ) -> None:
        names, channels = muscle_names(), len(neighbours)
        pickup = np.array([[near.get(name, 0.0) for near in neighbours.values()] for name in names])
        pickup = np.where(pickup == 1.0, 1.0, pickup * rng.uniform(0.6, 1.4, pickup.shape))
        self.muscles = np.setdiff1d(np.flatnonzero(pickup.any(axis=1)), earlier.muscles if earlier else [])
        self.mixing = pickup * 0.7e-3 * rng.lognormal(0.0, 0.3, channels)
        self.exponent = rng.uniform(1.0, 1.15, len(self.muscles))  # EMG grows faster than force
        self._floor = rng.uniform(2e-6, 4e-6, channels)
        self._hum = rng.uniform(1e-6, 4e-6, channels)
        self._hum_phase = rng.uniform(0.0, 2 * np.pi, channels)
        self._offset = rng.uniform(-3e-5, 3e-5, channels)

        self._noise, self._rate = noise, rate
        self._band_state = np.zeros((_BAND_ORDER, 2, len(self.muscles)))
        self._drawn = 0

    def draw(self, count: int, spectrum: float) -> tuple[FloatArray, FloatArray]:
        """The next samples of each muscle at full excitation, and of each channel's background."""
        carriers = self._noise.standard_normal((count, len(self.muscles)))
        if carriers.size:
            band = _band(self._rate, round(spectrum, 2))
            carriers, self._band_state = scipy.signal.sosfilt(band, carriers, axis=0, zi=self._band_state)
        time = (self._drawn + np.arange(count))[:, None] / self._rate
        hum = self._hum * np.sin(2 * np.pi * MAINS * time + self._hum_phase)
        self._drawn += count
        return carriers, self._offset + hum + self._floor * self._noise.standard_normal(hum.shape)


@lru_cache(maxsize=64)
def _band(rate: float, spectrum: float) -> FloatArray:
    """The filter that makes EMG of unit variance from white noise."""
    edges = [30.0 * spectrum, min(300.0 * spectrum, 0.45 * rate)]
    band: FloatArray = scipy.signal.butter(_BAND_ORDER, edges, "bandpass", fs=rate, output="sos")
    band[0, :3] /= np.linalg.norm(scipy.signal.sosfilt(band, scipy.signal.unit_impulse(round(rate))))
    return band
