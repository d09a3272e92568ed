"""The node's state as its status message. No ROS import."""

from myoexo.calibration.protocol.conductor import Conductor
from myoexo.calibration.protocol.status import Activity, CalibrationStatus
from myoexo_ros.calibration.fitting import Fitting


def describe(conductor: Conductor, fitting: Fitting, now: float) -> CalibrationStatus:
    sitting, run, process = conductor.sitting, conductor.run, fitting.process
    trials = sitting.session.trials if sitting.session else ()
    finished = sum(trial.outcome != "pending" for trial in trials)
    remaining, duration = run.countdown(now) if run else (0.0, 0.0)
    activity: Activity = "paused" if conductor.is_paused else "idle"
    if process or conductor.is_recording:
        activity = "fitting" if process else "recording"
    in_use = sitting.active_profile
    return CalibrationStatus(
        activity=activity,
        message=conductor.message,
        progress=round(process.progress if process else finished / max(len(trials), 1), 3),
        store=str(sitting.store.folder),
        wearer=sitting.wearer.name,
        session=sitting.session.folder.name if sitting.session else "",
        finished=finished,
        trial=run.trial if run else None,
        phase=run.phase if run else None,
        remaining=round(remaining, 1),
        duration=duration,
        fitting=process.job.method if process else "",
        candidate=fitting.candidate.folder.name if fitting.candidate else "",
        accepted=in_use.parent.name if in_use and in_use.is_relative_to(sitting.folder / "accepted") else "",
    )
