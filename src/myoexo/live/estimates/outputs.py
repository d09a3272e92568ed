"""From EMG blocks and angles to all of a profile's outputs, or to the reason why there are none."""

import math

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError
from myoexo.estimators.profile import Profile
from myoexo.live.estimates.angles import Angles
from myoexo.live.profile_stream import ProfileStream, refuse_zero_lag
from myoexo.live.settings import EstimatesSettings
from myoexo.recordings.channels.units import SI_UNITS
from myoexo.recordings.emg_table import EmgTable

# s; a model that remembers takes the leap to a returning angle for a movement
SETTLING = 0.5


def unit_of(output: str) -> str:
    """Empty where the column's name does not tell."""
    return SI_UNITS.get(output.partition("_")[0], "")


class OutputEstimation(ProfileStream):
    """`values` are NaN exactly while there is a `problem`: a doubtful input must never read as a number."""

    def __init__(self, profile: Profile, settings: EstimatesSettings, angles: Angles) -> None:
        super().__init__(settings.anticipation)
        self._timeout, self._angles = settings.timeout, angles
        self._unknown = self.values = np.full(len(profile.outputs), np.nan)
        self._posture: FloatArray | None = None
        self._heard = self._settled = -math.inf
        self.set_profile(profile)
        self.problem = "no EMG has arrived"

    def set_profile(self, profile: Profile | None) -> None:
        """The new one must have the same angles and outputs."""
        if profile is None:
            raise MyoexoError("without a robot there must be a profile")
        refuse_zero_lag(profile)
        if (old := self.profile) and (profile.joints, profile.outputs) != (old.joints, old.outputs):
            raise MyoexoError(
                f"the running graph gives {_described(old)}, and this profile {_described(profile)}; "
                "start the graph anew with it"
            )
        super().set_profile(profile)
        self.values = self._unknown

    @property
    def excitation(self) -> FloatArray:
        return self.estimator.excitation if self.estimator else np.empty(0)

    def step(self, table: EmgTable, time: float) -> None:
        """`time` is when the block arrived, on the clock by which the angles were heard."""
        if not len(table.samples):
            return
        self._heard = time
        samples = self._admit(table)
        if not (self.estimator and self.monitor):
            self.refuse(self._mismatch)
            return
        if angle_problem := self._angles.problem(time):
            self._settled = time + SETTLING
        values = self.estimator.step(samples, self._postures(len(samples), is_known=not angle_problem))
        if problem := self._signal_problem or angle_problem:
            self.refuse(problem)
        elif time < self._settled:
            self.refuse("the angles have only just come")
        elif not np.isfinite(values).all():
            self.refuse("the estimate is not finite")
        else:
            self.problem, self.values = "", values

    def check_silence(self, time: float) -> bool:
        """True while no EMG arrives."""
        is_silent = not 0 <= time - self._heard <= self._timeout
        if is_silent:
            self.refuse("no EMG arrives")
        return is_silent

    def refuse(self, problem: str) -> None:
        self.problem, self.values = problem, self._unknown

    def _postures(self, samples: int, *, is_known: bool) -> FloatArray:
        """A ramp to the newest angles: a dynamic muscle would take a step in each block for a jerk.

        Without angles the filters run on in the last known posture.
        """
        before = self._posture
        if is_known:
            self._posture = self._angles.values
        if self._posture is None:
            return np.zeros(len(self._angles.inputs))
        if before is None or not len(before):
            return self._posture
        return self._posture + np.arange(1 - samples, 1)[:, None] / samples * (self._posture - before)


def _described(profile: Profile) -> str:
    return f"{', '.join(profile.outputs)} from {' and '.join(('EMG', *profile.joints))}"
