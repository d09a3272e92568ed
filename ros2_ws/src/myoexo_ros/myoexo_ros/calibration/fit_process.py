"""A fit in a process of its own, at a low priority, so that control never waits for it."""

import contextlib
import os
import shutil
import subprocess
import sys

from myoexo.calibration.protocol.fits import RESULT
from myoexo_ros.calibration.fit_job import FitJob
from myoexo_ros.calibration.fit_worker import ERROR, PROGRESS

NICENESS = 10  # a tenth of an ordinary process's share; at 19 a busy machine starves the fit


class FitProcess:
    """The worker reads the recordings and writes only in the job's folder, which goes if it does not finish.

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
        command = [sys.executable, "-P", "-m", "myoexo_ros.calibration.fit_worker", job.model_dump_json()]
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
