"""Checks of the installation. Native code is tried in a child process, where a crash is only a finding."""

import os
import platform
import re
import signal
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterator
from importlib import metadata

from myoexo import __version__
from myoexo.devices.diagnostics import Finding

TIMEOUT = 60  # s
# What to try, and what mends it.
ENGINES = {
    "Pinocchio": (
        "import pinocchio; pinocchio.Model(); print(pinocchio.__version__)",
        "pip uninstall pinocchio (an unrelated package), then pip install --force-reinstall pin",
    ),
    "PyBullet": (
        "import pybullet; pybullet.connect(pybullet.DIRECT); print('API', pybullet.getAPIVersion())",
        "pip install --force-reinstall pybullet; above Python 3.11 that needs a C++ compiler",
    ),
    "ruckig": (
        "import ruckig; ruckig.Ruckig(2, 0.01); print('loads')",
        "pip install --force-reinstall ruckig",
    ),
}
_REAL_TIME = "import os; os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(50)); print('permitted')"


def try_python(subject: str, arguments: list[str], mend: str) -> Finding:
    """Run Python with these arguments. Its last line of output, or of errors, is the finding."""
    try:
        child = subprocess.run(
            [sys.executable, "-P", *arguments],
            capture_output=True,
            text=True,
            errors="replace",
            timeout=TIMEOUT,
        )
    except subprocess.TimeoutExpired:
        return Finding("FAILED", subject, f"it hung for {TIMEOUT} s", mend)
    if child.returncode < 0:
        return Finding("FAILED", subject, f"it crashed: {signal.strsignal(-child.returncode)}", mend)
    last_line = (child.stderr if child.returncode else child.stdout).strip().rpartition("\n")[2]
    return (
        Finding("FAILED", subject, last_line, mend) if child.returncode else Finding("ok", subject, last_line)
    )


def installation_findings() -> Iterator[Finding]:
    yield Finding("ok", "myoexo", f"{__version__} on Python {platform.python_version()}")
    yield from _packages()
    for subject, (code, mend) in ENGINES.items():
        yield try_python(subject, ["-c", code], mend)
    mend = "under load the arm may fault; allow `rtprio 50` in /etc/security/limits.conf"
    real_time = try_python("Real-time priority", ["-c", _REAL_TIME], mend)
    yield real_time if real_time.level == "ok" else real_time._replace(level="warning", text="not permitted")
    if _is_installed("ros-jazzy-rclpy") and "/opt/ros/" in os.environ.get("AMENT_PREFIX_PATH", ""):
        mend = "use a shell without setup.bash, or an environment without the extra `ros`"
        yield Finding("FAILED", "ROS 2 wheels", "they are installed over a sourced ROS 2", mend)


def _packages() -> Iterator[Finding]:
    missing: dict[str, list[str]] = defaultdict(list)
    for requirement in metadata.requires("myoexo") or ():
        name = re.split(r"[^\w.-]", requirement, maxsplit=1)[0]
        extra = re.search(r"""extra == ['"](.+?)['"]""", requirement)
        missing[extra[1] if extra else ""] += [] if _is_installed(name) else [name]
    if absent := missing.pop("", []):
        yield Finding("FAILED", "Packages", f"{', '.join(absent)} missing", f"pip install {' '.join(absent)}")
    # A sourced ROS 2 stands in for `ros`, which is tried by itself.
    extras = {extra: names for extra, names in missing.items() if extra not in ("dev", "ros")}
    present = ", ".join(extra for extra, names in extras.items() if not names) or "none"
    others = ", ".join(extra for extra, names in extras.items() if names)
    yield Finding("ok", "Extras", present + (f" (not installed: {others})" if others else ""))


def _is_installed(distribution: str) -> bool:
    try:
        metadata.version(distribution)
    except metadata.PackageNotFoundError:
        return False
    return True
