"""Driving an EMG source on a simulated clock."""

import time

import numpy as np
from support.timeouts import HUNG

from myoexo.devices.opening import open_source
from myoexo.devices.settings import SourceSettings


def topic_source(**changes):
    """A topic source that has learnt its width from a first message, at time 0."""
    settings = SourceSettings.parse({"channels": ["a", "b"], "rate": 1000, "unit": "V", **changes})
    source = open_source(settings)
    source.device.push([0.0, 0.0])
    source.read(0.0)
    return source


def numbered(start, count, width=2):
    """Rows that tell their own number: row n holds n, n + 1/32, n + 2/32 ..."""
    return np.arange(start, start + count)[:, None] + np.arange(width) / 32


def read_until(source, now, done):
    """Give real threads and sockets time while the source's clock stands still. Returns the blocks."""
    blocks, deadline = [], time.monotonic() + HUNG
    while True:
        if block := source.read(now):
            blocks.append(block)
        if done(source.status):
            return blocks
        assert time.monotonic() < deadline, source.status
        time.sleep(0.001)


def is_connected(status):
    return status.problem.startswith("connected")
