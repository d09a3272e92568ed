"""A node that a test can stall: `python stallable_node.py FOLDER NAME`.

On SIGUSR1 its main thread makes the file FOLDER/NAME, and stands wherever it was until that is gone. SIGSTOP
would not do: whatever pauses the whole test run, as a debugger or a busy host's stand-in, sends SIGCONT too.
"""

import signal
import sys
import time
from pathlib import Path

from myoexo_ros.bringup.process import main


def stall(*_):
    marker = Path(*sys.argv[1:])
    marker.touch()
    while marker.exists():
        time.sleep(0.01)


if __name__ == "__main__":
    signal.signal(signal.SIGUSR1, stall)
    sys.exit(main(sys.argv[2:]))
