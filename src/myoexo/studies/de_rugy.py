"""The experiments of de Rugy, Loeb and Carroll 2012, on simulated subjects."""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from myoexo.arrays import FloatArray
from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.calibration.metrics import multivariate_r2
from myoexo.estimators.profile import Profile
from myoexo.methods.common.training import training_set
from myoexo.methods.pulling_vectors.fit import pulling_model
from myoexo.methods.pulling_vectors.model import PullingModel
from myoexo.methods.pulling_vectors.tuning import Tuning, tuning_curves
from myoexo.recordings.recording import Recording
from myoexo.reports.page import COLOURS, Report, new_figure
from myoexo.sim.wrist.electrodes import ForearmElectrodes
from myoexo.sim.wrist.protocols import maximal_efforts, reaches
from myoexo.sim.wrist.subject import PRIME_MOVERS, TORQUES, WristSubject, anatomical_vectors
from myoexo.studies import altered_vectors
from myoexo.studies.request import StudyRequest

PAPER_R2 = {
    "all five muscles": 0.92,
    "one muscle missing": 0.67,
    "two muscles missing": 0.23,
    "constrained by anatomy": 0.08,
    "wrong posture, in the hand's axes": 0.10,
    "wrong posture, in the room's axes": 0.10,
}
_TURN = np.radians(160.0)  # from 80° of pronation to 80° of supination


@dataclass(frozen=True)
class SubjectResult:
    r2: dict[str, float]
    held_out: Tuning
    free: PullingModel
    constrained: PullingModel


def experiment(seed: int, repeats: int, rate: int) -> SubjectResult:
    subject = WristSubject(seed)
    electrodes = ForearmElectrodes.attach(PRIME_MOVERS, subject.rng)
    first, second = (reaches(subject, electrodes, repeats, rate) for _ in range(2))
    turned = reaches(subject, electrodes.turned(_TURN), repeats, rate)
    options = CalibrationOptions(model="wrist", method="pulling-vectors", seed=seed)
    profile = calibrate([first], options, mvc=[maximal_efforts(subject, electrodes, rate)])
    tuning = tuning_curves(training_set(profile, [first]))
    free = pulling_model(tuning, PRIME_MOVERS, options.seed)
    constrained = constrain_to_anatomy(free, tuning)

    def without(missing: int) -> float:
        subsets = combinations(range(len(PRIME_MOVERS)), len(PRIME_MOVERS) - missing)
        models = [_of_muscles(tuning, list(kept), options.seed) for kept in subsets]
        return float(np.mean([_r2(profile.changed(model=model), second) for model in models]))

    in_the_room = np.array([[np.cos(_TURN), np.sin(_TURN)], [-np.sin(_TURN), np.cos(_TURN)]])
    scores = (
        _r2(profile, second),
        without(1),
        without(2),
        _r2(profile.changed(model=constrained), second),
        _r2(profile, turned),
        multivariate_r2(turned.table(TORQUES) @ in_the_room, profile.predict(turned)),
    )
    held_out = tuning_curves(training_set(profile, [second]))
    return SubjectResult(dict(zip(PAPER_R2, scores, strict=True)), held_out, free, constrained)


def constrain_to_anatomy(model: PullingModel, tuning: Tuning) -> PullingModel:
    """The anatomy fixes the vectors' directions and relative lengths; only their common size is fitted."""
    anatomy = anatomical_vectors()
    reached: FloatArray = tuning.activity @ np.array([anatomy[name] for name in model.muscles])
    size = np.sum(reached * tuning.forces) / np.sum(reached**2)
    muscles = {
        name: each.changed(vector=(size * anatomy[name]).tolist()) for name, each in model.muscles.items()
    }
    return model.changed(muscles=muscles)


def _of_muscles(tuning: Tuning, kept: list[int], seed: int) -> PullingModel:
    fewer = replace(tuning, activity=tuning.activity[:, kept], rest=tuning.rest[kept])
    return pulling_model(fewer, tuple(PRIME_MOVERS[index] for index in kept), seed)


def _r2(profile: Profile, recording: Recording) -> float:
    return multivariate_r2(recording.table(TORQUES), profile.predict(recording))


