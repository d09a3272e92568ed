"""One fit, from the recordings to the profile, scores and report."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np

from myoexo.arrays import clamp
from myoexo.calibration.assessment import Assessment
from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.calibration.column_matching import arm_model_for
from myoexo.calibration.proposal import propose_for_each_input
from myoexo.calibration.protocol.fit_process import FitJob
from myoexo.calibration.protocol.plan import JOINTS
from myoexo.calibration.protocol.store import (
    EARLY_RESULT,
    PROFILE,
    REPORT,
    RESULT,
    TRACES,
    FitResult,
    JointScore,
    ProposedSettings,
    Session,
    SweepRecord,
    Traces,
)
from myoexo.calibration.protocol.sweep.push import LimpTorque
from myoexo.calibration.protocol.trial_reader import SessionTrials, TrialReader
from myoexo.calibration.recalibration import recalibrate
from myoexo.calibration.scores import Evaluation, Score
from myoexo.errors import MyoexoError
from myoexo.estimators.profile import Profile
from myoexo.muscles.body import Body
from myoexo.progress import Progress
from myoexo.recordings.recording import Recording

QUICK_DATA = 20.0  # s; the most that a quick recalibration trains on
LIGHT_PUSH = 12.0  # N; the arm's own weight gives this much, with no extensor at work
LIGHT_EFFORT = 1.0  # N·m beyond the limp arm; its inertia gives about this much
FELT_SHARE = 0.6  # of the weight that the wearer's size suggests
TRACE_POINTS = 400
EXTENSORS = {"shoulder": "rear deltoid", "elbow": "triceps"}


def fit_session(
    job: FitJob,
    write_report: Callable[[Assessment, Path], None],
    progress: Progress,
    reader: TrialReader | None = None,
) -> None:
    """Fit on the training trials, score on the validation trials, and write the results.

    All but the report is on disk when `write_report` is called, with the result as `EARLY_RESULT`.
    """
    session = Session(job.session)
    assessment, result = fit_trials(job, session, (reader or TrialReader()).read(session), progress)
    assessment.profile.save(job.folder / PROFILE)
    _traces(assessment.evaluation).save(job.folder / TRACES)
    result.save(job.folder / EARLY_RESULT)
    write_report(assessment, job.folder / REPORT)
    (job.folder / EARLY_RESULT).rename(job.folder / RESULT)


def fit_trials(
    job: FitJob, session: Session, trials: SessionTrials, progress: Progress
) -> tuple[Assessment, FitResult]:
    """The arithmetic: the profile, its held-out scores and warnings, and the proposed settings."""
    training, validation, mvc = trials
    progress(0.1)
    if job.earlier:
        training = [_last_seconds(trial, QUICK_DATA / len(training)) for trial in training]
        profile = recalibrate(Profile.load(job.earlier), training)
    else:
        model = arm_model_for(training[0].names("emg"), session.index.joints)
        how = CalibrationOptions(
            model=model, method=job.method, body=job.body, seed=job.seed, mains=job.mains
        )
        profile = calibrate(training, how, mvc=mvc, progress=lambda done: progress(0.1 + 0.7 * done))
    progress(0.8)
    assessment = Assessment(profile, training, validation, mvc)
    evaluation = assessment.evaluation
    for output, score in evaluation.scores.items():
        if not math.isfinite(score.r2):
            raise MyoexoError(f"{output} does not vary in the validation trials; check the force sensor")
    # A quick session's few efforts would pass for a weak wearer's.
    proposals = {} if job.earlier else propose_for_each_input(profile, [*training, *validation])
    return assessment, FitResult(
        method=job.method,
        made=job.made,
        scores=_by_joint(evaluation.scores),
        baseline=_by_joint(assessment.angles_only),
        is_poor=bool(assessment.objection),
        objection=assessment.objection,
        warnings=(*assessment.warnings, *_protocol_warnings(session, job.body, training)),
        proposals={name: ProposedSettings(**proposal._asdict()) for name, proposal in proposals.items()},
    )


def _protocol_warnings(session: Session, body: Body, training: Sequence[Recording]) -> list[str]:
    words = {"timed_out": "timed out", "skipped": "were skipped", "pending": "were not done"}
    counts = {word: sum(trial.outcome == key for trial in session.trials) for key, word in words.items()}
    warnings = [f"{count} of {len(session.trials)} trials {word}" for word, count in counts.items() if count]
    joints = session.index.joints
    if sweep := session.index.sweep:
        return [*warnings, *_sweep_warnings(sweep, body, joints)]
    if max(_extending_force(trial, joints) for trial in training) < LIGHT_PUSH and not session.index.is_quick:
        extensors = " and ".join(EXTENSORS[joint] for joint in reversed(joints))
        warnings.append(
            f"no push downward passed {LIGHT_PUSH:g} N, so the {extensors} may have stayed "
            "silent; these scores say little about them, so raise weight support with care"
        )
    return warnings


def _extending_force(trial: Recording, joints: Sequence[str]) -> float:
    forward, up = trial.signals("force", "xz").T
    if len(joints) > 1:
        return float(-up.min())
    return float((np.hypot(forward, up) * (trial.columns[f"torque_{joints[0]}"] < 0)).max())


def _sweep_warnings(sweep: SweepRecord, body: Body, joints: Sequence[str]) -> Iterator[str]:
    shoulder, (straightest, most_bent) = sweep.range["shoulder"][1], sweep.range["elbow"]
    lifting = JOINTS.index(joints[0])
    # An elbow that moves alone bears most with the forearm level.
    heaviest = shoulder, clamp(math.pi / 2 - shoulder, straightest, most_bent) if lifting else straightest
    felt, usual = (-limp.at(heaviest)[lifting] for limp in (sweep.limp, LimpTorque.of_body(body)))
    if felt < FELT_SHARE * usual - LIGHT_EFFORT:
        yield (
            f"the handle felt {felt:.1f} N·m of the limp arm, which should weigh about {usual:.1f} N·m; "
            "the wearer may not have relaxed, or the cuffs carried the arm"
        )
    if (lifted := sweep.strength.best[lifting][0]) < felt:
        yield (
            f"the wearer lifted with at most {lifted:.1f} N·m, and the raised arm needs {felt:.1f} N·m: "
            "assist with weight support, since a greater effort may be misread"
        )
    for joint, efforts in zip(JOINTS, sweep.strength.best, strict=True):
        for verb, effort in zip(("flexed", "extended"), efforts, strict=True):
            if effort < LIGHT_EFFORT and joint in joints:
                yield f"the wearer hardly {verb} the {joint}, so these scores say little about those muscles"


def _last_seconds(recording: Recording, duration: float) -> Recording:
    """The push is at a trial's end."""
    return recording.rows(
        slice(int(np.searchsorted(recording.time, recording.time[-1] - duration, "right")), None)
    )


def _joint(output: str) -> str:
    return output.removeprefix("torque_")


def _by_joint(scores: Mapping[str, Score]) -> dict[str, JointScore]:
    return {_joint(output): JointScore(r2=score.r2, rmse=score.rmse) for output, score in scores.items()}


def _traces(evaluation: Evaluation) -> Traces:
    def thinned(parts: list[np.ndarray]) -> dict[str, list[float]]:
        means = np.array([rows.mean(axis=0) for rows in np.array_split(np.concatenate(parts), TRACE_POINTS)])
        return {
            _joint(name): means[:, index].round(2).tolist() for index, name in enumerate(evaluation.scores)
        }

    return Traces(
        measured=thinned([trace.measured for trace in evaluation.traces]),
        predicted=thinned([trace.predicted for trace in evaluation.traces]),
    )
