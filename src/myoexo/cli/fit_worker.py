"""The process that runs one of the protocol's fits: `python -m myoexo.cli.fit_worker JOB_JSON`."""

import os
import signal
import sys
import threading

from myoexo.errors import MyoexoError


def _end_with_the_node() -> None:
    """The node holds the other end of standard input, which closes however the node dies."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


def main() -> int:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=_end_with_the_node, daemon=True).start()
    # Only now, as these imports take seconds.
    from myoexo.calibration.protocol.fit_manager import ERROR, PROGRESS, FitJob
    from myoexo.calibration.protocol.fit_session import fit_session
    from myoexo.reports.calibration import calibration_report

    try:
        fit_session(
            FitJob.model_validate_json(sys.argv[1]),
            lambda assessment, path: calibration_report(assessment).write(path),
            lambda done: print(f"{PROGRESS}{done:.3f}", flush=True),
        )
    except MyoexoError as error:
        print(ERROR + " ".join(str(error).splitlines()), flush=True)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
