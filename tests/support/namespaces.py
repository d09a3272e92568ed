"""Network namespaces that tests make for themselves."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

LOOPBACK_ONLY = ["unshare", "--net", "sh", "-c", 'ip link set lo up && exec "$@"', "sh"]


def require_namespaces():
    if not (shutil.which("unshare") and shutil.which("ip")):
        pytest.skip("network namespaces need unshare and ip (util-linux, iproute2)")
    if subprocess.run([*LOOPBACK_ONLY, "true"], capture_output=True).returncode:
        pytest.skip("making a network namespace needs root")


def run_isolated(module, *arguments):
    """A trial's output. However it ends, so does every process that it started."""
    require_namespaces()
    own_processes = ["unshare", "--pid", "--fork", "--kill-child", "--mount-proc"]
    # Process ids repeat in a namespace, and Fast DDS names its shared memory by them.
    private_memory = ["sh", "-c", 'mount -t tmpfs tmpfs /dev/shm && exec "$@"', "sh"]
    words = [*own_processes, *LOOPBACK_ONLY, *private_memory, sys.executable, "-m", module, *arguments]
    trial = subprocess.run(words, cwd=Path(__file__).parents[1], capture_output=True, text=True, timeout=800)
    assert trial.returncode == 0, trial.stdout + trial.stderr
    return trial.stdout
