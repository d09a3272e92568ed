"""Starting a session's fits in the background, choosing one and putting it to use."""

import contextlib
from collections.abc import Callable
from pathlib import Path

from myoexo.calibration.protocol.fit_process import FitJob, FitProcess, Method
from myoexo.calibration.protocol.selected_wearer import SelectedWearer
from myoexo.calibration.protocol.store import PROFILE, StoredFit
from myoexo.errors import MyoexoError


class FitManager:
    """`swap_profile` gives the robot a profile, or raises a MyoexoError with the robot's refusal.

    The worker is this wearer's alone. It lives from `prepare` or `start` until a fit is put to use, fails
    or is cancelled, or until `close`.
    """

    def __init__(self, wearer: SelectedWearer, swap_profile: Callable[[Path], None]) -> None:
        self._wearer = wearer
        self._swap_profile = swap_profile
        self._worker: FitProcess | None = None
        self._prepared_for: object = None
        self._chosen = next(reversed(wearer.fits()), None)

    @property
    def running(self) -> FitJob | None:
        return self._worker.job if self._worker else None

    @property
    def progress(self) -> float:
        """Of the running fit."""
        return self._worker.progress if self._worker else 0.0

    @property
    def scored(self) -> Path | None:
        """The running fit's folder, once its scores are there and only its report is not."""
        return self.running.folder if self.running and self._worker and self._worker.is_scored else None

    @property
    def candidate(self) -> StoredFit | None:
        """The fit that `accept` takes: the newest or the chosen one, and only of the present session."""
        session, chosen = self._wearer.session, self._chosen
        return chosen if session and chosen and chosen.folder.is_relative_to(session.folder) else None

    def prepare(self) -> None:
        """Call it while trials are recorded: the worker then loads, and reads each trial, before the fit."""
        session = self._wearer.session
        if session and (recorded := (session.folder, session.trials)) != self._prepared_for:
            with contextlib.suppress(MyoexoError):  # the recording goes on, and `start` gives the reason
                self._living_worker().read_ahead(session.folder)
            self._prepared_for = recorded

    def start(self, method: Method, now: float) -> str:
        job = FitJob.create(self._wearer, method, now)
        try:
            self._living_worker().start(job)
        except MyoexoError:
            job.folder.rmdir()
            raise
        return f"the {method} fit has begun"

    def poll(self) -> str:
        """How the fit ended, once; otherwise empty."""
        worker, job = self._worker, self.running
        if not (worker and job and worker.poll()):
            return ""
        if worker.error:
            self.close()
            return f"the {job.method} fit failed: {worker.error}"
        self._chosen = self._wearer.fits()[-1]
        result = self._chosen.result
        doubt = f"; {result.objection}" if result.objection else ""
        return f"the {job.method} fit is done: held-out {result.summary()}{doubt}"

    def cancel(self) -> None:
        if self.running:
            self.close()

    def close(self) -> None:
        """End the worker, and with it any fit."""
        if self._worker:
            self._worker.end()
        self._worker = self._prepared_for = None

    def choose(self, method: Method) -> str:
        fits = [fit for fit in self._wearer.fits() if fit.result.method == method]
        if not fits:
            raise MyoexoError(f"this session has no {method} fit; call fit_{method} first")
        self._chosen = fits[-1]
        return f"accept will take the {method} fit"

    def accept(self, *, even_if_poor: bool = False) -> str:
        fit = self.candidate
        if fit is None:
            raise MyoexoError("there is no fit to accept; record the protocol and fit it first")
        if fit.result.is_poor and not even_if_poor:
            reason = f": {fit.result.objection}" if fit.result.objection else ""
            raise MyoexoError(
                f"the {fit.result.method} fit predicts held-out trials poorly ({fit.result.summary()})"
                f"{reason}; read its report and record again, or override with accept_anyway"
            )
        return self._use(fit)

    def revert(self) -> str:
        accepted = self._wearer.accepted()
        if len(accepted) < 2:
            raise MyoexoError(f"{self._wearer.record.name} has no calibration before the last one")
        return self._use(accepted[-2])

    def _living_worker(self) -> FitProcess:
        if self._worker and not self._worker.is_alive:
            self.close()
        self._worker = self._worker or FitProcess()
        return self._worker

    def _use(self, fit: StoredFit) -> str:
        staged = self._wearer.stage(fit)
        self._swap_profile(staged / PROFILE)
        self._wearer.commit(fit, staged)
        self.close()  # it holds a quarter of a gigabyte
        return f"the {fit.result.method} fit is in use: {staged / PROFILE}"
