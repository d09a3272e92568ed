"""A new profile's scores and warnings, worked out once for the terminal, the tablet and the report."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from myoexo.calibration.baseline import angles_only_scores, fit_angles_only, objection
from myoexo.calibration.calibrate import uncalibrated
from myoexo.calibration.leads.swapped import swapped_leads
from myoexo.calibration.scores import Evaluation, evaluate
from myoexo.emg.levels import peak_level, resting_level
from myoexo.estimators.amplitude import rectify
from myoexo.estimators.profile import Profile
from myoexo.methods.common.known_weight import with_weight_fixed
from myoexo.methods.common.training import SAME_POSE, Samples, TrainingSet, training_set
from myoexo.methods.linear import linear_solutions, linear_system
from myoexo.recordings.recording import Recording

_SWAPPED = "look swapped"
_LIVE_RATIO = 2.0  # of a channel's peak to its resting level
_STRONGER_THAN_MVC = 1.1
_INDEPENDENT_SAMPLES = 2.0  # a second, since errors follow the slow efforts and not the sampling rate
_UNCERTAIN = 0.5  # standard error, as a share of the value


class Assessment:
    """Without `validation` recordings, the scores are those of the training data.

    Attributes:
        angles_only: The scores that the same rows give without EMG.
        warnings: What to look at before trusting the profile.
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
        if profile.angles_only is None:
            profile = profile.changed(angles_only=fit_angles_only(prepared, training))
        self.angles_only = angles_only_scores(profile, self.scored)
        self.warnings = _warnings(profile, prepared, mvc)
        # The motion method can score well with two leads swapped, by leaning on the others and on the pose.
        is_swapped = profile.method == "motion" and any(_SWAPPED in warning for warning in self.warnings)
        self.objection = objection(
            self.evaluation.scores,
            self.angles_only,
            is_held_out=self.is_held_out,
            has_swapped_leads=is_swapped,
        )

    @cached_property
    def baseline(self) -> Evaluation | None:
        """The uncalibrated model's scores, if there is anatomy."""
        return evaluate(uncalibrated(self.profile), self.scored) if self.profile.wiring.limb.muscles else None


def _warnings(profile: Profile, prepared: TrainingSet, mvc: Sequence[Recording]) -> list[str]:
    warnings = list(_channel_warnings(profile, prepared, mvc))
    if profile.wiring.limb.muscles:
        fitted = with_weight_fixed(prepared)
        samples = fitted.samples(rate=10.0, most=3000)
        if pair := swapped_leads(profile.model, fitted, samples):
            warnings.append(
                f"{' and '.join(pair)} {_SWAPPED}: exchanging them fits far better; "
                "check the leads and the torque's sign"
            )
        warnings += (_left_to_anatomy if profile.method == "motion" else _unidentifiable)(fitted, samples)
        if profile.method == "motion" and _is_one_of_many_poses(profile, samples):
            warnings.append(
                "in one held pose, a motion profile's own error there passes for a change of gain, and "
                "can spoil it elsewhere; record the efforts while moving through the range"
            )
    return warnings + [
        f"{each.output}: {each.name} sits on its bound ({each.value:.4g}), so the data would take it further"
        for each in profile.parameters
        if each.on_bound and each.name.endswith(("strength", "mass scale", "electrode gain"))
    ]


def _is_one_of_many_poses(profile: Profile, samples: Samples) -> bool:
    """Whether a quick recalibration stayed in one pose of a wider region."""
    is_wide = any(high - low > 2 * SAME_POSE for low, high in profile.region.values())
    return is_wide and bool(np.ptp(samples.angles, axis=0).max() < SAME_POSE)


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
        yield f"the fit leaves out {spikes} brief spike(s) in the EMG; if they are many, check the cables"


def _unidentifiable(training: TrainingSet, samples: Samples) -> list[str]:
    return [
        f"{output}: {label} is unidentifiable; more poses or directions would help"
        for output, labels in _uncertain_parameters(training, samples)
        for label in labels
    ]


def _left_to_anatomy(training: TrainingSet, samples: Samples) -> Iterator[str]:
    """Of the linear model's parameters, the motion method shares only the strengths."""
    for output, labels in _uncertain_parameters(training, samples):
        if names := [label.removesuffix(" strength") for label in labels if label.endswith(" strength")]:
            yield (
                f"{output}: the data say little of the strength of {', '.join(names)}; "
                "efforts in more directions would help"
            )


def _uncertain_parameters(training: TrainingSet, samples: Samples) -> Iterator[tuple[str, list[str]]]:
    """Each output, and those of the linear model's parameters that the data leave open."""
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
        labels = np.array(problem.labels("strength") + problem.posture_names)
        yield problem.output, labels[judged & (errors > _UNCERTAIN)].tolist()
