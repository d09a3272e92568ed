"""Whether the EMG leads are on the muscles that a profile expects, from a few pushes on the handle.

Each suspected fault is undone in the EMG: two leads are swapped back, or one is rescaled. Its misfit is

    min over δ of   mean over outputs of var(measured − predicted − Σ δᵢ·sᵢ) / var(measured)  +  λ·Σ δᵢ²

where sᵢ is the prediction's change for a relative change in lead i's gain. δ allows for the modest changes
that a new pose or a tired muscle brings. A fault is named if undoing it fits clearly better than the EMG as
it came. Variances ignore a constant load, such as a payload or a sensor's zero.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.calibration.leads.verdict import (
    MISMATCH,
    TOO_HIGH,
    TOO_LITTLE,
    TOO_STRAIGHT,
    Finding,
    LeadVerdict,
)
from myoexo.emg.envelope import normalise
from myoexo.emg.levels import block_means
from myoexo.emg.quality import assess
from myoexo.errors import MyoexoError
from myoexo.estimators.profile import Profile
from myoexo.methods.common.training import training_set
from myoexo.recordings.recording import Recording
from myoexo.robot.description import LIMB_JOINTS

# These were chosen on the simulated wearers of seeds 0 to 9; docs/evidence/protocol.md reports on others.
LEAST_PUSH = 1.5  # N·m of standard deviation at each joint
NOISE_FLOOR = 0.05  # of the MVC, above the calibrated rest
NOISE_FLOOR_WITHOUT_MVC = 0.25  # of the peak in calibration, which stands in for it and is far lower
STEADY = 1.25  # a lead's highest level over its lowest; even an idle muscle hears its neighbours
ABOVE_REST = 1.5
GAIN_COST = 0.15  # λ
# A false alarm mostly calls the triceps or the rear deltoid strong, with a motion profile. A stricter rule
# would leave half of the truly high gains unnamed.
CLEARLY_BETTER = 0.6  # a ratio of misfits
NO_WORSE = 1.1  # the same
WORST_MISFIT = 0.3
RAISED = 1.2  # rad at the shoulder; above it a profile's own error can look like a wrong lead
STRAIGHT = 0.44  # rad at the elbow; below it the cuffs take much of a push, which looks like too much gain
CLEARLY_BETTER_IN_POOR_POSE = 0.35

_SUSPECTED_GAINS = (1 / 6, 1 / 3.5, 3.5, 6.0)
_GAIN_STEP = 0.2
_MODEL_RATE = 50.0  # Hz
_AVERAGING = 0.25  # s; a wrong lead lasts, unlike the EMG's own noise


class _Suspicion(NamedTuple):
    """Two leads are swapped, or one has `gain` times its calibrated amplitude."""

    leads: tuple[int, ...]
    gain: float = 1.0

    @property
    def finding(self) -> Finding:
        return "swapped" if len(self.leads) == 2 else "strong" if self.gain > 1 else "weak"

    def undone(self, amplitude: FloatArray) -> FloatArray:
        mended = amplitude.copy()
        mended[:, self.leads] = amplitude[:, self.leads[::-1]] / self.gain
        return mended


def _suspicions(count: int) -> Iterator[_Suspicion]:
    yield from map(_Suspicion, combinations(range(count), 2))
    yield from (_Suspicion((lead,), gain) for lead in range(count) for gain in _SUSPECTED_GAINS)


class _Pushes:
    """The recording as the profile sees it.

    Attributes:
        floors, peaks, rests: Each lead's lowest, highest and calibrated resting level, as shares of its MVC.
        most_noise: How far above its rest a sound lead's floor may be.
    """

    def __init__(self, profile: Profile, recording: Recording, start: float) -> None:
        seen = training_set(profile, [recording])
        if len(seen.stretches) != 1:
            raise MyoexoError("the EMG has a gap")
        stretch = seen.stretches[0]
        stride = max(1, round(stretch.amplitude.rate / _MODEL_RATE))
        self._profile, self._mvc, self._rate = profile, seen.mvc, stretch.amplitude.rate / stride
        self._amplitude, self._angles = seen.smoothed(stretch)[::stride], stretch.angles[::stride]
        self._first, self._block = round(start * self._rate), max(1, round(_AVERAGING * self._rate))
        levels = block_means(self._amplitude, 2 * self._block) / seen.mvc
        self.floors, self.peaks = levels.min(axis=0), levels.max(axis=0)
        self.rests = profile.rest / seen.mvc
        self.most_noise = NOISE_FLOOR if profile.mvc_measured else NOISE_FLOOR_WITHOUT_MVC
        measured = self._changes(stretch.targets[::stride])
        self._scale = np.linalg.norm(measured, axis=0) * np.sqrt(len(profile.outputs))
        self._measured = (measured / self._scale).ravel()
        predicted = self._predicted(self._amplitude)
        self._slopes = np.column_stack(
            [self._slope(self._amplitude, predicted, lead) for lead in range(len(seen.mvc))]
        )

    def misfit(self, suspicion: _Suspicion) -> float:
        amplitude = suspicion.undone(self._amplitude)
        predicted, slopes = self._predicted(amplitude), self._slopes.copy()
        for lead in suspicion.leads:
            slopes[:, lead] = self._slope(amplitude, predicted, lead)
        error = self._measured - predicted
        changes = np.linalg.solve(slopes.T @ slopes + GAIN_COST * np.eye(slopes.shape[1]), slopes.T @ error)
        return float(error @ (error - slopes @ changes))

    def _slope(self, amplitude: FloatArray, predicted: FloatArray, lead: int) -> FloatArray:
        louder = amplitude.copy()
        louder[:, lead] *= 1 + _GAIN_STEP
        return (self._predicted(louder) - predicted) / _GAIN_STEP

    def _predicted(self, amplitude: FloatArray) -> FloatArray:
        wiring = self._profile.wiring
        function = self._profile.model.function(wiring.layout, self._rate)  # afresh: it may have memory
        muscle, weight = function(normalise(amplitude, self._mvc) @ wiring.mixing(), self._angles)
        return (self._changes(muscle - weight) / self._scale).ravel()

    def _changes(self, outputs: FloatArray) -> FloatArray:
        means = block_means(outputs[self._first :], self._block)
        return means - means.mean(axis=0)


def unmeasured_outputs(profile: Profile, joints: Sequence[str] = LIMB_JOINTS) -> list[str]:
    """What the profile predicts, but the handle of a robot that drives these joints cannot confirm."""
    measured = ("force_x", "force_z", *(f"torque_{joint}" for joint in joints))
    return [output for output in profile.outputs if output not in measured]


def check_leads(profile: Profile, recording: Recording, start: float = 0.0) -> LeadVerdict:
    """Judge a recording in one pose, with angles and the driven joints' torques. Pushes begin at `start` s.

    What comes before shows only the noise: a limp arm rests on the cuffs, where the handle cannot feel it.
    """
    channels = profile.channels
    if recording.is_envelope != profile.envelope.rectified:
        raise MyoexoError("of the profile and the EMG source, one has envelopes and the other raw EMG")
    qualities = assess(recording.signals("emg", channels), recording.rate, recording.is_envelope)
    if bad := {name: each for name, each in zip(channels, qualities, strict=True) if not each.usable}:
        return LeadVerdict.of_unusable(bad)
    joints = [joint for joint in LIMB_JOINTS if f"torque_{joint}" in recording.columns] or LIMB_JOINTS
    torques = recording.signals("torque", joints)[recording.time >= recording.time[0] + start]
    shoulder, elbow = np.median(recording.signals("angle", LIMB_JOINTS), axis=0)
    poor_pose = (
        TOO_STRAIGHT if elbow < STRAIGHT and len(joints) > 1 else TOO_HIGH if shoulder > RAISED else None
    )
    if not (len(torques) and torques.std(axis=0).min() >= LEAST_PUSH):
        return TOO_STRAIGHT if poor_pose is TOO_STRAIGHT else TOO_LITTLE
    return _judge(_Pushes(profile, recording, start), channels, poor_pose)


def _judge(pushes: _Pushes, channels: Sequence[str], poor_pose: LeadVerdict | None) -> LeadVerdict:
    """`poor_pose` is the verdict on a mismatch that the pose may have caused."""

    def names(leads: Iterable[int]) -> list[str]:
        return [channels[lead] for lead in sorted(leads)]

    floors, rests = pushes.floors, pushes.rests
    if len(deaf := np.flatnonzero((pushes.peaks < STEADY * floors) & (floors > ABOVE_REST * rests))):
        return LeadVerdict.of_fault("steady", names(deaf))
    as_it_came = pushes.misfit(_Suspicion(()))
    misfits = {suspicion: pushes.misfit(suspicion) for suspicion in _suspicions(len(channels))}
    if not np.isfinite([as_it_came, *misfits.values()]).all():
        raise MyoexoError("the profile's prediction is not finite")
    best = min(misfits, key=misfits.__getitem__)
    margin = CLEARLY_BETTER_IN_POOR_POSE if poor_pose else CLEARLY_BETTER
    explains = misfits[best] < min(margin * as_it_came, WORST_MISFIT)
    if poor_pose is TOO_STRAIGHT and best.finding == "strong":
        explains = False
    # Too much gain, or a louder neighbour's signal, raises a lead's floor as well.
    excused = best.leads if explains and best.finding != "weak" else ()
    if noisy := set(np.flatnonzero(floors - rests > pushes.most_noise).tolist()) - set(excused):
        return LeadVerdict.of_fault("noisy", names(noisy))
    if explains:
        return LeadVerdict.of_fault(best.finding, names(best.leads))
    if as_it_came <= WORST_MISFIT and misfits[best] >= CLEARLY_BETTER * as_it_came:
        possible = [each for each, misfit in misfits.items() if misfit < NO_WORSE * as_it_came]
        return LeadVerdict.of_pass(names({lead for each in possible for lead in each.leads}))
    return poor_pose or MISMATCH
