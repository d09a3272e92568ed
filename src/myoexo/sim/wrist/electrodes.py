"""Surface electrodes round a simulated forearm. Every number here is this project's assumption."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import signal

from myoexo.arrays import FloatArray

# Each muscle's place in the cross-section: degrees from the palm side toward the ulna, and depth in mm.
_PLACES = {
    "fcr": (-35, 8),
    "pl": (0, 7),
    "fds": (28, 11),
    "fcu": (62, 8),
    "fdp": (75, 22),
    "ecu": (135, 8),
    "edm": (158, 9),
    "eip": (160, 22),
    "edc": (182, 8),
    "epl": (190, 20),
    "epb": (210, 23),
    "apl": (225, 20),
    "ecrb": (218, 8),
    "ecrl": (250, 8),
    "fpl": (-50, 24),
}
_RADIUS, _FADE = 40.0, 10.0  # mm; a signal falls by a factor of e over _FADE
_PLACEMENT_ERROR = np.radians(8.0)  # about 5 mm on the skin
_GAIN_SPREAD, _DRIFT_IN_AN_HOUR = 0.25, 0.1  # standard deviations of the logarithm
_SKIN_SLIP = 0.1  # the share of a forearm's turn by which muscles move under the skin
_FULL_SCALE, _NOISE_FLOOR = 1.5e-3, 3e-6  # V


@dataclass(frozen=True)
class ForearmElectrodes:
    """One electrode over each of `muscles`, at `bearings` in radians."""

    muscles: tuple[str, ...]
    bearings: FloatArray
    gains: FloatArray

    @classmethod
    def attach(cls, muscles: Sequence[str], rng: np.random.Generator) -> "ForearmElectrodes":
        aimed = np.radians([_PLACES[name][0] for name in muscles])
        bearings = aimed + rng.normal(0, _PLACEMENT_ERROR, len(muscles))
        return cls(tuple(muscles), bearings, rng.lognormal(0, _GAIN_SPREAD, len(muscles)))

    def an_hour_later(self, rng: np.random.Generator) -> "ForearmElectrodes":
        return replace(self, gains=self.gains * rng.lognormal(0, _DRIFT_IN_AN_HOUR, len(self.gains)))

    def turned(self, rotation: float) -> "ForearmElectrodes":
        """After the forearm has turned about its length by `rotation` radians."""
        return replace(self, bearings=self.bearings + _SKIN_SLIP * rotation)

    def record(
        self, sources: Sequence[str], amplitude: FloatArray, rate: float, rng: np.random.Generator
    ) -> FloatArray:
        """Raw EMG in volts, from (samples, sources) amplitudes."""
        return self.pick_up(sources, amplitude * carriers(len(amplitude), len(sources), rate, rng), rng)

    def pick_up(self, sources: Sequence[str], signals: FloatArray, rng: np.random.Generator) -> FloatArray:
        """Raw EMG in volts, from the muscles' own (samples, sources) signals."""
        bearings, depths = np.array([_PLACES[name] for name in sources], dtype=float).T
        inside = (_RADIUS - depths) * np.exp(1j * np.radians(bearings))
        distance = np.abs(inside[:, None] - _RADIUS * np.exp(1j * self.bearings))
        emg = signals @ np.exp(-distance / _FADE) * _FULL_SCALE
        return (emg + rng.normal(0, _NOISE_FLOOR, emg.shape)) * self.gains


def carriers(samples: int, sources: int, rate: float, rng: np.random.Generator) -> FloatArray:
    """Each muscle's signal at an amplitude of 1: band-limited noise."""
    band = signal.butter(2, [30.0, min(300.0, 0.45 * rate)], "bandpass", fs=rate, output="sos")
    noise = signal.sosfilt(band, rng.standard_normal((samples, sources)), axis=0)
    return noise / noise.std()
