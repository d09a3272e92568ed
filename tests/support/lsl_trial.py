"""An LSL source against real outlets, in a loopback-only namespace. Prints what happened as JSON."""

import json
import socket
import sys
import time

import numpy as np

from myoexo.devices.opening import open_source
from myoexo.devices.settings import SourceSettings

RATE = 1000


def make_outlet(pylsl):
    info = pylsl.StreamInfo("arm's", "EMG", 3, RATE, "float32", "amplifier")
    info.set_channel_labels(["other", "Triceps", "Biceps"])
    info.set_channel_units("microvolts")
    return pylsl.StreamOutlet(info)


def wait(source, done, now):
    blocks, deadline = [], time.monotonic() + 30
    while not done(source.status):
        if time.monotonic() > deadline:
            sys.exit(f"timed out: {source.status}")
        time.sleep(0.02)
        blocks.append(source.read(now))
    return [block for block in blocks if block]


def push(outlet, start, count, last_stamp):
    rows = np.arange(start, start + count)[:, None] * [0, -1, 1]
    outlet.push_chunk(rows.astype("float32"), last_stamp)


def packets_without_a_route():
    with open("/proc/net/snmp") as table:  # noqa: PTH123
        names, counts = table.readline().split(), table.readline().split()
    return int(counts[names.index("OutNoRoutes")])


def main():
    if [name for _, name in socket.if_nameindex()] != ["lo"]:
        sys.exit("refusing to start LSL outside a loopback-only network namespace")
    settings = SourceSettings(source="lsl", channels=["biceps", "triceps"], max_age=1)
    source, absent = open_source(settings), open_source(settings.changed(lsl_name="leg"))
    import pylsl

    seen = {}
    outlet = make_outlet(pylsl)
    absent.read(0.0)
    wait(source, lambda status: status.problem.startswith("connected"), 0.0)
    wait(absent, lambda status: status.problem != "connecting", 0.0)
    seen["absent"] = absent.status.problem

    # Four seconds of backlog, in more than one of liblsl's pulls.
    stamp = pylsl.local_clock()
    push(outlet, 0, 4000, stamp)
    time.sleep(0.2)
    [block] = wait(source, lambda status: status.delivered, 0.0)
    seen["backlog"] = {"first": block.samples[0].tolist(), "last": block.samples[-1].tolist()}
    seen["backlog"] |= {"age": -block.acquired, "rate": block.rate}

    delivered = source.status.delivered
    push(outlet, 4100, 100, stamp + 0.2)
    wait(source, lambda status: status.delivered == delivered + 100, 0.2)
    seen["lost_in_gap"] = source.status.lost

    del outlet
    wait(source, lambda status: status.disconnections, 0.3)
    seen["dropped"] = source.status.problem
    outlet = make_outlet(pylsl)
    wait(source, lambda status: status.problem.startswith("connected"), 2.0)
    push(outlet, 0, 10, pylsl.local_clock() - 5)
    seen["old_blocks"] = len(wait(source, lambda status: "late" in status.problem, 2.0))
    push(outlet, 7, 1, pylsl.local_clock())
    seen["resumed"] = wait(source, lambda status: not status.problem, 2.0)[0].samples.tolist()
    source.close()
    seen["packets_for_other_hosts"] = packets_without_a_route()
    print(json.dumps(seen))


if __name__ == "__main__":
    main()
