"""The EMG-driven blocks of de Rugy's study: the feedback task in a closed loop, with vectors altered.

A subject who aims at θ as before gives its usual activity a(θ), so the cursor sets off along Σ P′ᵢ aᵢ(θ).
The activity a(θ) comes from a separate force-driven block.
"""

import math
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from myoexo.arrays import FloatArray
from myoexo.estimators.profile import Profile
from myoexo.exercises.centre_out.experiment import Experiment
from myoexo.exercises.centre_out.measures import direction_error, measure
from myoexo.exercises.centre_out.record import TrialRecord
from myoexo.exercises.centre_out.settings import FeedbackSettings
from myoexo.exercises.centre_out.storage import read_block
from myoexo.live.estimates.angles import Angles
from myoexo.live.estimates.outputs import OutputEstimation
from myoexo.live.settings import AngleSettings, EstimatesSettings
from myoexo.methods.common.training import training_set
from myoexo.methods.pulling_vectors.changes import Alteration
from myoexo.methods.pulling_vectors.model import PullingModel
from myoexo.methods.pulling_vectors.tuning import Tuning, tuning_curves
from myoexo.recordings.emg_table import EmgLayout, EmgTable
from myoexo.reports.page import COLOURS, Report, new_figure
from myoexo.sim.wrist.aiming import EMG_RATE, AimingSubject
from myoexo.studies.request import StudyRequest

KINDS = ("unaltered", "turned", "scaled", "removed")
LONGEST_TRIAL = 60.0  # s; a block that takes longer for each of its trials is stuck, and is ended


@dataclass(frozen=True)
class Reach:
    """Initial direction errors in degrees; NaN if the cursor never set off."""

    kind: str
    expected: float
    measured: float
    trial: TrialRecord


def run_blocks(
    subject: AimingSubject, profile: Profile, settings: FeedbackSettings
) -> list[list[TrialRecord]]:
    """The trials of each of `settings.blocks`, as the live graph's own objects save them."""
    estimates = EstimatesSettings()
    estimation = OutputEstimation(profile, estimates, Angles(profile, AngleSettings(), estimates.timeout))
    layout, sample = EmgLayout(subject.channels, EMG_RATE), 0

    def step() -> None:
        nonlocal sample
        cue = experiment.cue
        emg = subject.step(cue.target, cue.cursor)
        table = EmgTable(layout, emg, sample, time := (sample + len(emg)) / EMG_RATE)
        sample += len(emg)
        estimation.step(table, time)
        experiment.step(time)

    with tempfile.TemporaryDirectory() as folder:
        experiment = Experiment(estimation, profile, settings.changed(directory=folder), "simulated")
        subject.learn_axes(experiment.status.settings.outputs, experiment.status.settings.distance)
        for _ in settings.blocks:
            end = sample + LONGEST_TRIAL * settings.targets * settings.repetitions * EMG_RATE
            while estimation.problem and sample < end:
                step()
            experiment.start(0.0)
            while experiment.status.state == "running" and sample < end:
                step()
            experiment.end()
        experiment.writer.flush()
        return [read_block(block)[1] for block in sorted(Path(folder).glob("*/block-*"))]


def expected_error(tuning: Tuning, vectors: FloatArray, direction: float) -> float:
    """In radians, from the tuning curves' target that is nearest to `direction`."""
    nearest = np.argmin([abs(direction_error(force, direction)) for force in tuning.forces])
    return direction_error(tuning.activity[nearest] @ vectors, direction)


