"""What the calibration node tells its clients. Parsing it loads none of the robot's libraries."""

from typing import Literal

from myoexo.calibration.leads.verdict import LeadVerdict
from myoexo.calibration.protocol.plan import Trial
from myoexo.calibration.protocol.trial_run import Phase
from myoexo.settings import Settings, setting

Activity = Literal["idle", "recording", "paused", "fitting"]


class PushTestStatus(Settings):
    running: bool = setting(False, "A test is under way; the activity is then `recording`.")
    remaining: float = setting(0.0, "What is left of it.", unit="s")
    unavailable: str = setting("", "Why there can be no test with this robot and profile.")
    interruption: str = setting("", "Why the last test gave no verdict.")
    verdict: LeadVerdict | None = setting(None, "The newest for this wearer and profile.")
    judged: float = setting(0.0, "When that verdict was given, since 1970.", unit="s")


class SweepStatus(Settings):
    range: dict[str, tuple[float, float]] = setting(
        {}, "What the running or paused sweep, or else the next, will cover.", unit="rad"
    )
    unavailable: str = setting("", "Why there can be no such sweep.")
    is_session: bool = setting(False, "The session is a sweep's.")
    is_complete: bool = setting(False, "All its parts are recorded.")
    remaining: float = setting(0.0, "What is left of its parts.", unit="s")
    is_eased: bool = setting(False, "Its cue was made smaller, as the wearer could not follow it.")


class CalibrationStatus(Settings):
    activity: Activity = setting("idle", "Commands that start something need `idle` or `paused`.")
    message: str = setting("", "How the last activity ended.")
    progress: float = setting(
        0.0, "The share of the trials, the sweep or the fit that is done.", low=0.0, high=1.0
    )
    store: str = setting("", "The folder of wearers.")
    wearer: str = setting("", "The chosen wearer's code name.")
    session: str = setting("", "The session's folder name; empty before the first trial.")
    finished: int = setting(0, "How many of the session's trials are over.")
    trial: Trial | None = setting(None, "The trial under way.")
    phase: Phase | None = setting(None, "Where that trial stands.")
    remaining: float = setting(0.0, "What is left of the phase's countdown or hold.", unit="s")
    duration: float = setting(0.0, "The whole of that countdown or hold.", unit="s")
    fitting: str = setting("", "The method being fitted.")
    scored: str = setting("", "That fit's folder name, once only its report is still to be drawn.")
    candidate: str = setting("", "The folder name of the fit that `accept` takes.")
    accepted: str = setting("", "The folder name of the wearer's profile that is in use.")
    sweep: SweepStatus = setting(SweepStatus(), "The moving protocol.")
    push_test: PushTestStatus = setting(PushTestStatus(), "The check of the leads.")
