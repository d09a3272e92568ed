"""What the calibration node tells its clients."""

from typing import Literal

from myoexo.calibration.protocol.plan import Trial
from myoexo.calibration.protocol.trial_run import Phase
from myoexo.settings import Settings, setting

Activity = Literal["idle", "recording", "paused", "fitting"]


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
