"""What the calibration node tells its clients."""

from typing import TYPE_CHECKING, Literal

from myoexo.calibration.lead_verdict import LeadVerdict
from myoexo.calibration.protocol.plan import Trial
from myoexo.calibration.protocol.trial_run import Phase
from myoexo.settings import Settings, setting

if TYPE_CHECKING:  # a client that only parses the status need not load the robot's libraries
    from myoexo.calibration.protocol.fit_manager import FitManager
    from myoexo.calibration.protocol.runner import ProtocolRunner

Activity = Literal["idle", "recording", "paused", "fitting"]


class PushTestStatus(Settings):
    running: bool = setting(False, "A test is under way; the activity is then `recording`.")
    remaining: float = setting(0.0, "What is left of it.", unit="s")
    unavailable: str = setting("", "Why there can be no test with this robot and profile.")
    interruption: str = setting("", "Why the last test gave no verdict.")
    verdict: LeadVerdict | None = setting(None, "The newest for this wearer and profile.")
    judged: float = setting(0.0, "When that verdict was given, since 1970.", unit="s")


class CalibrationStatus(Settings):
    activity: Activity = setting("idle", "Commands that start something need `idle` or `paused`.")
    message: str = setting("", "How the last activity ended.")
    progress: float = setting(0.0, "The share of the trials, or of the fit, that is done.", low=0.0, high=1.0)
    store: str = setting("", "The folder of wearers.")
    wearer: str = setting("", "The chosen wearer's code name.")
    session: str = setting("", "The session's folder name; empty before the first trial.")
    finished: int = setting(0, "How many of the session's trials are over.")
    trial: Trial | None = setting(None, "The trial under way.")
    phase: Phase | None = setting(None, "Where that trial stands.")
    remaining: float = setting(0.0, "What is left of the phase's countdown or hold.", unit="s")
    duration: float = setting(0.0, "The whole of that countdown or hold.", unit="s")
    fitting: str = setting("", "The method being fitted.")
    candidate: str = setting("", "The folder name of the fit that `accept` takes.")
    accepted: str = setting("", "The folder name of the wearer's profile that is in use.")
    push_test: PushTestStatus = setting(PushTestStatus(), "The check of the leads.")


def current_status(
    runner: "ProtocolRunner", fit_manager: "FitManager", now: float, push_test: PushTestStatus | None = None
) -> CalibrationStatus:
    wearer, run, process = runner.wearer, runner.run, fit_manager.process
    push_test = push_test or PushTestStatus()
    trials = wearer.session.trials if wearer.session else ()
    finished = sum(trial.outcome != "pending" for trial in trials)
    remaining, duration = run.countdown(now) if run else (0.0, 0.0)
    activity: Activity = "paused" if runner.is_paused else "idle"
    if process or runner.is_recording or push_test.running:
        activity = "fitting" if process else "recording"
    in_use = wearer.active_profile
    return CalibrationStatus(
        activity=activity,
        message=runner.message,
        progress=round(process.progress if process else finished / max(len(trials), 1), 3),
        store=str(wearer.store.folder),
        wearer=wearer.record.name,
        session=wearer.session.folder.name if wearer.session else "",
        finished=finished,
        trial=run.trial if run else None,
        phase=run.phase if run else None,
        remaining=round(remaining, 1),
        duration=duration,
        fitting=process.job.method if process else "",
        candidate=fit_manager.candidate.folder.name if fit_manager.candidate else "",
        accepted=in_use.parent.name if in_use and in_use.is_relative_to(wearer.folder / "accepted") else "",
        push_test=push_test,
    )
