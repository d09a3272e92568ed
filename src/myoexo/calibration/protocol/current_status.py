"""The status of a protocol and its fits, as they stand."""

from myoexo.calibration.protocol.fit_manager import FitManager
from myoexo.calibration.protocol.runner import ProtocolRunner
from myoexo.calibration.protocol.status import Activity, CalibrationStatus, PushTestStatus, SweepStatus
from myoexo.calibration.protocol.sweep.path import PARTS, SweepPath
from myoexo.errors import MyoexoError


def current_status(
    runner: ProtocolRunner, fit_manager: FitManager, now: float, push_test: PushTestStatus | None = None
) -> CalibrationStatus:
    wearer, run, job = runner.wearer, runner.run, fit_manager.running
    push_test = push_test or PushTestStatus()
    trials = wearer.session.trials if wearer.session else ()
    finished = sum(trial.outcome != "pending" for trial in trials)
    remaining, duration = run.countdown(now) if run else (0.0, 0.0)
    activity: Activity = "paused" if runner.is_paused else "idle"
    if job or runner.is_recording or push_test.running:
        activity = "fitting" if job else "recording"
    sweep_left, sweep_whole = _sweep_countdown(runner, now)
    done = 1 - sweep_left / sweep_whole if sweep_whole else finished / max(len(trials), 1)
    in_use = wearer.active_profile
    return CalibrationStatus(
        activity=activity,
        message=runner.message,
        progress=round(fit_manager.progress if job else done, 3),
        store=str(wearer.store.folder),
        wearer=wearer.record.name,
        session=wearer.session.folder.name if wearer.session else "",
        finished=finished,
        trial=run.trial if run else None,
        phase=run.phase if run else None,
        remaining=round(remaining, 1),
        duration=duration,
        fitting=job.method if job else "",
        scored=fit_manager.scored.name if fit_manager.scored else "",
        candidate=fit_manager.candidate.folder.name if fit_manager.candidate else "",
        accepted=in_use.parent.name if in_use and in_use.is_relative_to(wearer.folder / "accepted") else "",
        sweep=_sweep_status(runner, sweep_left),
        push_test=push_test,
    )


def _sweep_countdown(runner: ProtocolRunner, now: float) -> tuple[float, float]:
    """The seconds that are left of the session's sweep, and their total."""
    session, run = runner.wearer.session, runner.run
    if session is None or session.index.sweep is None:
        return 0.0, 0.0
    parts, ranges = [trial for trial in session.trials if trial.part], session.index.sweep.range
    whole = {trial.part: SweepPath(PARTS[trial.part], ranges).duration for trial in parts}
    left = {trial.part: whole[trial.part] for trial in parts if not trial.is_recorded}
    if run and run.trial.part and run.is_recording:
        left[run.trial.part] = run.countdown(now)[0]
    return sum(left.values()), sum(whole.values())


def _sweep_status(runner: ProtocolRunner, remaining: float) -> SweepStatus:
    session = runner.wearer.session
    record = session.index.sweep if session else None
    is_complete = bool(session and record and session.next_trial is None)
    status = SweepStatus(
        is_session=record is not None,
        is_complete=is_complete,
        remaining=round(remaining, 1),
        is_eased=bool(record and any(map(any, record.strength.fell_short))),
    )
    if record and runner.wants_robot:
        return status.changed(range=record.range)
    try:
        return status.changed(
            range=runner.wearer.sweep_range(runner.rig, record.range if record and runner.is_paused else None)
        )
    except MyoexoError as error:
        return status.changed(unavailable=str(error))
