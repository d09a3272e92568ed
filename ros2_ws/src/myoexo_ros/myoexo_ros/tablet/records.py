"""Reading the store for the browser: wearers, calibrations, exercises, the session's trials and fits."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from myoexo.calibration.protocol.status import CalibrationStatus
from myoexo.calibration.protocol.store import (
    EARLY_RESULT,
    REPORT,
    TRACES,
    FitResult,
    Session,
    Store,
    StoredFit,
    Traces,
    fits_in,
)
from myoexo.errors import MyoexoError
from myoexo.exercises.progress import progress_points
from myoexo.exercises.record import ExerciseRecord
from myoexo.exercises.storage import read_exercises
from myoexo_ros.tablet.fit_review import review
from myoexo_ros.tablet.offers import last_settings, proposals

HISTORY = 10  # calibrations shown for a wearer


def read_records(status: CalibrationStatus) -> dict[str, Any]:
    records: dict[str, Any] = {
        "wearers": [],
        "problems": [],
        "history": [],
        "trials": [],
        "fits": [],
        "method": "",
        "wearer": status.wearer,
        "proposals": {},
    }
    if not status.store:
        return records
    wearers, records["problems"] = Store(status.store).wearers()
    records["wearers"] = [wearer.model_dump() for wearer in wearers]
    accepted = _fits(status, "accepted")
    records["history"] = [_summary(fit) for fit in reversed(accepted[-HISTORY:])]
    records["proposals"] = proposals(accepted, status.accepted)
    if status.session:
        session = Session(_session_folder(status))
        records["trials"] = [trial.model_dump() for trial in session.trials]
        records["method"] = _method_for(session)
        early = _early_fit(status)  # first, as it may be among the finished ones a moment later
        newest = {fit.result.method: fit for fit in (*_fits(status, "fits"), *early)}
        records["fits"] = [
            {**_summary(fit), "traces": Traces.load(fit.folder / TRACES).model_dump()}
            for fit in newest.values()
        ]
    return records


def exercises_of(status: CalibrationStatus) -> tuple[list[ExerciseRecord], list[str]]:
    return read_exercises(Store(status.store), status.wearer) if status.store else ([], [])


def read_progress(status: CalibrationStatus) -> dict[str, Any]:
    exercises, problems = exercises_of(status)
    return {
        "wearer": status.wearer,
        "points": [asdict(point) for point in progress_points(exercises)],
        "last_settings": last_settings(exercises),
        "problems": problems,
    }


def usual_method(status: CalibrationStatus) -> str:
    """The method that fits the session unless an expert chooses another; empty while it cannot be fitted."""
    return _method_for(Session(_session_folder(status))) if status.session else ""


def find_report(status: CalibrationStatus, shelf: str, number: str) -> Path | None:
    """The browser's words only pick among existing fits; they never become a path."""
    return next((fit.folder / REPORT for fit in _fits(status, shelf) if fit.folder.name == number), None)


def _method_for(session: Session) -> str:
    if not (session.paths("training") and session.paths("validation")):
        return ""
    return "quick" if session.index.is_quick else "motion"


def _fits(status: CalibrationStatus, shelf: str) -> list[StoredFit]:
    if status.store and shelf == "accepted":
        return fits_in(Store(status.store).folder_of(status.wearer) / "accepted")
    return fits_in(_session_folder(status) / "fits") if status.session and shelf == "fits" else []


def _early_fit(status: CalibrationStatus) -> list[StoredFit]:
    folder = _session_folder(status) / "fits" / status.scored
    try:
        return [StoredFit(folder, FitResult.load(folder / EARLY_RESULT))] if status.scored else []
    except MyoexoError:  # it has just finished, or failed
        return []


def _session_folder(status: CalibrationStatus) -> Path:
    return Store(status.store).folder_of(status.wearer) / "sessions" / status.session


def _summary(fit: StoredFit) -> dict[str, Any]:
    return {**fit.result.model_dump(), **review(fit.result), "number": fit.folder.name}
