"""Training every method under one condition and scoring it under others."""

import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.calibration.metrics import adjusted_r2, nrmse
from myoexo.emg.envelope import EnvelopeSettings
from myoexo.estimators.profile import Profile
from myoexo.methods.registry import load_fit
from myoexo.muscles.limb import load_limb
from myoexo.progress import Progress
from myoexo.recordings.recording import Recording

_PAPER_FILTERS = EnvelopeSettings(high_pass=30.0, low_pass=6.0, zero_lag=True)


@dataclass(frozen=True)
class Outcome:
    adjusted_r2: float
    nrmse: float
    fit_time: float


# By condition, then by method.
Outcomes = dict[str, dict[str, Outcome]]


@dataclass(frozen=True)
class Training:
    """What is trained on, and the recording that scores it under each condition."""

    recording: Recording
    channels: Sequence[str]
    tests: Mapping[str, Recording]


def first_share(recording: Recording, share: float) -> Recording:
    return recording.rows(slice(round(share * len(recording))))


def fit(recording: Recording, channels: Sequence[str], options: CalibrationOptions) -> Profile:
    kept = [*(f"emg_{channel}" for channel in channels), *options.targets]
    limb = load_limb(options.model).changed(all_muscles_required=False, envelope=_PAPER_FILTERS)
    return calibrate(
        [replace(recording, columns={name: recording.columns[name] for name in kept})], options, limb=limb
    )


def best_pair(
    recording: Recording, pairs: Iterable[Sequence[str]], options: CalibrationOptions
) -> Sequence[str]:
    """The pair that `ols` fits best. The paper chose on its test data; this sees only the training data."""
    return min(
        pairs, key=lambda pair: _score(fit(recording, pair, options.changed(method="ols")), recording)[1]
    )


def train_and_score(
    trainings: Sequence[Training], methods: Sequence[str], options: CalibrationOptions, progress: Progress
) -> Outcomes:
    outcomes: Outcomes = {condition: {} for training in trainings for condition in training.tests}
    for index, training in enumerate(trainings):
        for done, method in enumerate(methods, 1):
            load_fit(method)  # so that importing its libraries is not timed
            started = time.process_time()
            profile = fit(training.recording, training.channels, options.changed(method=method))
            seconds = time.process_time() - started
            for condition, test in training.tests.items():
                outcomes[condition][method] = Outcome(*_score(profile, test), seconds)
            progress((index + done / len(methods)) / len(trainings))
    return outcomes


def _score(profile: Profile, recording: Recording) -> tuple[float, float]:
    measured, predicted = recording.table(profile.outputs)[:, 0], profile.predict(recording)[:, 0]
    return adjusted_r2(measured, predicted, len(profile.channels)), nrmse(measured, predicted)
