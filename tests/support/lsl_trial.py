"""An LSL source against real outlets, in a loopback-only namespace. Prints what happened as JSON."""

import json
import socket
import sys
import time

import numpy as np

from myoexo.devices.drivers import lsl
from myoexo.devices.opening import open_source
from myoexo.devices.settings import SourceSettings

RATE = 1000
HUNG = 120.0  # s; only a hang takes this long


def make_outlet(pylsl):
    info = pylsl.StreamInfo("arm's", "EMG", 3, RATE, "float32", "amplifier")
    info.set_channel_labels(["other", "Triceps", "Biceps"])
    info.set_channel_units("microvolts")
    return pylsl.StreamOutlet(info)


def until(done, what):
    deadline = time.monotonic() + HUNG
    while not done():
        if time.monotonic() > deadline:
            sys.exit(f"timed out: {what()}")
        time.sleep(0.02)


def poll(source, problem, now):
    """Read until the source's problem holds this text, and return the time.

    The clock runs, so that a search which came up empty on a slow host is tried again.
    """

    def has_problem():
        nonlocal now
        now += 0.1
        source.read(now)
        return problem in source.status.problem

    until(has_problem, lambda: source.status)
    return now


def deliver(outlet, source, start, count, last_stamp):
    """Push rows, and wait until all of them are in the source's inlet."""
    rows = np.arange(start, start + count)[:, None] * [0, -1, 1]
    outlet.push_chunk(rows.astype("float32"), last_stamp)
    available = source.device._inlet.samples_available
    until(lambda: available() == count, lambda: f"{available()} of {count} samples")


def packets_without_a_route():
    with open("/proc/net/snmp") as table:  # noqa: PTH123
        names, counts = table.readline().split(), table.readline().split()
    return int(counts[names.index("OutNoRoutes")])


def main():
    if [name for _, name in socket.if_nameindex()] != ["lo"]:
        sys.exit("refusing to start LSL outside a loopback-only network namespace")
    lsl.TIMEOUT = HUNG
    # liblsl wants six timely answers to eight probes of the outlet's clock, which a slow host may never give.
    lsl.LOCAL_DISCOVERY += "[tuning]\nTimeUpdateMinProbes = 2\n"
    settings = SourceSettings(source="lsl", channels=["biceps", "triceps"], max_age=1)
    source, absent = open_source(settings), open_source(settings.changed(lsl_name="leg"))
    import pylsl

    # LSL's clock stands still, so a sample's age does not depend on how long this trial takes.
    lsl_now = pylsl.local_clock()
    pylsl.local_clock = lambda: lsl_now

    seen = {}
    outlet = make_outlet(pylsl)
    poll(absent, "arm's", 0.0)
    seen["absent"] = absent.status.problem
    absent.close()
    now = poll(source, "connected, but", 0.0)

    # Four seconds of backlog, in more than one of liblsl's pulls.
    deliver(outlet, source, 0, 4000, lsl_now - 0.5)
    block = source.read(now)
    seen["backlog"] = {"first": block.samples[0].tolist(), "last": block.samples[-1].tolist()}
    seen["backlog"] |= {"age": now - block.acquired, "rate": block.rate}

    deliver(outlet, source, 4100, 100, lsl_now - 0.3)
    source.read(now + 0.2)
    seen["lost_in_gap"] = source.status.lost

    del outlet
    until(lambda: source.read(now + 0.3) or source.status.disconnections, lambda: source.status)
    seen["dropped"] = source.status.problem
    outlet = make_outlet(pylsl)
    now = poll(source, "connected, but", now + 0.3)
    deliver(outlet, source, 0, 10, lsl_now - 5)
    seen["old"] = [source.read(now), source.status.problem]
    deliver(outlet, source, 7, 1, lsl_now)
    seen["resumed"] = source.read(now).samples.tolist()
    source.close()
    seen["packets_for_other_hosts"] = packets_without_a_route()
    print(json.dumps(seen))


if __name__ == "__main__":
    main()
