"""Running fits, choosing one and putting it to use. No ROS import."""

from collections.abc import Callable
from pathlib import Path

from myoexo.calibration.protocol.fits import PROFILE, Fit
from myoexo.calibration.protocol.sitting import Sitting
from myoexo.errors import MyoexoError
from myoexo_ros.calibration.fit_job import FitJob, Method
from myoexo_ros.calibration.fit_process import FitProcess
from myoexo_ros.clock import now


class Fitting:
    """`swap_profile` gives the robot a profile, or raises a MyoexoError with the robot's refusal.

    Attributes:
        process: The fit that is running.
    """

    def __init__(self, sitting: Sitting, swap_profile: Callable[[Path], None]) -> None:
        self._sitting = sitting
        self._swap_profile = swap_profile
        self.process: FitProcess | None = None
        self._chosen = next(reversed(sitting.fits()), None)

    @property
    def candidate(self) -> Fit | None:
        """The fit that `accept` takes: the newest or the chosen one, and only of the present session."""
        session, chosen = self._sitting.session, self._chosen
        return chosen if session and chosen and chosen.folder.is_relative_to(session.folder) else None

    def start(self, method: Method) -> str:
        self.process = FitProcess(FitJob.create(self._sitting, method, now()))
        return f"the {method} fit has begun"

    def poll(self) -> str:
        """How the fit ended, once; otherwise empty."""
        if self.process is None or not self.process.poll():
            return ""
        process, self.process = self.process, None
        if process.error:
            return f"the {process.job.method} fit failed: {process.error}"
        self._chosen = self._sitting.fits()[-1]
        return f"the {process.job.method} fit is done: held-out {self._chosen.result.describe()}"

    def cancel(self) -> None:
        if self.process:
            self.process.cancel()
            self.process = None

    def choose(self, method: Method) -> str:
        fits = [fit for fit in self._sitting.fits() if fit.result.method == method]
        if not fits:
            raise MyoexoError(f"this session has no {method} fit; call fit_{method} first")
        self._chosen = fits[-1]
        return f"accept will take the {method} fit"

    def accept(self, *, even_if_poor: bool = False) -> str:
        fit = self.candidate
        if fit is None:
            raise MyoexoError("there is no fit to accept; record the protocol and fit it first")
        if fit.result.is_poor and not even_if_poor:
            raise MyoexoError(
                f"the {fit.result.method} fit predicts held-out trials poorly ({fit.result.describe()}); "
                "read its report and record again, or override with accept_anyway"
            )
        return self._use(fit)

    def revert(self) -> str:
        accepted = self._sitting.accepted()
        if len(accepted) < 2:
            raise MyoexoError(f"{self._sitting.wearer.name} has no calibration before the last one")
        return self._use(accepted[-2])

    def _use(self, fit: Fit) -> str:
        staged = self._sitting.stage(fit)
        self._swap_profile(staged / PROFILE)
        self._sitting.commit(fit, staged)
        return f"the {fit.result.method} fit is in use: {staged / PROFILE}"
