"""The experiments of Ziai and Menon 2011, on a simulated wrist and on real grip recordings."""

import math
import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from textwrap import fill

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.calibration.metrics import adjusted_r2, nrmse
from myoexo.emg.envelope import EnvelopeSettings
from myoexo.errors import MyoexoError
from myoexo.estimators.profile import Profile
from myoexo.methods.registry import load_fit
from myoexo.muscles.limb import load_limb
from myoexo.progress import Progress, part_of
from myoexo.recordings.reading import read_recordings
from myoexo.recordings.recording import Recording
from myoexo.reports.page import COLOURS, Report, new_figure
from myoexo.sim.wrist.electrodes import ForearmElectrodes
from myoexo.sim.wrist.protocols import flexions
from myoexo.sim.wrist.subject import PRIME_MOVERS, TORQUES, WristSubject
from myoexo.studies.request import StudyRequest

_PAPER_FILTERS = EnvelopeSettings(high_pass=30.0, low_pass=6.0, zero_lag=True)
_WRIST_EIGHT = (*PRIME_MOVERS, "edc", "pl", "fds")
_WRIST_PAIRS = list(product(("fcr", "fcu"), ("ecrl", "ecrb", "ecu")))
# The armband has one channel for both radial extensors, so the finger extensor makes up the five.
_GRIP_FIVE = ("ecr", "ed", "ecu", "fcr", "fcu")
_GRIP_PAIRS = list(product(("fcr", "fcu"), ("ecr", "ecu")))
_GRIP_TARGET = "force_grip_au"
_METHODS = ("pbm", "ols", "lasso", "svr", "ann", "lwpr")
_QUICK_METHODS = ("ols", "lasso")
_SUBJECTS = 3
_EVERY_NTH_RECORDING = 4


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


def _wrist_experiment(seed: int, methods: Sequence[str], progress: Progress) -> Outcomes:
    """Channels, training size, time, electrodes and posture, for one simulated subject."""
    subject = WristSubject(seed)
    electrodes = ForearmElectrodes.attach(_WRIST_EIGHT, subject.rng)
    session, repetition = flexions(subject, electrodes), flexions(subject, electrodes)
    changes = {
        "an hour later": flexions(subject, electrodes.an_hour_later(subject.rng)),
        "new electrodes": flexions(subject, ForearmElectrodes.attach(_WRIST_EIGHT, subject.rng)),
        "forearm supinated": flexions(subject, electrodes.turned(math.pi)),
    }
    options = CalibrationOptions(model="wrist", targets=TORQUES[:1], seed=seed, mains="none")
    most = first_share(session, 0.9)
    trainings = [
        Training(most, best_pair(most, _WRIST_PAIRS, options), {"2 channels": repetition}),
        Training(most, PRIME_MOVERS, {"5 channels": repetition}),
        Training(first_share(session, 0.25), _WRIST_EIGHT, {"8 channels, 25% trained on": repetition}),
        Training(most, _WRIST_EIGHT, {"8 channels, 90% trained on": repetition, **changes}),
    ]
    return train_and_score(trainings, methods, options, progress)


def _grip_experiment(recording: Recording, methods: Sequence[str], seed: int, progress: Progress) -> Outcomes:
    """Channels and training size. The last third is held out: here the paper's last tenth is often rest."""
    recording.table([*(f"emg_{channel}" for channel in _GRIP_FIVE), _GRIP_TARGET])  # names any missing column
    options = CalibrationOptions(model="generic", targets=(_GRIP_TARGET,), seed=seed, mains="none")
    most, eight = first_share(recording, 2 / 3), recording.names("emg")
    held_out = recording.rows(slice(len(most), None))
    trainings = [
        Training(most, best_pair(most, _GRIP_PAIRS, options), {"2 channels": held_out}),
        Training(most, _GRIP_FIVE, {"5 channels": held_out}),
        Training(first_share(recording, 0.25), eight, {"8 channels, 25% trained on": held_out}),
        Training(most, eight, {"8 channels, 67% trained on": held_out}),
    ]
    return train_and_score(trainings, methods, options, progress)


