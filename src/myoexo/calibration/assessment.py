"""A new profile's scores and warnings, worked out once for the terminal, the tablet and the report."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations

import numpy as np

from myoexo.calibration.baseline import angles_only_scores, fit_angles_only, objection
from myoexo.calibration.calibrate import uncalibrated
from myoexo.calibration.scores import Evaluation, evaluate
from myoexo.emg.levels import peak_level, resting_level
from myoexo.estimators.amplitude import rectify
from myoexo.estimators.profile import Profile
from myoexo.methods.common.training import Samples, TrainingSet, training_set
from myoexo.methods.linear import linear_solutions, linear_system
from myoexo.recordings.recording import Recording

_LIVE_RATIO = 2.0  # of a channel's peak to its resting level
_STRONGER_THAN_MVC = 1.1
_SWAP_GAIN = 0.75  # a swap is suspected if undoing it leaves under this share of the error
_INDEPENDENT_SAMPLES = 2.0  # a second, since errors follow the slow efforts and not the sampling rate
_UNCERTAIN = 0.5  # standard error, as a share of the value


class Assessment:
    """Without `validation` recordings, the scores are those of the training data.

    Attributes:
        angles_only: The scores that the same rows give without EMG.
        objection: Why the profile must not drive a robot without the override; empty if it may.
    """

    def __init__(
        self,
        profile: Profile,
        training: Sequence[Recording],
        validation: Sequence[Recording] = (),
        mvc: Sequence[Recording] = (),
    ) -> None:
        self.profile, self.training = profile, training
        self.is_held_out = bool(validation)
        self.scored = validation or training
        self.evaluation = evaluate(profile, self.scored)
        prepared = training_set(profile, training)
        self.angles_only = angles_only_scores(profile, fit_angles_only(prepared, training), self.scored)
        self.objection = objection(self.evaluation.scores, self.angles_only, is_held_out=self.is_held_out)
        self.warnings = _warnings(profile, prepared, mvc)

    @cached_property
    def baseline(self) -> Evaluation | None:
        """The uncalibrated model's scores, if there is anatomy."""
        return evaluate(uncalibrated(self.profile), self.scored) if self.profile.wiring.limb.muscles else None


def check_profile(
    profile: Profile, training: Sequence[Recording], mvc: Sequence[Recording] = ()
) -> list[str]:
    """What to look at before trusting `profile`, given the recordings that it was fitted to."""
    return _warnings(profile, training_set(profile, training), mvc)


def _warnings(profile: Profile, prepared: TrainingSet, mvc: Sequence[Recording]) -> list[str]:
    warnings = list(_channel_warnings(profile, prepared, mvc))
    if profile.wiring.limb.muscles:
        samples = prepared.samples(rate=10.0, most=3000)
        warnings += _swapped(prepared, samples)
        warnings += _unidentifiable(prepared, samples)
    return warnings + [
        f"{each.output}: {each.name} sits on its bound ({each.value:.4g}), so the data would take it further"
        for each in profile.parameters
        if each.on_bound and each.name.endswith(("strength", "mass scale", "electrode gain"))
    ]


def _channel_warnings(profile: Profile, training: TrainingSet, mvc: Sequence[Recording]) -> Iterator[str]:
    trials = [stretch.amplitude for stretch in training.stretches]
    maximal = [each for recording in mvc for each in rectify(recording, profile.channels, profile.envelope)]
    levels = [each.levels for each in (*trials, *maximal)]
    peak, rest = peak_level(levels), resting_level(levels)
    in_trials = peak_level(levels[: len(trials)])
    in_mvc = peak_level(levels[len(trials) :]) if maximal else training.mvc
    for index, channel in enumerate(profile.channels):
        if peak[index] <= _LIVE_RATIO * rest[index] or in_trials[index] <= 1e-6 * training.mvc[index]:
            yield f"{channel} looks dead: it never rises above its resting level; check the electrode"
        elif profile.mvc_measured and in_trials[index] > _STRONGER_THAN_MVC * in_mvc[index]:
            yield f"the MVC of {channel} is weaker than its effort in the trials; record the MVC again"
    if spikes := sum(each.spikes for each in (*trials, *maximal)):
        yield f"{spikes} brief spikes in the EMG were left out of the fit; if they are many, check the cables"


def _unexplained(training: TrainingSet, samples: Samples) -> float:
    return sum(
        np.mean((problem.predict(params, samples.excitation) - target) ** 2) / np.var(target)
        for (problem, params, _), target in zip(
            linear_solutions(training, samples), samples.targets.T, strict=True
        )
    )


def _swapped(training: TrainingSet, samples: Samples) -> list[str]:
    inputs, errors = training.layout.inputs, {}
    for first, second in combinations(range(len(inputs)), 2):
        excitation = samples.excitation.copy()
        excitation[:, [first, second]] = excitation[:, [second, first]]
        swapped = Samples(excitation, samples.angles, samples.targets, samples.trial)
        errors[inputs[first], inputs[second]] = _unexplained(training, swapped)
    if not errors or min(errors.values()) > _SWAP_GAIN * _unexplained(training, samples):
        return []
    names = " and ".join(sorted(errors, key=errors.__getitem__)[0])
    return [f"{names} look swapped: exchanging them fits far better; check the leads and the torque's sign"]


def _unidentifiable(training: TrainingSet, samples: Samples) -> Iterator[str]:
    for (problem, params, bounds), target in zip(
        linear_solutions(training, samples), samples.targets.T, strict=True
    ):
        design, _ = linear_system(problem, samples.excitation, target)
        size = np.maximum(np.abs(bounds.pack(params)), bounds.pack(problem.defaults))
        # An offset or a stiffness has no natural size to compare its error with.
        judged = bounds.pack(problem.defaults) > 0
        scaled = design * np.where(judged, size, 1.0)[:, None]
        noise = np.mean((problem.predict(params, samples.excitation) - target) ** 2) + 1e-6 * np.var(target)
        information = scaled @ scaled.T / len(target) * _INDEPENDENT_SAMPLES * training.duration / noise
        errors = np.sqrt(np.diag(np.linalg.inv(information + 1e-6 * np.eye(len(size)))))
        for label in np.array(problem.labels("strength") + problem.posture_names)[
            judged & (errors > _UNCERTAIN)
        ]:
            yield f"{problem.output}: {label} is unidentifiable; more poses or directions would help"
