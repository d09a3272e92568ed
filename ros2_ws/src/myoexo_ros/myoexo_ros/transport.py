"""Keeps a node's messages on UDP, and off Fast DDS's shared memory.

When a process joins the graph, a sender that opens its shared-memory port may sleep for 333 ms in a health
check (Fast DDS 2.14, `SharedMemGlobal::Port::healthy_check`), holding a lock that every `publish` needs.
So a `ros2 topic echo` could fault the arm. With discovery kept to the local host, rmw_fastrtps adds that
transport whatever the profile or the environment says. Fast DDS does go on with UDP alone if it cannot
create its segment, and a brief limit on file size sees to that.
"""

import os
import re
import resource
import select
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from rclpy.utilities import get_rmw_implementation_identifier

_LARGEST_FILE = 500_000  # bytes; the segment has 512 KiB and more
_LOG_DELAY = 1.0  # s; a thread of Fast DDS prints its log
_LAST_COMPLAINT = b"Unable to Register SHM Transport"
_COMPLAINTS = (b"Failed to create segment", b"RTPS_MSG_OUT", _LAST_COMPLAINT)


@contextmanager
def without_shared_memory() -> Iterator[None]:
    """Around the creation of a process's first node, while no other thread writes files."""
    if "fastrtps" not in get_rmw_implementation_identifier():
        yield
        return
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    soft, hard = limits
    with _complaints_held_back():
        resource.setrlimit(
            resource.RLIMIT_FSIZE, (soft if 0 <= soft < _LARGEST_FILE else _LARGEST_FILE, hard)
        )
        try:
            yield
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)


@contextmanager
def _complaints_held_back() -> Iterator[None]:
    """Fast DDS reports the missing segment as three errors, and leaves its empty file. The rest is shown."""
    sys.stdout.flush()
    stdout, (reader, writer), heard = os.dup(1), os.pipe(), b""
    os.dup2(writer, 1)
    try:
        yield
    finally:
        while not (_LAST_COMPLAINT in heard and heard.endswith(b"\n")):
            if not select.select([reader], [], [], _LOG_DELAY)[0]:
                break
            heard += os.read(reader, 65536)
        os.dup2(stdout, 1)
        for descriptor in (stdout, reader, writer):
            os.close(descriptor)
        for line in heard.splitlines(keepends=True):
            if not any(complaint in line for complaint in _COMPLAINTS):
                os.write(1, line)
        for segment in re.findall(rb"Failed to create segment (fastrtps_\w+)", heard):
            Path("/dev/shm", segment.decode()).unlink(missing_ok=True)
