"""What an impaired wearer's muscles and electrodes do unbidden. Sources: docs/reference/simulation.md."""

import math

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.sim.wearer.anatomy import ELBOW_EXTENSORS, ELBOW_FLEXORS, SHOULDER_LIFTERS, muscle_names
from myoexo.sim.wearer_settings import Impairments

BICEPS = ("BIClong", "BICshort")
TREMOR_WANDER = 0.05  # the frequency's standard deviation, as a share of it
TREMOR_WANDER_TIME = 1.0  # s
SPASM_SPREAD = (0.5, 1.5)  # times `spasm_size`
SPASM_DURATION = (0.5, 2.0)  # s
SPASM_RISE = (0.05, 0.25)  # s, and as long to fall
EXTENSOR_SPASMS = 0.25  # their share
SPECTRUM_PER_FATIGUE = 0.72  # the EMG's band lies 36% lower at half strength


def _group(names: tuple[str, ...]) -> FloatArray:
    return np.isin(muscle_names(), names).astype(float)


class Tremor:
    """Half-sine bursts that alternate between biceps and triceps.

    Attributes:
        mean: Each muscle's excitation over a cycle, which the wearer has learnt to allow for.
    """

    def __init__(self, settings: Impairments, rng: np.random.Generator, period: float) -> None:
        self._flexors = settings.tremor * _group(BICEPS)
        self._extensors = settings.tremor * _group(ELBOW_EXTENSORS)
        self.mean = (self._flexors + self._extensors) / math.pi
        self._rng, self._advance = rng, 2 * math.pi * settings.tremor_frequency * period
        self._memory = math.exp(-period / TREMOR_WANDER_TIME)
        self._phase, self._wander = rng.uniform(0.0, 2 * math.pi), 0.0

    def step(self) -> FloatArray:
        jolt = self._rng.normal(0.0, TREMOR_WANDER * math.sqrt(1 - self._memory**2))
        self._wander = self._memory * self._wander + jolt
        self._phase += self._advance * (1 + self._wander)
        wave = math.sin(self._phase)
        return wave * self._flexors if wave > 0 else -wave * self._extensors


class Spasms:
    """Contractions of the elbow's flexors or extensors, which begin at random (a Poisson process)."""

    def __init__(self, settings: Impairments, rng: np.random.Generator) -> None:
        self._settings, self._rng = settings, rng
        self._begins = 0.0
        self._draw_next()

    def at(self, time: float) -> FloatArray:
        """Each muscle's least excitation at `time` (s), which may not go back."""
        while time > self._begins + self._duration:
            self._draw_next()
        inside = min(time - self._begins, self._begins + self._duration - time)
        return self._level * min(max(inside / self._rise, 0.0), 1.0)

    def _draw_next(self) -> None:
        rng = self._rng
        self._begins += rng.exponential(60.0 / self._settings.spasms)
        self._duration, self._rise = rng.uniform(*SPASM_DURATION), rng.uniform(*SPASM_RISE)
        muscles = _group(ELBOW_EXTENSORS if rng.random() < EXTENSOR_SPASMS else ELBOW_FLEXORS)
        self._level = muscles * self._settings.spasm_size * rng.uniform(*SPASM_SPREAD)


class FlexorSynergy:
    """Lifting the arm excites the elbow's flexors. The wearer does not foresee it."""

    def __init__(self, settings: Impairments) -> None:
        self._lifters = _group(SHOULDER_LIFTERS) / len(SHOULDER_LIFTERS)
        self._spill = settings.synergy * _group(ELBOW_FLEXORS)

    def spill(self, command: FloatArray) -> FloatArray:
        return self._spill * float(self._lifters @ command)


class Decline:
    """Fatigue and electrode drift: what changes after a calibration, by the seconds since."""

    def __init__(self, settings: Impairments, rng: np.random.Generator, channels: int) -> None:
        self._settings = settings
        self._last_gains = settings.drift ** rng.uniform(-1.0, 1.0, channels)

    def strength(self, time: float) -> float:
        """The share that is left."""
        return 1.0 - self._settings.fatigue * _share_done(time, self._settings.fatigue_time)

    def spectrum(self, time: float) -> float:
        """The factor on the EMG's frequencies."""
        return 1.0 - SPECTRUM_PER_FATIGUE * (1.0 - self.strength(time))

    def gains(self, time: float) -> FloatArray:
        return self._last_gains ** _share_done(time, self._settings.drift_time)


def _share_done(time: float, duration: float) -> float:
    return 1.0 if time >= duration else time / duration
