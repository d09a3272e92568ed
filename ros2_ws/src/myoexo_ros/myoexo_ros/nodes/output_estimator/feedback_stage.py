"""The feedback task's topics, services and saving."""

import sys
import threading
from collections.abc import Callable
from typing import Any

from std_msgs.msg import String

from myoexo.estimators.profile import Profile
from myoexo.exercises.centre_out.experiment import Experiment
from myoexo.exercises.centre_out.status import FeedbackStatus
from myoexo.live.estimates.outputs import OutputEstimation
from myoexo_ros import topics
from myoexo_ros.config import simulates_wrist
from myoexo_ros.interfaces.messages import OK, WARN, diagnostic
from myoexo_ros.nodes.common.graph_node import GraphNode
from myoexo_ros.realtime.clock import wall_time

CUE_PERIOD = 0.008  # s; no screen is quicker
SAVE_PERIOD, LONGEST_CLOSE = 0.25, 2.0  # s


class FeedbackStage:
    def __init__(self, node: GraphNode, estimation: OutputEstimation, profile: Profile) -> None:
        source = "simulated" if simulates_wrist(node.config) else node.config.emg.source
        self.experiment = experiment = Experiment(estimation, profile, node.config.feedback, source)
        self._cues, self._statuses = (
            node.publisher(topics.FEEDBACK_CUE),
            node.publisher(topics.FEEDBACK_STATUS),
        )
        self._cued = 0.0
        self._status: FeedbackStatus | None = None
        commands = {
            "start": lambda: experiment.start(wall_time()),
            "pause": experiment.pause,
            "end": experiment.end,
        }
        for name, command in commands.items():
            node.serve(f"myoexo/feedback/{name}", self._announcing(command))
        self._closing = threading.Event()
        self._saving = threading.Thread(target=self._save, daemon=True)
        self._saving.start()
        self.announce()

    def step(self, stamp: float) -> None:
        self.experiment.step(stamp)
        if abs(stamp - self._cued) >= CUE_PERIOD:
            self._cued = stamp
            self._cues.publish(String(data=self.experiment.cue.model_dump_json()))
        self.announce()

    def announce(self) -> None:
        if (status := self.experiment.status) is not self._status:
            self._status = status
            self._statuses.publish(String(data=status.model_dump_json()))

    def diagnose(self) -> Any:
        status = self.experiment.status
        level = WARN if status.unsaved else OK
        return diagnostic("myoexo/feedback", level, status.unsaved or status.state, {"folder": status.folder})

    def close(self) -> None:
        self.experiment.end()
        self._closing.set()
        self._saving.join(LONGEST_CLOSE)
        writer = self.experiment.writer
        if problem := writer.problem or ("the disk is too slow" if self._saving.is_alive() else ""):
            print(f"warning: the last trials may be missing: {problem}", file=sys.stderr)
        if writer.folder:
            print(f"The trials are in {writer.folder}", flush=True)

    def _announcing(self, command: Callable[[], None]) -> Callable[[], None]:
        def carry_out() -> None:
            command()
            self.announce()

        return carry_out

    def _save(self) -> None:
        while not self._closing.wait(SAVE_PERIOD):
            self.experiment.writer.flush()
        self.experiment.writer.flush()
