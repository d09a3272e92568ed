"""Lets the nodes load while the check for a rival graph runs, and keeps them out of ROS until it passes.

The permit is a file. Only its presence lets a node in, so a starter that dies, hangs or finds a rival lets
none in. No ROS import.
"""

import os
from pathlib import Path

from myoexo_ros.bringup.scratch import folder_for_this_run
from myoexo_ros.realtime.clock import pause

_VARIABLE = "MYOEXO_PERMIT"


class Permit:
    """The starter's side. Nodes that are started with its `environment` wait for `grant`."""

    def __init__(self) -> None:
        self._file = folder_for_this_run() / "permit"
        self.environment = {_VARIABLE: str(self._file)}

    def grant(self) -> None:
        self._file.touch()


def wait_for_permit() -> None:
    """The node's side. A node that was started alone has none to wait for."""
    if file := os.environ.pop(_VARIABLE, ""):
        while not Path(file).exists():
            pause(0.02)
