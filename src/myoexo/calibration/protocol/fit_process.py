"""The process that runs one wearer's fits, and the orders that it takes."""

import contextlib
import json
import os
import shutil
import sys
from io import FileIO
from pathlib import Path
from subprocess import PIPE, Popen
from typing import Literal, Self, cast

from myoexo.calibration.protocol.selected_wearer import SelectedWearer
from myoexo.calibration.protocol.store import new_numbered_folder
from myoexo.emg.mains import MainsChoice
from myoexo.errors import MyoexoError
from myoexo.muscles.body import Body
from myoexo.settings import Settings

# Each has a released pair of services, so this list does not grow with the registry.
Method = Literal["motion", "linear", "genetic", "refined", "quick"]

READ, FIT = "read ", "fit "  # how the worker's lines of input begin
PROGRESS, SCORED, DONE, ERROR = "progress ", "scored", "done", "error "  # and those of its output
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
    """A worker at a low priority, so that control never waits for it. It begins to load at once.

    It reads the recordings and writes only in a job's folder, which goes if the job does not finish.
    It stays for the next job only after one that succeeded.

    Attributes:
        job: The fit under way.
        progress: The fraction of it that is done.
        is_scored: Only its report is still to be drawn.
        error: Why it failed, once `poll` has said that it is over.
    """

    def __init__(self) -> None:
        self.job: FitJob | None = None
        self.progress, self.is_scored, self.error = 0.0, False, ""
        self._unread = b""
        command = [sys.executable, "-P", "-m", "myoexo.cli.fit_worker"]
        try:
            self._process = Popen(command, bufsize=0, stdin=PIPE, stdout=PIPE)
        except OSError as error:
            raise MyoexoError(f"cannot start a process for the fit: {error.strerror}") from error
        self._orders, self._answers = cast(FileIO, self._process.stdin), cast(FileIO, self._process.stdout)
        for pipe in (self._orders, self._answers):
            os.set_blocking(pipe.fileno(), False)
        os.setpriority(os.PRIO_PROCESS, self._process.pid, os.getpriority(os.PRIO_PROCESS, 0) + NICENESS)

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def read_ahead(self, session: Path) -> None:
        self._send(READ + json.dumps(str(session)))

    def start(self, job: FitJob) -> None:
        self.job, self.progress, self.is_scored, self.error = job, 0.0, False, ""
        self._send(FIT + job.model_dump_json())

    def poll(self) -> bool:
        """Whether the fit is over. It never waits for one that is not."""
        status = self._process.poll()
        *lines, self._unread = (self._unread + (self._answers.read(1 << 16) or b"")).split(b"\n")
        for line in (line.decode(errors="replace") for line in lines):
            if line.startswith(PROGRESS):
                self.progress = min(max(float(line.removeprefix(PROGRESS)), self.progress), 1.0)
            elif line.startswith(ERROR):
                self.error = line.removeprefix(ERROR)
            elif line == SCORED:
                self.is_scored = True
            elif line == DONE:
                self.job = None
                return True
        if status is None and not self.error:
            return False
        self.error = self.error or f"its process ended with status {status}"
        self.end()
        return True

    def end(self) -> None:
        self._process.kill()
        self._process.wait()
        self._orders.close()
        self._answers.close()
        if self.job:
            shutil.rmtree(self.job.folder, ignore_errors=True)
        self.job = None

    def _send(self, order: str) -> None:
        """A worker that has stopped reading is ended, which `poll` then reports."""
        line = f"{order}\n".encode()
        with contextlib.suppress(BrokenPipeError):
            if self._orders.write(line) == len(line):
                return
        self._process.kill()
