"""A fit on the tablet, from the tap to its result, over the fit's own arithmetic.

A simulated wearer does the sweep in the in-process loop. The whole simulated graph then starts on that
session and records its last part again, so the first tap comes at the very end of a recording.

The tap is the page's request on its socket. The result has arrived when a frame names the new fit and the
page's request for the records has brought its scores and plots. No browser runs.

The arithmetic is `fit_trials` in this warm process, on trials that are already in memory, in CPU time: the
profile, its held-out scores and warnings, and the proposed settings. It holds no import, no reading or
writing of files, and no report. It is the median of three runs after the taps, while the graph runs on.
"""

import argparse
import json
import os
import re
import statistics
import sys
import tempfile
import time
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

from host import StolenTime
from pairs import HEADER, Row, duration
from threadpoolctl import threadpool_limits

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tests"))

from support.calibration import Calibration
from support.protocol import record, runner_for
from support.tablet import Tablet

from myoexo.calibration.protocol.fit_process import FitJob, Method
from myoexo.calibration.protocol.fit_session import fit_trials
from myoexo.calibration.protocol.selected_wearer import SelectedWearer
from myoexo.calibration.protocol.store import Session
from myoexo.calibration.protocol.trial_reader import TrialReader
from myoexo.cli.common.terminal import print_table
from myoexo.progress import no_progress
from myoexo.sim.loop import ClosedLoop
from myoexo.sim.wearer import Wearer, WearerSettings
from myoexo_ros.bringup.graph import describe
from myoexo_ros.bringup.preflight import preflight
from myoexo_ros.bringup.runner import Runner
from myoexo_ros.client import Client
from myoexo_ros.config import Config

TARGET = 2.0
USUAL, LATER = "motion", ("motion", "linear", "linear")


def record_sweep(store: Path, settings: WearerSettings) -> SelectedWearer:
    with ClosedLoop(Wearer(settings), None) as loop:
        runner = runner_for(loop, store)
        record(runner, loop, "record_sweep")
    session = runner.wearer.session
    session.set_trials(session.trials, started=time.time())  # or the graph would find it too old
    return runner.wearer


def tap(
    tablet: Tablet, address: str, client: Client, calibration: Calibration, method: Method
) -> tuple[float, str]:
    """The seconds until the result, and a note."""
    before, started = tablet.frame["calibration"]["candidate"], time.perf_counter()
    # Opening the Fit screen starts the usual fit.
    is_first = tablet.frame["step"] != "fit"
    is_accepted, message = (
        tablet.ask("go", step="fit") if is_first else tablet.call(f"calibration/fit_{method}")
    )
    if not is_accepted:
        raise SystemExit(message)
    tablet.wait_for(lambda frame: frame["calibration"]["candidate"] != before, 60)
    fits = json.load(build_opener(ProxyHandler({})).open(address.replace("/?", "/api/records?")))["fits"]
    (fit,) = (fit for fit in fits if fit["number"] == tablet.frame["calibration"]["candidate"])
    shown = time.perf_counter() - started
    client.wait_for(lambda: calibration.status.candidate == fit["number"], "the report")
    scores = ", ".join(f"{score['r2']:.2f}" for score in fit["scores"].values())
    return shown, f"held-out R² {scores}; report after {duration(time.perf_counter() - started)}"


def arithmetic(wearer: SelectedWearer, method: Method, reader: TrialReader) -> float:
    job = FitJob.create(wearer, method, 0.0)
    session = Session(job.session)
    trials, seconds = reader.read(session), []
    for _ in range(4):
        started = time.process_time()
        fit_trials(job, session, trials, no_progress)
        seconds.append(time.process_time() - started)
    return statistics.median(seconds[1:])


def main(folder: Path) -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--later", nargs="+", default=LATER, metavar="METHOD", help=f"after {USUAL}")
    parser.add_argument("--fused", action="store_true", help="which leaves the fit more of two cores")
    arguments = parser.parse_args()
    methods = [USUAL, *arguments.later]
    threadpool_limits(1)
    values = {
        "graph.simulated": True,
        "graph.fused": arguments.fused,
        "graph.namespace": f"fit_{os.getpid()}",
    }
    config = preflight(
        Config().with_values(values | {"protocol.store": str(folder / "store")}), calibrate=False
    )
    wearer, log = record_sweep(folder / "store", config.sim.wearer), folder / "output.txt"
    with log.open("ab") as output, Runner(describe(config), output), Client(config, 60) as client:
        address = client.wait_for(lambda: re.findall(r"Tablet: (\S+)\n", log.read_text()), "the tablet")[0]
        calibration = Calibration(client)
        client.wait_for_state("holding")
        with Tablet(address) as tablet:
            # Not from the tablet, which would start the fit without a tap.
            calibration.do("repeat")
            tablet.wait_for(lambda frame: frame["calibration"]["activity"] == "idle")
            stolen = StolenTime()
            taps = [tap(tablet, address, client, calibration, method) for method in methods]
        reader = TrialReader()
        baselines = {method: arithmetic(wearer, method, reader) for method in dict.fromkeys(methods)}
        client.spin(0.2)
        state = client.state
    rows = [
        Row(f"tap {number}, {method}", seconds, "its arithmetic", baselines[method], TARGET, note)
        for number, (method, (seconds, note)) in enumerate(zip(methods, taps, strict=True), 1)
    ]
    print_table(HEADER, (row.cells() for row in rows))
    print(f"The gate is {state}. {stolen}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
