"""Surface EMG from the simulated wearer's muscles."""

import numpy as np
from scipy import signal

from myoexo.arrays import FloatArray
from myoexo.sim.wearer.anatomy import muscle_names

# The muscle under each electrode, and the share of its neighbours' amplitude that reaches it.
PICKUP = {
    "biceps": {"BIClong": 1.0, "BICshort": 0.3, "BRA": 0.15, "TRIlong": 0.04, "DELT1": 0.04},
    "triceps": {"TRIlong": 1.0, "TRIlat": 0.2, "TRImed": 0.15, "BRA": 0.04, "DELT3": 0.04},
    "deltoid_anterior": {"DELT1": 1.0, "DELT2": 0.15, "PECM1": 0.08, "BIClong": 0.04},
    "deltoid_posterior": {"DELT3": 1.0, "DELT2": 0.08, "INFSP": 0.08, "TRIlong": 0.05},
}
CHANNELS = tuple(PICKUP)
MAINS = 50.0  # Hz


class Electrodes:
    """Each muscle is band-limited Gaussian noise, scaled by its excitation. An electrode adds its
    neighbours, amplifier noise, hum and an offset. Volts.

    Args:
        rng: Draws the placement.
        noise: Draws the samples.
        rate: Hz.
    """

    def __init__(self, rng: np.random.Generator, noise: np.random.Generator, rate: float) -> None:
        names = muscle_names()
        pickup = np.array([[near.get(name, 0.0) for near in PICKUP.values()] for name in names])
        pickup = np.where(pickup == 1.0, 1.0, pickup * rng.uniform(0.6, 1.4, pickup.shape))
        self._heard = np.flatnonzero(pickup.any(axis=1))
        self._mixing = pickup[self._heard] * 0.7e-3 * rng.lognormal(0.0, 0.3, len(CHANNELS))
        self._exponent = rng.uniform(1.0, 1.15, len(self._heard))  # EMG grows faster than force
        self._floor = rng.uniform(2e-6, 4e-6, len(CHANNELS))
        self._hum = rng.uniform(1e-6, 4e-6, len(CHANNELS))
        self._hum_phase = rng.uniform(0.0, 2 * np.pi, len(CHANNELS))
        self._offset = rng.uniform(-3e-5, 3e-5, len(CHANNELS))
        self.gains = np.ones(len(CHANNELS))

        self._noise, self._rate = noise, rate
        band = signal.butter(2, [30.0, min(300.0, 0.45 * rate)], "bandpass", fs=rate, output="sos")
        band[0, :3] /= np.linalg.norm(signal.sosfilt(band, signal.unit_impulse(round(rate))))
        self._band, self._band_state = band, np.zeros((len(band), 2, len(self._heard)))
        self._carriers, self._background = np.empty((0, len(self._heard))), np.empty((0, len(CHANNELS)))
        self._drawn = 0

    def sample(self, excitation: FloatArray, count: int) -> FloatArray:
        """The next `count` samples, (samples, channels), with every muscle at `excitation`."""
        while len(self._carriers) < count:
            self._draw(round(self._rate / 4))
        muscles = self._carriers[:count] * excitation[self._heard] ** self._exponent
        block = (muscles @ self._mixing + self._background[:count]) * self.gains
        self._carriers, self._background = self._carriers[count:], self._background[count:]
        return block

    def _draw(self, count: int) -> None:
        """Filtering ahead in batches costs far less than a call for each block."""
        white = self._noise.standard_normal((count, len(self._heard)))
        carriers, self._band_state = signal.sosfilt(self._band, white, axis=0, zi=self._band_state)
        time = (self._drawn + np.arange(count))[:, None] / self._rate
        hum = self._hum * np.sin(2 * np.pi * MAINS * time + self._hum_phase)
        background = self._offset + hum + self._floor * self._noise.standard_normal(hum.shape)
        self._carriers = np.vstack([self._carriers, carriers])
        self._background = np.vstack([self._background, background])
        self._drawn += count
