"""What the terminal and `ros2 launch` follow: the gate, or without a robot the estimator."""

import time
from collections.abc import Callable

from myoexo_ros import topics
from myoexo_ros.bringup.status_log import EstimatesLog, StatusLog
from myoexo_ros.client import Client
from myoexo_ros.config import has_robot
from myoexo_ros.interfaces.status import Verdict


def news_of(client: Client) -> Callable[[], list[str]]:
    """A function that gives the lines that have become due."""
    if has_robot(client.config):
        gate_log = StatusLog()
        return lambda: gate_log.news(client.status, time.monotonic())
    log, problem = EstimatesLog(), None

    def hear(text: str) -> None:
        nonlocal problem
        problem = Verdict.model_validate_json(text).problem

    client.subscribe(topics.VERDICT, lambda message: hear(message.data))
    return lambda: log.news(problem, time.monotonic())
