"""What a fit is asked to do. No ROS import."""

from pathlib import Path
from typing import Literal, Self

from myoexo.calibration.protocol.sitting import Sitting
from myoexo.calibration.protocol.stored import new_numbered_folder
from myoexo.errors import MyoexoError
from myoexo.muscles.body import Body
from myoexo.settings import Settings

Method = Literal["linear", "genetic", "refined", "quick"]


class FitJob(Settings):
    method: Method
    session: Path
    folder: Path
    made: float
    body: Body
    seed: int
    earlier: Path | None

    @classmethod
    def create(cls, sitting: Sitting, method: Method, now: float) -> Self:
        """A job for the session's recordings, with an empty folder for its results."""
        session, wearer = sitting.session, sitting.wearer
        record = "record_quick" if method == "quick" else "record_protocol"
        if session is None or not (session.paths("training") and session.paths("validation")):
            raise MyoexoError(f"a fit needs trials to train on and to validate on; call {record} first")
        if session.index.is_quick and method != "quick":
            raise MyoexoError("these few trials are for a quick recalibration; call fit_quick")
        if method == "quick" and not session.index.is_quick:
            raise MyoexoError("a quick recalibration needs its own trials; call record_quick first")
        earlier = sitting.earlier_profile() if method == "quick" else None
        return cls(
            method=method,
            made=now,
            body=Body(mass=wearer.mass, upper_arm=wearer.upper_arm, forearm=wearer.forearm),
            seed=sitting.settings.seed,
            session=session.folder,
            earlier=earlier,
            folder=new_numbered_folder(session.folder / "fits"),
        )
