"""A second host: a network namespace with its own shared memory and clocks, joined to this one by veth."""

import json
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

# Both hosts run ahead of the kernel. Behind it, the deadlines that libfaketime does not translate have
# passed already, and Fast DDS loses messages as it never would on a real host.
BASE_OFFSET = 24 * 3600


def libfaketime():
    return next(Path("/usr/lib").glob("*/faketime/libfaketimeMT.so.1"), None)


class OtherHost:
    def __init__(self, pid, folder):
        self._enter = ("nsenter", f"--target={pid}", "--net", "--mount")
        self._clock_file = Path(folder) / "clock"
        subprocess.run(f"ip link add near type veth peer name far netns {pid}".split(), check=True)
        for enter, end, number in (((), "near", 1), (self._enter, "far", 2)):
            script = f"link set {end} addrgenmode none\naddress add 192.0.2.{number}/24 dev {end}\n"
            subprocess.run(
                [*enter, "ip", "-batch", "-"], input=f"{script}link set {end} up\n", text=True, check=True
            )

    def run(self, *command):
        subprocess.run([*self._enter, *command], check=True, stdout=sys.stderr)

    def set_clock(self, offset):
        """Seconds from the clock of `here`. Running processes see the step within a second."""
        scratch = self._clock_file.with_suffix(".new")
        scratch.write_text(f"{BASE_OFFSET + offset:+d}")
        scratch.replace(self._clock_file)

    def hosted(self, process):
        clock = (f"FAKETIME_TIMESTAMP_FILE={self._clock_file}", "FAKETIME_CACHE_DURATION=1")
        wrapper = (*self._enter, "unshare", "--time", "--monotonic=500000", *_faked(), *clock)
        return replace(process, command=(*wrapper, *process.command))


def here(process):
    """On this host, with the clock that the other one's is set against."""
    return replace(process, command=(*_faked(), f"FAKETIME=+{BASE_OFFSET}", *process.command))


def _faked():
    options = ("FAKETIME_DONT_FAKE_MONOTONIC=1", "FAKETIME_FORCE_MONOTONIC_FIX=0")
    return ("env", f"LD_PRELOAD={libfaketime()}", *options)


@contextmanager
def other_host():
    script = "mount -t tmpfs tmpfs /dev/shm && ip link set lo up && echo ready && read _"
    command = ["unshare", "--net", "--mount", "sh", "-c", script]
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder,
    ):
        assert holder.stdout.readline() == b"ready\n"
        yield OtherHost(holder.pid, folder)


def packets_from_other_host():
    [link] = json.loads(subprocess.check_output(["ip", "-json", "-stats", "link", "show", "near"]))
    return link["stats64"]["rx"]["packets"]
