"""A causal IIR filter that gives the same output however its input is cut into blocks."""

from functools import lru_cache
from typing import Literal

import numpy as np
import scipy  # loads scipy.signal on first use, which spares the nodes that never filter a second

from myoexo.arrays import FloatArray

# Up to this length, one matrix product is far cheaper than the overhead of a call to sosfilt.
_SHORT_BLOCK = 48


@lru_cache(maxsize=64)
def butterworth(cutoff: float, kind: Literal["lowpass", "highpass"], rate: float) -> FloatArray:
    """One second-order section. Cached, since a fit restarts the filters at every trial."""
    return scipy.signal.butter(2, cutoff, kind, fs=rate, output="sos")


@lru_cache(maxsize=64)
def _unit_steady_state(sections: bytes) -> FloatArray:
    return scipy.signal.sosfilt_zi(np.frombuffer(sections).reshape(-1, 6))


class StreamingFilter:
    """Second-order sections applied to (samples, channels) blocks."""

    def __init__(self, sections: FloatArray, channels: int) -> None:
        self._sections = sections
        self._state = np.zeros((2 * len(sections), channels))
        self._block_matrices: dict[int, FloatArray] = {}

    def settle(self, level: FloatArray) -> None:
        """Start as if the input had always been `level`, so that an offset causes no transient."""
        self._state = np.outer(_unit_steady_state(self._sections.tobytes()), level)

    def __call__(self, block: FloatArray) -> FloatArray:
        samples = len(block)
        if samples > _SHORT_BLOCK:
            output, self._state = self._advance(block, self._state)
            return output
        matrix = self._block_matrices.get(samples)
        if matrix is None:
            matrix = self._block_matrices[samples] = self._block_matrix(samples)
        stacked = matrix.dot(np.concatenate((block, self._state)))
        self._state = stacked[samples:]
        return stacked[:samples]

    def _advance(self, block: FloatArray, state: FloatArray) -> tuple[FloatArray, FloatArray]:
        by_section = state.reshape(len(self._sections), 2, -1)
        output, by_section = scipy.signal.sosfilt(self._sections, block, axis=0, zi=by_section)
        return output, by_section.reshape(state.shape)

    def _block_matrix(self, samples: int) -> FloatArray:
        """The linear map from [input; state] to [output; next state], read off the filter itself."""
        identity = np.eye(samples + len(self._state))
        if samples == 0:
            return identity
        return np.concatenate(self._advance(identity[:samples], identity[samples:]))
