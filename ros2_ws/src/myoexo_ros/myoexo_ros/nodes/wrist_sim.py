"""`wrist_sim`: a simulated subject who watches the feedback task's cursor and gives EMG."""

from array import array
from typing import Any

import numpy as np
from std_msgs.msg import Float32MultiArray, MultiArrayDimension

from myoexo.exercises.centre_out.status import Cue, FeedbackStatus
from myoexo.sim.wrist.aiming import STEP, AimingSubject
from myoexo_ros import topics
from myoexo_ros.config import Config
from myoexo_ros.nodes.common.graph_node import GraphNode

LONGEST_BACKLOG = 0.1  # s; more lost time than this is not made up
CUE_LIFE = 0.5  # s


class WristSimNode(GraphNode):
    sections = ("sim",)
    priority = 41

    def __init__(self, name: str, config: Config) -> None:
        super().__init__(name, config)
        self._subject = AimingSubject(self.config.sim.wearer.seed)
        self._cue, self._cue_time = Cue(), 0.0
        self._blocks = self.publisher(topics.DRIVER_EMG)
        self._cues = self.poll(topics.FEEDBACK_CUE)
        self.subscribe(topics.FEEDBACK_STATUS, self._on_status)
        self.next_tick = self.now()

    def tick(self) -> None:
        time = self.now()
        self.next_tick = max(self.next_tick, time - LONGEST_BACKLOG) + STEP
        if (message := self._cues.take()) is not None:
            self._cue, self._cue_time = Cue.model_validate_json(message.data), time
        cue = self._cue if time - self._cue_time < CUE_LIFE else Cue()
        emg = self._subject.step(cue.target, cue.cursor)
        block = Float32MultiArray(data=array("f", emg.astype(np.float32).tobytes()))
        block.layout.dim = [
            MultiArrayDimension(label="samples", size=len(emg), stride=emg.size),
            MultiArrayDimension(label="channels", size=emg.shape[1], stride=emg.shape[1]),
        ]
        self._blocks.publish(block)

    def _on_status(self, message: Any) -> None:
        settings = FeedbackStatus.model_validate_json(message.data).settings
        self._subject.learn_axes(settings.outputs, settings.distance)