def tuning_figure(result: SubjectResult) -> Figure:
    muscles, tuning = list(result.free.muscles), result.held_out
    figure, axes = new_figure(1, len(muscles), height=2.4, subplot_kw={"projection": "polar"})
    loop = _loop(tuning.forces)
    for index, (axis, muscle) in enumerate(zip(axes.flat, muscles, strict=True)):
        axis.fill(
            _polar(tuning.forces)[0][loop], tuning.activity[loop, index], color=COLOURS[index], alpha=0.6
        )
        axis.set(title=muscle, ylim=(0, 1.05 * tuning.activity.max()), xticklabels=[])
        axis.yaxis.set_major_locator(MaxNLocator(3))
        axis.tick_params(labelsize=7)
    figure.supxlabel("Mean rectified EMG in the hold, as a share of its maximum", fontsize=10)
    return figure


def vectors_figure(result: SubjectResult) -> Figure:
    figure, axes = new_figure(1, 3, height=3.9, subplot_kw={"projection": "polar"})
    tuning, reach_axis = result.held_out, axes[0, 2]
    loop = _loop(tuning.forces)
    reach_axis.plot(*_polar(tuning.forces[loop]), "o", color="black", markersize=4, label="measured")
    for axis, name, model, style in (
        (axes[0, 0], "fitted", result.free, "-"),
        (axes[0, 1], "anatomy", result.constrained, "--"),
    ):
        vectors = np.array([muscle.vector for muscle in model.muscles.values()])
        for muscle, angle, length in zip(model.muscles, *_polar(vectors), strict=True):
            axis.plot([angle, angle], [0, length], marker="o", markevery=[1], label=muscle)
        axis.set_title(f"Vectors (N·m), {name}")
        reach_axis.plot(*_polar(tuning.activity[loop] @ vectors), style, color="dimgrey", label=name)
    reach_axis.set_title("Reaches (N·m)")
    for axis in axes.flat:
        axis.set_ylim(bottom=0)
        axis.yaxis.set_major_locator(MaxNLocator(4))
        axis.tick_params(labelsize=7)
    figure.legend(
        handles=[*axes[0, 0].lines, *reach_axis.lines], loc="outside lower center", ncols=8, frameon=False
    )
    return figure


def _polar(points: FloatArray) -> tuple[FloatArray, FloatArray]:
    return np.arctan2(points[:, 1], points[:, 0]), np.hypot(points[:, 0], points[:, 1])


def _loop(points: FloatArray) -> list[int]:
    """The rows in order of direction, and the first again."""
    order = np.argsort(_polar(points)[0]).tolist()
    return [*order, order[0]]


def run(request: StudyRequest) -> Report:
    subjects, repeats, rate = (1, 2, 250) if request.quick else (6, 6, 1000)
    results = []
    for index in range(subjects):
        results.append(experiment((request.seed + index) % 2**32, repeats, rate))
        request.progress(0.5 * len(results) / subjects)

    report = Report("De Rugy, Loeb and Carroll: virtual pulling vectors")
    report.paragraph(
        f"Simulated data: {subjects} subject(s) reach {repeats} times to each of 16 targets. Vectors are "
        "fitted to one block and scored, sample by sample, on another. The paper's subjects were real."
    )
    scores = {condition: [each.r2[condition] for each in results] for condition in PAPER_R2}
    report.table(
        ("Vectors", "r², mean", "SD", "The paper's r²"),
        (
            (condition, f"{np.mean(r2):.2f}", f"{np.std(r2):.2f}", f"{PAPER_R2[condition]:.2f}")
            for condition, r2 in scores.items()
        ),
    )
    report.paragraph(
        "The anatomy's moment arms turn exactly with the hand. In the hand's axes the wrong posture only "
        "slides the muscles under the electrodes; in the room's axes it also turns every vector by 160°."
    )
    report.figure(
        tuning_figure(results[0]), "The first subject's tuning curves. Flexion is right, ulnar deviation up."
    )
    report.figure(
        vectors_figure(results[0]), "The first subject's vectors, and where they carry the held-out holds."
    )
    altered_vectors.add_to(report, request)
    return report
