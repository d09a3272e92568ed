"""The envelope as two numbers that a fit can move: its whole lag, and the low-pass's share of that lag."""

import numpy as np

from myoexo.emg.envelope import EnvelopeSettings, low_pass_lag
from myoexo.estimators.profile import Parameter
from myoexo.methods.common.training import TrainingSet

STEPS = (0.002, 0.02)  # for finite differences
_LEAST_LAG = 0.015  # s
_SMOOTHING_SHARES = (0.1, 0.8, 1.0)  # least, first and most
_RATE_PER_CUTOFF = 4.1  # a little over what the low-pass needs


class Timing:
    """`low`, `first` and `high` are (lag in seconds, share)."""

    def __init__(self, training: TrainingSet, max_lag: float) -> None:
        self._start = training.envelope
        slowest = min(stretch.amplitude.rate for stretch in training.stretches)
        self._least = max(_LEAST_LAG, low_pass_lag(slowest / _RATE_PER_CUTOFF))
        most = max(max_lag, self._least + STEPS[0])
        lags = (self._least, float(np.clip(self._start.lag, self._least, most)), most)
        self.low, self.first, self.high = zip(lags, _SMOOTHING_SHARES, strict=True)

    def envelope(self, lag: float, share: float) -> EnvelopeSettings:
        smoothing = min(lag, max(lag * share, self._least))
        return self._start.changed(low_pass=low_pass_lag(smoothing), delay=lag - smoothing)

    def parameter(self, envelope: EnvelopeSettings) -> Parameter:
        low, high = self.low[0], self.high[0]
        return Parameter(
            output="all", name="lag", value=envelope.lag, default=self._start.lag, low=low, high=high
        )
