"""Reading the store for the browser: wearers, their calibrations, the session's trials and fits."""

from pathlib import Path
from typing import Any

from myoexo.calibration.protocol.status import CalibrationStatus
from myoexo.calibration.protocol.store import REPORT, TRACES, Session, Store, StoredFit, Traces, fits_in

HISTORY = 10  # calibrations shown for a wearer


def read_records(status: CalibrationStatus) -> dict[str, Any]:
    records: dict[str, Any] = {
        "wearers": [],
        "problems": [],
        "history": [],
        "trials": [],
        "fits": [],
        "quick": False,
    }
    if not status.store:
        return records
    wearers, records["problems"] = Store(status.store).wearers()
    records["wearers"] = [wearer.model_dump() for wearer in wearers]
    records["history"] = [_summary(fit) for fit in reversed(_fits(status, "accepted")[-HISTORY:])]
    if status.session:
        session = Session(_session_folder(status))
        records["trials"] = [trial.model_dump() for trial in session.trials]
        records["quick"] = session.index.is_quick
        newest = {fit.result.method: fit for fit in _fits(status, "fits")}
        records["fits"] = [
            {**_summary(fit), "traces": Traces.load(fit.folder / TRACES).model_dump()}
            for fit in newest.values()
        ]
    return records


def find_report(status: CalibrationStatus, shelf: str, number: str) -> Path | None:
    """The browser's words only pick among existing fits; they never become a path."""
    return next((fit.folder / REPORT for fit in _fits(status, shelf) if fit.folder.name == number), None)


def _fits(status: CalibrationStatus, shelf: str) -> list[StoredFit]:
    if status.store and shelf == "accepted":
        return fits_in(Store(status.store).folder_of(status.wearer) / "accepted")
    return fits_in(_session_folder(status) / "fits") if status.session and shelf == "fits" else []


def _session_folder(status: CalibrationStatus) -> Path:
    return Store(status.store).folder_of(status.wearer) / "sessions" / status.session


def _summary(fit: StoredFit) -> dict[str, Any]:
    return {**fit.result.model_dump(), "number": fit.folder.name}
