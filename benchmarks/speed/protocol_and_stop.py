"""The sweep and the paper's protocol on the real graph with the simulated wearer, then Stop during fits.

    python benchmarks/speed/protocol_and_stop.py [--poses 5] [--stops 30] [--sweep-only] [--simulated-clock]

The sweep is timed from `record_sweep` until the arm assists. On the simulated clock it is all that runs.
Stop is timed from a bare socket, and from the touch in Chromium, until this process hears of the fault.
It takes about nine minutes, and needs the `dev` extra and chromium.
"""

import argparse
import os
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tests"))

from support.calibration import Calibration
from support.graph import CONTROL_NODES, WALL_CLOCK, running_graph
from support.tablet import Tablet, pairing_address, tablet_page

_TOUCH_STOP = """(delay) => void setTimeout(() => {
    window.touched = Date.now();
    document.getElementById("stop").dispatchEvent(new PointerEvent("pointerdown"));
}, delay)"""


def calibrate(graph: Any, calibration: Calibration, *services: str) -> None:
    for service in services:
        began = time.monotonic()
        message = calibration.do(service, timeout=900).message
        print(f"{service:16}{time.monotonic() - began:6.1f} s  {message}", flush=True)
    if not (reply := graph.client.call("calibration/accept")).success:
        sys.exit(reply.message)


def time_sweep(graph: Any, calibration: Calibration, clock: Callable[[], float]) -> None:
    graph.settle()
    began = clock()
    calibrate(graph, calibration, "record_sweep", "fit_motion")
    graph.client.enable()
    print(f"{graph.client.state} after {clock() - began:.1f} s; load {os.getloadavg()[0]:.1f}", flush=True)
    graph.settle()


def time_stops(graph: Any, calibration: Calibration, count: int, stop: Callable[[], float]) -> str:
    """`stop` stops the arm and gives the seconds that it took."""
    client, latencies = graph.client, list[float]()
    while len(latencies) < count:
        graph.settle()
        if calibration.status.activity != "fitting":
            calibration.start("fit_genetic")
        client.enable()
        client.spin(0.2)
        latency = stop()
        if "stop" not in client.status.cause.lower():
            print(f"not counted, as the fault was: {client.status.cause}")
        elif calibration.status.activity == "fitting":
            latencies.append(1000 * latency)
    return (
        f"median {np.median(latencies):.0f} ms, worst {max(latencies):.0f} ms, "
        f"{sum(each > 100 for each in latencies)} of {count} over 100 ms; load {os.getloadavg()[0]:.1f}"
    )


def touch_stop(client: Any, page: Any) -> float:
    page.evaluate(_TOUCH_STOP, 200)
    client.wait_for_state("fault")
    heard = time.time()
    page.wait_for_function("() => window.touched")
    return heard - page.evaluate("() => [window.touched, delete window.touched][0]") / 1000


def send_stop(client: Any, tablet: Tablet) -> float:
    sent = time.monotonic()
    tablet.socket.send('{"do": "stop"}')
    client.wait_for_state("fault")
    return time.monotonic() - sent


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--poses", type=int, default=5)
    parser.add_argument("--stops", type=int, default=30)
    parser.add_argument("--sweep-only", action="store_true")
    parser.add_argument("--simulated-clock", action="store_true")
    arguments = parser.parse_args()
    os.environ.setdefault("ROS_DOMAIN_ID", str(20 + os.getpid() % 80))
    nodes = [*CONTROL_NODES, "calibration", "tablet"]
    clock = (
        {"sim.real_time_factor": 1.0} if arguments.simulated_clock else WALL_CLOCK | {"graph.realtime": True}
    )
    values = clock | {"protocol.pose_count": arguments.poses}
    with running_graph(values, nodes, calibrated=False) as graph:
        calibration = Calibration(graph.client)
        time_sweep(graph, calibration, (lambda: graph.time) if arguments.simulated_clock else time.monotonic)
        if arguments.sweep_only or arguments.simulated_clock:
            return
        calibrate(
            graph, calibration, "record_mvc", "record_protocol", "fit_linear", "fit_genetic", "fit_refined"
        )
        timed = partial(time_stops, graph, calibration, arguments.stops)
        with Tablet(pairing_address(graph)) as tablet:
            print("Stop from a bare socket:", timed(partial(send_stop, graph.client, tablet)), flush=True)
        with tablet_page() as page:
            page.goto(pairing_address(graph))
            page.locator(".page").wait_for()
            print("Stop from Chromium:", timed(partial(touch_stop, graph.client, page)))


if __name__ == "__main__":
    main()
