"""What the terminal and `ros2 launch` say about the gate, or about the estimates. No ROS import."""

import math

from myoexo_ros.interfaces.robot_warnings import NO_WATCHDOG, WATCHDOG_MEND
from myoexo_ros.interfaces.status import Status

LASTING = 3.0  # s; a graph that starts passes through several reasons not to be ready
_RULE = "WARNING " + "!" * 72


def is_warning(line: str) -> bool:
    return line.lower().startswith("warning")


class StatusLog:
    def __init__(self) -> None:
        self._shown = Status(state="")
        self._since = math.inf
        self._warned_since: dict[str, float] = {}
        self._warned: set[str] = set()

    def news(self, status: Status, time: float) -> list[str]:
        """The lines that have become due."""
        shown, self._shown = self._shown, status
        lines = [headline] if (headline := _headline(status)) != _headline(shown) else []
        if status.input != shown.input:
            lines.append(f"input: {status.input}")
        if status.ready and not shown.ready:
            lines.append("ready: the arm can be enabled")
        if status.not_ready != shown.not_ready:
            self._since = time
        if status.not_ready and status.state in ("starting", "holding") and time - self._since >= LASTING:
            lines.append(f"not ready: {status.not_ready}")
            self._since = math.inf
        return lines + self._warnings(status, time)

    def _warnings(self, status: Status, time: float) -> list[str]:
        """Discovery gets a moment to find the watchdog, unless the arm could move meanwhile."""
        lines = ["the watchdog is connected"] if NO_WATCHDOG in self._warned - set(status.warnings) else []
        self._warned &= set(status.warnings)
        self._warned_since = {each: self._warned_since.get(each, time) for each in status.warnings}
        is_urgent = status.ready or status.state not in ("starting", "holding")
        for warning, since in self._warned_since.items():
            if warning in self._warned or not (is_urgent or time - since >= LASTING):
                continue
            self._warned.add(warning)
            if warning == NO_WATCHDOG:
                lines += [_RULE, f"WARNING {warning}", f"WARNING To mend: {WATCHDOG_MEND}.", _RULE]
            else:
                lines.append(f"warning: {warning}")
        return lines


class EstimatesLog:
    """For a graph without a robot, in place of the gate's states."""

    def __init__(self) -> None:
        self._problem: str | None = None
        self._shown: str | None = None
        self._since = math.inf

    def news(self, problem: str | None, time: float) -> list[str]:
        """`problem` is the estimator's; None until it is heard."""
        if problem != self._problem:
            self._problem, self._since = problem, time
        if problem in (None, self._shown) or (problem and time - self._since < LASTING):
            return []
        self._shown = problem
        return [f"no estimates: {problem}" if problem else "ready: the estimates are on myoexo/estimates"]


def _headline(status: Status) -> str:
    if status.state != "fault":
        return status.state
    sentences = [f"fault: {status.cause}."]
    if status.fault_level == "brake":
        is_later = status.brake_cause not in ("", status.cause)
        sentences.append(f"The gate asks for the brakes{f': {status.brake_cause}' if is_later else ''}.")
    elif status.fault_level == "hold":
        sentences.append("The motors hold the arm.")
    return " ".join([*sentences, status.advice])
