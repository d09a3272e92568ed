"""Real-time scheduling."""

import contextlib
import os
from pathlib import Path


def raise_priority(priority: int) -> None:
    """Every thread, because the middleware's threads carry the messages. Does nothing where forbidden."""
    with contextlib.suppress(OSError, AttributeError):
        for thread in Path("/proc/self/task").iterdir():
            with contextlib.suppress(ProcessLookupError):
                os.sched_setscheduler(int(thread.name), os.SCHED_FIFO, os.sched_param(priority))
