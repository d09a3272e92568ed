"""A profile's estimator and signal monitor, kept in step with a stream of EMG blocks."""

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.emg.lost_samples import LostSamples
from myoexo.emg.quality import SignalMonitor
from myoexo.errors import MyoexoError
from myoexo.estimators.estimator import Estimator
from myoexo.estimators.profile import Profile
from myoexo.recordings.emg_table import EmgLayout, EmgTable
from myoexo.recordings.recording import LONG_GAP
from myoexo.safety.limits import NO_PROFILE, profile_problem


def refuse_zero_lag(profile: Profile) -> None:
    if profile.envelope.zero_lag:
        raise MyoexoError("a zero-lag profile looks into the future; calibrate without --zero-lag")


class ProfileStream:
    """Both start afresh with another profile, another layout, or after a long gap.

    Attributes:
        problem: Why there is no estimate.
        loads: Counts the calls of `set_profile`.
        lead: Seconds by which the estimate comes before the muscles' torque.
    """

    def __init__(self, anticipation: float) -> None:
        self.anticipation = anticipation
        self.problem = "no EMG has arrived"
        self.estimator: Estimator | None = None
        self.monitor: SignalMonitor | None = None
        self.monitored: tuple[str, ...] = ()
        self.profile: Profile | None = None
        self.loads, self.lead = 0, 0.0
        self._gains = np.ones(0)
        self._layout: EmgLayout | None = None
        self._columns: list[int] | slice = slice(None)
        self._mismatch = ""
        self._next_sample = 0
        self._lost = LostSamples(1.0)

    @property
    def gains(self) -> FloatArray:
        """How much more each of the profile's channels reads than in calibration. The monitor is not told."""
        return self._gains

    @gains.setter
    def gains(self, gains: FloatArray) -> None:
        self._gains = gains
        if self.estimator and self.profile:
            self.estimator.mvc = gains * self.profile.mvc

    def set_profile(self, profile: Profile | None) -> None:
        self.profile, self._gains = profile, np.ones(len(profile.channels) if profile else 0)
        self.loads += 1
        self._layout, self.estimator = None, None
        self.problem = "no EMG has arrived since the profile was loaded"

    def _admit(self, table: EmgTable) -> FloatArray:
        """The monitored channels, which the monitor has now judged, with any gap before them bridged."""
        skipped = table.first_sample - self._next_sample
        is_same = table.layout is self._layout or table.layout == self._layout
        if not is_same or not 0 <= skipped <= LONG_GAP * table.layout.rate:
            self._start(table.layout)
            skipped = 0
        self._next_sample = table.first_sample + len(table.samples)
        samples = table.samples[:, self._columns]
        if self.monitor:
            self.monitor.update(samples)
        bridged = self._lost.bridged(skipped, samples)
        return samples if table.layout.is_envelope else bridged

    @property
    def _signal_problem(self) -> str:
        return self._lost.problem or (self.monitor.problem if self.monitor else "")

    def _start(self, layout: EmgLayout) -> None:
        self._layout, self.estimator, self.monitor = layout, None, None
        self._lost = LostSamples(layout.rate)
        self.monitored, self._columns, self._mismatch = layout.channels, slice(None), ""
        profile = None
        try:
            self.estimator = self._estimator_for(layout)
            profile = self.profile
            if self.estimator.channels != layout.channels:
                self.monitored = self.estimator.channels
                self._columns = [layout.channels.index(channel) for channel in self.monitored]
        except MyoexoError as error:
            self._mismatch = str(error)
        try:
            self.monitor = _monitor(self.monitored, layout, profile)
        except MyoexoError as error:
            self._mismatch = str(error)

    def _estimator_for(self, layout: EmgLayout) -> Estimator:
        if (profile := self.profile) is None:
            raise MyoexoError(NO_PROFILE)
        if problem := profile_problem(profile.channels, layout.channels):
            raise MyoexoError(problem)
        if profile.envelope.rectified != layout.is_envelope:
            kinds = ("raw EMG", "envelopes")
            raise MyoexoError(
                f"the profile is for {kinds[profile.envelope.rectified]}, "
                f"but the source gives {kinds[layout.is_envelope]}"
            )
        estimator = profile.estimator(layout.rate, self.anticipation)
        estimator.mvc = self._gains * profile.mvc
        self.lead = min(self.anticipation, profile.envelope.delay)
        return estimator


def _monitor(channels: tuple[str, ...], layout: EmgLayout, profile: Profile | None) -> SignalMonitor:
    if profile is None:
        return SignalMonitor(channels, layout.rate, layout.is_envelope)
    return SignalMonitor(
        channels,
        layout.rate,
        layout.is_envelope,
        profile.mvc,
        rest=profile.rest,
        filters=profile.envelope,
        mvc_measured=profile.mvc_measured,
    )
