"""The worker behind `FitProcess`. It takes orders on standard input, and answers on standard output."""

import contextlib
import importlib
import json
import os
import signal
import sys
import threading
from pathlib import Path
from queue import SimpleQueue
from typing import TYPE_CHECKING, get_args

from myoexo.errors import MyoexoError

if TYPE_CHECKING:
    from myoexo.calibration.assessment import Assessment

LOADED_ON_FIRST_USE = (
    *("scipy.signal", "scipy.ndimage", "scipy.optimize"),
    *("matplotlib.figure", "matplotlib.backends.backend_agg", "jinja2"),
)


def _listen(orders: SimpleQueue[str]) -> None:
    """The node holds the other end of standard input, which closes however the node dies."""
    unread = b""
    while data := os.read(sys.stdin.fileno(), 1 << 16):  # a buffered file's lock would abort Python's exit
        *lines, unread = (unread + data).split(b"\n")
        for line in lines:
            orders.put(line.decode())
    os._exit(1)


def _say(line: str) -> None:
    print(line, flush=True)


def main() -> int:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    orders: SimpleQueue[str] = SimpleQueue()
    threading.Thread(target=_listen, args=(orders,), daemon=True).start()
    # Only now, as these imports take seconds.
    from myoexo.calibration.protocol.fit_process import (
        DONE,
        ERROR,
        FIT,
        PROGRESS,
        READ,
        SCORED,
        FitJob,
        Method,
    )
    from myoexo.calibration.protocol.fit_session import fit_session
    from myoexo.calibration.protocol.store import Session
    from myoexo.calibration.protocol.trial_reader import TrialReader
    from myoexo.methods.registry import METHODS, load_fit
    from myoexo.reports.calibration import calibration_report

    def write_report(assessment: "Assessment", path: Path) -> None:
        _say(SCORED)
        calibration_report(assessment).write(path)

    for method in METHODS.keys() & get_args(Method):
        load_fit(method)
    reader, unloaded = TrialReader(), list(LOADED_ON_FIRST_USE)
    while True:
        while unloaded and orders.empty():
            importlib.import_module(unloaded.pop(0))
        order = orders.get()
        if order.startswith(READ):
            with contextlib.suppress(MyoexoError):  # the fit meets it again, and reports it
                reader.read(Session(Path(json.loads(order.removeprefix(READ)))))
            continue
        try:
            job = FitJob.model_validate_json(order.removeprefix(FIT))
            fit_session(job, write_report, lambda done: _say(f"{PROGRESS}{done:.3f}"), reader)
        except MyoexoError as error:
            _say(ERROR + " ".join(str(error).splitlines()))
            return 2
        _say(DONE)


if __name__ == "__main__":
    sys.exit(main())
