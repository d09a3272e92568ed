"""Run a command as a busy host would: all of its processes are paused for 30 ms in every 100.

python scripts/busy_host.py make test
"""

import argparse
import contextlib
import subprocess
import sys
import time

import psutil


def signal_each(processes: list[psutil.Process], action: str) -> None:
    for process in processes:
        with contextlib.suppress(psutil.NoSuchProcess):
            getattr(process, action)()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--pause", type=float, default=0.03, metavar="SECONDS")
    parser.add_argument("--period", type=float, default=0.1, metavar="SECONDS")
    parser.add_argument("command", nargs=argparse.REMAINDER)
    arguments = parser.parse_args()
    if not (arguments.command and 0 < arguments.pause < arguments.period):
        parser.error("give a command, and a pause that is shorter than the period")
    with subprocess.Popen(arguments.command) as command:
        root, start, paused = psutil.Process(command.pid), time.monotonic(), 0.0
        while command.poll() is None:
            processes = [root, *root.children(recursive=True)]
            time.sleep(arguments.period - (time.monotonic() - start) % arguments.period)
            try:
                signal_each(processes, "suspend")
                since = time.monotonic()
                time.sleep(arguments.pause)
                paused += time.monotonic() - since
            finally:
                signal_each(processes, "resume")
    print(f"Paused for {paused / (time.monotonic() - start):.0%} of the time.", file=sys.stderr)
    return command.returncode


if __name__ == "__main__":
    sys.exit(main())
