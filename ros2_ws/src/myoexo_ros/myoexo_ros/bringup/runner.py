"""Starts and ends the graph's processes without `ros2 launch`. No ROS import."""

import os
import subprocess
import time
from collections.abc import Iterable
from typing import IO, Any, Self

from myoexo_ros.bringup.graph import Process
from myoexo_ros.bringup.process import GRACE


class Runner:
    """A node that dies is not restarted, and the others run on: they are what holds the arm."""

    def __init__(self, processes: Iterable[Process], output: IO[Any] | None = None) -> None:
        self.processes: dict[str, subprocess.Popen[bytes]] = {}
        self._output = output
        self._reported: set[str] = set()
        try:
            for process in processes:
                self.start(process)
        except BaseException:
            self.close()
            raise

    def start(self, process: Process) -> None:
        self._reported.discard(process.name)
        self.processes[process.name] = subprocess.Popen(
            process.command,
            env={**os.environ, **process.environment},
            stdin=subprocess.DEVNULL,
            stdout=self._output,
            stderr=self._output,
        )

    def newly_ended(self) -> dict[str, int]:
        """The exit status of each node that has ended since the last call."""
        statuses = {name: process.poll() for name, process in self.processes.items()}
        ended = {name: status for name, status in statuses.items() if status is not None}
        news = {name: status for name, status in ended.items() if name not in self._reported}
        self._reported.update(news)
        return news

    @property
    def alive(self) -> list[str]:
        return [name for name, process in self.processes.items() if process.poll() is None]

    def close(self) -> None:
        for process in self.processes.values():
            process.terminate()
        deadline = time.monotonic() + GRACE + 1
        for process in self.processes.values():
            try:
                process.wait(max(0.0, deadline - time.monotonic()))
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
