"""Network namespaces that tests make for themselves."""

import shutil
import subprocess

import pytest

LOOPBACK_ONLY = ["unshare", "--net", "sh", "-c", 'ip link set lo up && exec "$@"', "sh"]


def require_namespaces():
    if not (shutil.which("unshare") and shutil.which("ip")):
        pytest.skip("network namespaces need unshare and ip (util-linux, iproute2)")
    if subprocess.run([*LOOPBACK_ONLY, "true"], capture_output=True).returncode:
        pytest.skip("making a network namespace needs root")