def _add_results(report: Report, outcomes: Sequence[Outcomes], subject: str) -> None:
    conditions = list(outcomes[0])
    methods = list(outcomes[0][conditions[0]])

    def gather(measure: str) -> FloatArray:
        """(subjects, conditions, methods)."""
        return np.array(
            [
                [[getattr(cell, measure) for cell in row.values()] for row in each.values()]
                for each in outcomes
            ]
        )

    for title, measure, style in (("Adjusted R²", "adjusted_r2", ".3f"), ("NRMSE", "nrmse", ".1%")):
        rows = zip(conditions, np.median(gather(measure), axis=0), strict=True)
        report.table(
            (title, *methods), ([name, *(format(cell, style) for cell in row)] for name, row in rows)
        )
    slowest = gather("fit_time").max(axis=(0, 1))
    report.table(("CPU time", *methods), [["slowest fit (s)", *(f"{cell:.2f}" for cell in slowest)]])

    scores = np.maximum(gather("adjusted_r2"), 0.0)
    figure, axes = new_figure(height=3.6)
    axis, width = axes[0, 0], 0.8 / len(methods)
    for index, method in enumerate(methods):
        places = np.arange(len(conditions)) + (index + 0.5) * width - 0.4
        colour = COLOURS[len(methods) - 1 - index]  # the same with and without pbm, which comes first
        axis.bar(places, np.median(scores[..., index], axis=0), width, label=method, color=colour)
        axis.plot(places, scores[..., index].T, ".", color="black", markersize=3)
    axis.set_xticks(range(len(conditions)), [fill(name, 14) for name in conditions])
    axis.set(ylabel="Adjusted R²", ylim=(0, 1))
    figure.legend(loc="outside upper center", ncols=len(methods), frameon=False)
    report.figure(
        figure,
        f"Held-out scores, {subject}: medians, and a dot for each subject. Below zero is drawn as zero.",
    )


def run(request: StudyRequest) -> Report:
    methods, subjects = (_QUICK_METHODS, 1) if request.quick else (_METHODS, _SUBJECTS)
    paths = sorted((request.data / "grip-myo").glob("*.csv*")) if request.data else []
    if request.data and not paths:
        raise MyoexoError(f"{request.data} has no recordings in grip-myo/; name the folder that holds it")
    recordings = (
        read_recordings(paths[:1] if request.quick else paths[::_EVERY_NTH_RECORDING]) if paths else []
    )
    parts = subjects + len(recordings)

    report = Report("Ziai and Menon: six estimators compared")
    report.heading("Simulated wrist")
    report.paragraph(
        f"Simulated data: the median over {subjects} subject(s), each scored on a repetition that was not "
        "trained on, with zero-lag smoothing. The cost of time, new electrodes and posture follows from what "
        "the simulation assumes about them."
    )
    simulated = [
        _wrist_experiment((request.seed + index) % 2**32, methods, part_of(request.progress, index, parts))
        for index in range(subjects)
    ]
    _add_results(report, simulated, "simulated wrist")

    report.heading("Real grip")
    if not recordings:
        report.paragraph("Left out: --data names the folder that holds grip-myo.")
        return report
    report.paragraph(
        f"Real data (B. Dutra): the median over {', '.join(each.name for each in recordings)}, each scored "
        "on its last third, with zero-lag smoothing. pbm is left out: no limb has a moment arm for grip."
    )
    regressions = [method for method in methods if method != "pbm"]
    real = [
        _grip_experiment(
            each, regressions, request.seed % 2**32, part_of(request.progress, subjects + index, parts)
        )
        for index, each in enumerate(recordings)
    ]
    _add_results(report, real, "real grip")
    return report
