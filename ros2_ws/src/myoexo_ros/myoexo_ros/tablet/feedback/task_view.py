"""What the estimator says, gathered for the screen.

The ROS thread only ever replaces attributes, so `frame` needs no lock.
"""

import math
from typing import Any

from myoexo.exercises.centre_out.status import Cue, FeedbackStatus
from myoexo.live.estimates.outputs import unit_of
from myoexo_ros import topics
from myoexo_ros.interfaces.messages import by_name
from myoexo_ros.nodes.common.graph_node import GraphNode
from myoexo_ros.realtime.clock import wall_time

SILENT = 0.5  # s; cues come at least twenty times a second


class TaskView:
    def __init__(self, node: GraphNode) -> None:
        self.status = FeedbackStatus()
        self._status_dump = self.status.model_dump()
        self._cue, self._heard = Cue(), -math.inf
        self._outputs: list[dict[str, Any]] = []
        self._estimates = node.poll(topics.ESTIMATES)
        node.subscribe(topics.FEEDBACK_STATUS, self._on_status)
        node.subscribe(topics.FEEDBACK_CUE, self._on_cue)

    def update_outputs(self) -> None:
        if (message := self._estimates.take()) is not None:
            self._outputs = [
                {"name": name, "unit": unit_of(name), "value": value if math.isfinite(value) else None}
                for name, value in by_name(message, "effort").items()
            ]

    def frame(self) -> dict[str, Any]:
        """A silent estimator's last cursor and numbers are not shown."""
        is_heard = wall_time() - self._heard < SILENT
        return {
            "heard": is_heard,
            "task": self._status_dump,
            "cue": (self._cue if is_heard else Cue()).model_dump(),
            "outputs": self._outputs if is_heard else [each | {"value": None} for each in self._outputs],
        }

    def _on_status(self, message: Any) -> None:
        self.status = FeedbackStatus.model_validate_json(message.data)
        self._status_dump = self.status.model_dump()

    def _on_cue(self, message: Any) -> None:
        self._cue, self._heard = Cue.model_validate_json(message.data), wall_time()
