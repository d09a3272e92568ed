"""Starting a session's fits in the background, choosing one and putting it to use."""

import contextlib
import os
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Literal, Self

from myoexo.calibration.protocol.selected_wearer import SelectedWearer
from myoexo.calibration.protocol.store import PROFILE, RESULT, StoredFit, new_numbered_folder
from myoexo.emg.mains import MainsChoice
from myoexo.errors import MyoexoError
from myoexo.muscles.body import Body
from myoexo.settings import Settings

# Each has a released pair of services, so this list does not grow with the registry.
Method = Literal["motion", "linear", "genetic", "refined", "quick"]

PROGRESS, ERROR = "progress ", "error "  # how the worker's lines of output begin
NICENESS = 10  # a tenth of an ordinary process's share; at 19 a busy machine starves the fit


class FitJob(Settings):
    method: Method
    session: Path
    folder: Path
    made: float
    body: Body
    seed: int
    earlier: Path | None
    mains: MainsChoice = "auto"

    @classmethod
    def create(cls, wearer: SelectedWearer, method: Method, now: float) -> Self:
        """A job for the session's recordings, with an empty folder for its results."""
        session = wearer.session
        service = {"quick": "record_quick", "motion": "record_sweep"}.get(method, "record_protocol")
        if session and session.index.sweep and session.next_trial:
            service = "resume"
        if session is None or not (session.paths("training") and session.paths("validation")):
            raise MyoexoError(f"a fit needs trials to train on and to validate on; call {service} first")
        if session.index.is_quick and method != "quick":
            raise MyoexoError("these few trials are for a quick recalibration; call fit_quick")
        if method == "quick" and not session.index.is_quick:
            raise MyoexoError("a quick recalibration needs its own trials; call record_quick first")
        earlier = wearer.earlier_profile() if method == "quick" else None
        return cls(
            method=method,
            made=now,
            body=wearer.record.body,
            seed=wearer.settings.seed,
            mains=wearer.settings.mains,
            session=session.folder,
            earlier=earlier,
            folder=new_numbered_folder(session.folder / "fits"),
        )


class FitProcess:
    """A fit in a process of its own, at a low priority, so that control never waits for it.

    The worker reads the recordings and writes only in the job's folder, which goes if it does not finish.

    Attributes:
        progress: The fraction done.
        error: Why it failed, once `poll` has said that it is over.
    """

    def __init__(self, job: FitJob) -> None:
        self.job = job
        self.progress = 0.0
        self.error = ""
        self._unread = b""
        (self._from_worker, output), (worker_input, self._to_worker) = os.pipe(), os.pipe()
        command = [sys.executable, "-P", "-m", "myoexo.cli.fit_worker", job.model_dump_json()]
        self._process = subprocess.Popen(command, stdin=worker_input, stdout=output)
        os.close(worker_input)
        os.close(output)
        os.set_blocking(self._from_worker, False)
        os.setpriority(os.PRIO_PROCESS, self._process.pid, os.getpriority(os.PRIO_PROCESS, 0) + NICENESS)

    def poll(self) -> bool:
        """Whether the fit is over. It never waits."""
        status = self._process.poll()
        with contextlib.suppress(BlockingIOError):
            self._unread += os.read(self._from_worker, 1 << 16)
        *lines, self._unread = self._unread.split(b"\n")
        for line in (line.decode(errors="replace") for line in lines):
            if line.startswith(PROGRESS):
                self.progress = min(max(float(line.removeprefix(PROGRESS)), self.progress), 1.0)
            elif line.startswith(ERROR):
                self.error = line.removeprefix(ERROR)
        if status is None:
            return False
        succeeded = status == 0 and (self.job.folder / RESULT).exists()
        if not succeeded:
            self.error = self.error or f"its process ended with status {status}"
        self._release(keep_results=succeeded)
        return True

    def cancel(self) -> None:
        self._process.kill()
        self._process.wait()
        self._release(keep_results=False)

    def _release(self, *, keep_results: bool) -> None:
        os.close(self._to_worker)
        os.close(self._from_worker)
        if not keep_results:
            shutil.rmtree(self.job.folder, ignore_errors=True)


class FitManager:
    """`swap_profile` gives the robot a profile, or raises a MyoexoError with the robot's refusal.

    Attributes:
        process: The fit that is running.
    """

    def __init__(self, wearer: SelectedWearer, swap_profile: Callable[[Path], None]) -> None:
        self._wearer = wearer
        self._swap_profile = swap_profile
        self.process: FitProcess | None = None
        self._chosen = next(reversed(wearer.fits()), None)

    @property
    def candidate(self) -> StoredFit | None:
        """The fit that `accept` takes: the newest or the chosen one, and only of the present session."""
        session, chosen = self._wearer.session, self._chosen
        return chosen if session and chosen and chosen.folder.is_relative_to(session.folder) else None

    def start(self, method: Method, now: float) -> str:
        self.process = FitProcess(FitJob.create(self._wearer, method, now))
        return f"the {method} fit has begun"

    def poll(self) -> str:
        """How the fit ended, once; otherwise empty."""
        if self.process is None or not self.process.poll():
            return ""
        process, self.process = self.process, None
        if process.error:
            return f"the {process.job.method} fit failed: {process.error}"
        self._chosen = self._wearer.fits()[-1]
        result = self._chosen.result
        doubt = f"; {result.objection}" if result.objection else ""
        return f"the {process.job.method} fit is done: held-out {result.summary()}{doubt}"

    def cancel(self) -> None:
        if self.process:
            self.process.cancel()
            self.process = None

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

    def _use(self, fit: StoredFit) -> str:
        staged = self._wearer.stage(fit)
        self._swap_profile(staged / PROFILE)
        self._wearer.commit(fit, staged)
        return f"the {fit.result.method} fit is in use: {staged / PROFILE}"