def subject_reaches(seed: int, targets: int, repeats: int) -> list[Reach]:
    """A block of each kind. Muscles, turns and factors are drawn from all that the tablet offers."""
    subject, rng = AimingSubject(seed), np.random.default_rng([seed, 1])
    profile = subject.calibrate(repeats)
    tuning = tuning_curves(training_set(profile, [subject.force_driven_block(repeats)]))
    turned, scaled, removed = rng.choice(subject.channels, 3).tolist()
    blocks = (
        Alteration(),
        Alteration(rotate={turned: rng.uniform(-180, 180)}),
        Alteration(scale={scaled: 10 ** rng.uniform(-1, 1)}),
        Alteration(remove=(removed,)),
    )
    settings = FeedbackSettings(targets=targets, repetitions=1, seed=seed % 2**31, blocks=blocks)
    reaches = []
    for kind, block, trials in zip(KINDS, blocks, run_blocks(subject, profile, settings), strict=True):
        vectors = _vectors(block.applied_to(profile))
        for trial in trials:
            error = measure(trial).initial_error
            expected = math.degrees(expected_error(tuning, vectors, trial.direction))
            reaches.append(Reach(kind, expected, math.nan if error is None else math.degrees(error), trial))
    return reaches


def _vectors(profile: Profile) -> FloatArray:
    model = profile.model
    muscles = model.muscles if isinstance(model, PullingModel) else {}
    return np.array([muscles[name].vector for name in profile.wiring.layout.inputs])


def add_to(report: Report, request: StudyRequest) -> None:
    subjects, targets, repeats = (1, 2, 1) if request.quick else (12, 16, 3)
    by_subject = []
    for index in range(subjects):
        by_subject.append(subject_reaches((request.seed + index) % 2**32, targets, repeats))
        request.progress(0.5 + 0.5 * len(by_subject) / subjects)
    reaches = [reach for each in by_subject for reach in each]
    report.heading("The cursor, with one vector altered")
    report.paragraph(
        f"Simulated data: {subjects} subject(s) steer the cursor once to each of {targets} targets in each "
        "block. They aim as before, correct what they see, and learn nothing. The error is taken "
        "0.15 s after the onset, and expected from the tuning curves of another force-driven block. "
        "Turns are drawn from ±180° and factors from 0.1 to 10. Errors are RMS."
    )
    header = ("Vector", "Trials", "Set off", "Held", "Direction error", "Less the expected one")
    report.table(header, (_row(kind, [each for each in reaches if each.kind == kind]) for kind in KINDS))
    report.figure(
        _figure(reaches, by_subject[0]),
        "Left: every trial. Others: the first subject's cursor, in shares of the targets' distance.",
    )


def _row(kind: str, reaches: list[Reach]) -> tuple[object, ...]:
    measured, expected = np.array([(each.measured, each.expected) for each in reaches]).T
    has_left = np.isfinite(measured)
    residuals = (measured - expected + 180) % 360 - 180
    sizes = [
        f"{np.sqrt(np.mean(each[has_left] ** 2)):.1f}°" if has_left.any() else ""
        for each in (measured, residuals)
    ]
    held = sum(each.trial.outcome == "acquired" for each in reaches)
    return kind, len(reaches), int(has_left.sum()), held, *sizes


def _figure(reaches: list[Reach], first: list[Reach]) -> Figure:
    figure, axes = new_figure(1, 3, height=3.6)
    errors, *paths = axes.flat
    errors.axline((0, 0), slope=1, color="grey", linewidth=0.8)
    for kind, colour in reversed(list(zip(KINDS, COLOURS, strict=False))):
        points = np.array([(each.expected, each.measured) for each in reaches if each.kind == kind])
        errors.plot(*points.T, ".", color=colour, markersize=4, label=kind)
    errors.set(xlabel="Expected direction error (°)", ylabel="Measured (°)", aspect="equal")
    errors.legend(frameon=False, fontsize="small")
    for axis, kind, colour in zip(paths, KINDS, COLOURS, strict=False):
        for trial in (each.trial for each in first if each.kind == kind):
            axis.plot(*np.transpose(trial.cursor), color=colour, linewidth=0.7)
            axis.plot(math.cos(trial.direction), math.sin(trial.direction), "o", color="black", markersize=3)
        axis.set(title=kind.capitalize(), xlabel="Flexion", ylabel="Ulnar deviation", aspect="equal")
        axis.set(xlim=(-1.6, 1.6), ylim=(-1.6, 1.6))
    return figure
