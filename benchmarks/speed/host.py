"""How much a virtual machine's host disturbed a benchmark, and a stand-in for a busy one."""

import os
import subprocess
import sys
import time

import psutil

SLICE = 0.003  # s


class StolenTime:
    """The share of the processors' time, from now on, in which the host ran something else."""

    def __init__(self) -> None:
        self._start = psutil.cpu_times()

    def __str__(self) -> str:
        end = psutil.cpu_times()
        share = (end.steal - self._start.steal) / (sum(end) - sum(self._start))
        return f"The host took {share:.1%} of the processors' time."


def take_from_every_core(share: float, seconds: float) -> list[subprocess.Popen[bytes]]:
    """Above every node's priority, which needs root."""
    cores = os.sched_getaffinity(0) if share else ()
    return [subprocess.Popen([sys.executable, __file__, *map(str, (core, share, seconds))]) for core in cores]


def _take(core: float, share: float, seconds: float) -> None:
    os.sched_setaffinity(0, {int(core)})
    os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(60))
    end = time.monotonic() + seconds
    while (now := time.monotonic()) < end:
        if now % SLICE > share * SLICE:
            time.sleep(SLICE - now % SLICE)


if __name__ == "__main__":
    _take(*map(float, sys.argv[1:]))
