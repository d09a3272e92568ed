"""Virtual biomechanics (de Rugy, Loeb and Carroll 2012): F(t) = Σ Pᵢ · aᵢ(t), in a plane."""

import math
from typing import Literal

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.emg.filters import StreamingFilter, butterworth
from myoexo.errors import MyoexoError
from myoexo.estimators.model import Layout, TorqueModel
from myoexo.estimators.muscle_model import input_columns
from myoexo.settings import Settings, setting

LIMIT_IN_REACHES = 3.0  # a fit caps the pull at so many times its farthest target
_NOISE_CUTOFF = 1.3  # Hz; as slow as the envelope
_NOISE_LIMIT = 3.0  # standard deviations


class PullingMuscle(Settings):
    vector: tuple[float, float] = setting(..., "The two outputs at an excitation of 1.")
    rest: float = setting(0.0, "The excitation of the relaxed muscle.", low=0, high=3)
    noise: float = setting(
        0.0, "Standard deviation of added noise, as a share of the activity.", low=0, high=2
    )


class PullingModel(TorqueModel):
    kind: Literal["pulling-vectors"] = "pulling-vectors"
    muscles: dict[str, PullingMuscle] = setting(..., "By the name of the input.")
    origin: tuple[float, float] = setting((0.0, 0.0), "The two outputs at rest.")
    limit: float = setting(..., "The greatest length of the muscles' summed pull.", low=1e-12)
    seed: int = setting(0, "Seeds the noise.", low=0, high=2**32 - 1)

    def function(self, layout: Layout, rate: float) -> "PullingFunction":
        if len(layout.outputs) != 2 or not self.muscles:
            raise MyoexoError("pulling vectors need two outputs and a muscle")
        return PullingFunction(self, layout, rate)


class PullingFunction:
    def __init__(self, model: PullingModel, layout: Layout, rate: float) -> None:
        # In the inputs' order, so that a muscle's noise does not depend on the order of the file's keys.
        self._columns = sorted(input_columns(list(model.muscles), layout))
        muscles = [model.muscles[layout.inputs[column]] for column in self._columns]
        self._vectors = np.array([muscle.vector for muscle in muscles])
        self._rest = np.array([muscle.rest for muscle in muscles])
        self._shares = np.array([muscle.noise for muscle in muscles])
        self._weight, self._limit = -np.array(model.origin), model.limit
        self.has_memory = bool(self._shares.any())
        self._noise = SlowNoise(len(muscles), rate, model.seed) if self.has_memory else None

    def __call__(self, excitation: FloatArray, angles: FloatArray) -> tuple[FloatArray, FloatArray]:
        activity = np.maximum(excitation[..., self._columns] - self._rest, 0.0)
        if self._noise is not None:
            activity = activity * np.maximum(1 + self._shares * self._noise(len(activity)), 0.0)
        pull = activity.dot(self._vectors)
        length = np.hypot(pull[..., :1], pull[..., 1:])
        return pull * (self._limit / np.maximum(length, self._limit)), self._weight + np.zeros_like(pull)


class SlowNoise:
    """Low-passed Gaussian noise of unit variance, the same however it is cut into blocks."""

    def __init__(self, channels: int, rate: float, seed: int) -> None:
        cutoff = min(_NOISE_CUTOFF, rate / 8)
        self._rng, self._channels = np.random.default_rng(seed), channels
        self._filter = StreamingFilter(butterworth(cutoff, "lowpass", rate), channels)
        bandwidth = cutoff * math.pi / math.sqrt(8)
        self._gain = math.sqrt(rate / (2 * bandwidth))

    def __call__(self, samples: int) -> FloatArray:
        slow = self._filter(self._rng.standard_normal((samples, self._channels)))
        return np.clip(slow * self._gain, -_NOISE_LIMIT, _NOISE_LIMIT)
