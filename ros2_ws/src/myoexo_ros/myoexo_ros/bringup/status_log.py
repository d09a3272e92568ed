"""What the terminal and `ros2 launch` say about the gate. No ROS import."""

import math

from myoexo_ros.interfaces.status import Status

LASTING = 3.0  # s; a graph that starts passes through several reasons not to be ready


class StatusLog:
    def __init__(self) -> None:
        self._shown = Status(state="")
        self._since = math.inf

    def news(self, status: Status, time: float) -> list[str]:
        """The lines that have become due."""
        shown, self._shown = self._shown, status
        lines = []
        if (status.state, status.cause) != (shown.state, shown.cause):
            lines.append(f"fault: {status.cause}. {status.advice}" if status.cause else status.state)
        if status.ready and not shown.ready:
            lines.append("ready: the arm can be enabled")
        if status.not_ready != shown.not_ready:
            self._since = time
        if status.not_ready and status.state in ("starting", "holding") and time - self._since >= LASTING:
            lines.append(f"not ready: {status.not_ready}")
            self._since = math.inf
        return lines
