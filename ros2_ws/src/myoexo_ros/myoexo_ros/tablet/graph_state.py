"""What the graph is doing, gathered for the screens.

`update` runs in the ROS thread and only ever replaces attributes, so `frame` needs no lock.
"""

import contextlib
import json
import math
from typing import Any

import numpy as np

from myoexo.calibration.protocol.plan import JOINTS
from myoexo.calibration.protocol.status import CalibrationStatus
from myoexo.errors import MyoexoError
from myoexo.recordings.emg_table import read_emg_table
from myoexo_ros import topics
from myoexo_ros.interfaces.messages import by_name
from myoexo_ros.interfaces.status import Status
from myoexo_ros.loaders import robot_of
from myoexo_ros.nodes.common.graph_node import GraphNode
from myoexo_ros.realtime.clock import wall_time
from myoexo_ros.tablet.emg_traces import EmgTraces
from myoexo_ros.tablet.exercise import Exercise, Point

SILENT = 2.0  # s without a node's diagnostics, which come twice a second
EMG_SILENT = 1.0  # s
_SIGNAL_STEPS, _ARM_STEPS = ("electrodes", "contractions"), ("sweep", "targets", "assist")
_STREAMS = (
    (topics.EMG, _SIGNAL_STEPS),
    (topics.JOINT_STATES, _ARM_STEPS),
    (topics.EXCITATION, ("assist",)),
    (topics.TORQUE, ("assist",)),
)


class GraphState:
    def __init__(self, node: GraphNode) -> None:
        self.config, self._graph_time = node.config, node.now
        self.browsers = 0
        self.status = Status(state="starting")
        self.calibration = CalibrationStatus()
        self._robot = robot_of(node.config)
        self.robot_ranges = dict(zip(JOINTS, self._robot.limb_range, strict=True))
        self.exercise = self._new_exercise()
        self._diagnostics: dict[str, tuple[float, dict[str, str]]] = {}
        self._traces: EmgTraces | None = None
        self._emg_heard = -math.inf
        self._signals: dict[str, Any] | None = None
        self._arm: dict[str, Any] = {"angles": None, "activity": {}, "torque": {}}
        self._cue: Any = None
        self._sim_target: Point | None = None
        self._polled = {topic.name: node.poll(topic, is_open=False) for topic, _ in _STREAMS}
        for topic in (topics.DIAGNOSTICS, topics.SIM_TARGET, topics.CALIBRATION_CUE):
            self._polled[topic.name] = node.poll(topic)
        node.subscribe(topics.STATUS, self._on_status)
        node.subscribe(topics.CALIBRATION_STATUS, self._on_calibration)

    def update(self, time: float, step: str) -> None:
        for topic, steps in _STREAMS:
            self._polled[topic.name].set_open(self.browsers > 0 and step in steps)
        for message in self._waiting(topics.DIAGNOSTICS):
            for entry in message.status:
                self._diagnostics[entry.name] = (time, {pair.key: pair.value for pair in entry.values})
        for message in self._waiting(topics.CALIBRATION_CUE)[-1:]:
            self._cue = json.loads(message.data)
        if self.browsers and step in _SIGNAL_STEPS:
            self._update_signals(time)
        else:
            self._traces = self._signals = None
        if self.browsers and step in _ARM_STEPS:
            self._update_arm()

    def frame(self) -> dict[str, Any]:
        gate, exercise = self._recent("myoexo/gate"), self.exercise
        return {
            "robot": self.status.model_dump() | {"heard": bool(gate)},
            "calibration": self.calibration.model_dump()
            | {"heard": bool(self._recent("myoexo/calibration"))},
            "browsers": self.browsers,
            "cue": self._cue,
            "verdicts": self._recent("myoexo/signal"),
            "signals": self._signals,
            "arm": self._arm | {"lengths": exercise.lengths, "target": exercise.target} | exercise.summary(),
        }

    def _on_status(self, message: Any) -> None:
        self.status = Status.model_validate_json(message.data)

    def _on_calibration(self, message: Any) -> None:
        status = CalibrationStatus.model_validate_json(message.data)
        if status.wearer != self.calibration.wearer:
            self.exercise = self._new_exercise()
        self.calibration = status

    def _new_exercise(self) -> Exercise:
        lengths = (self._robot.upper_arm, self._robot.handle_distance)
        return Exercise(lengths, self.robot_ranges, own_targets=not self.config.graph.simulated)

    def _waiting(self, topic: topics.Topic) -> list[Any]:
        return self._polled[topic.name].take_all()

    def _recent(self, name: str) -> dict[str, str]:
        heard, values = self._diagnostics.get(name, (-math.inf, {}))
        return values if wall_time() - heard < SILENT else {}

    def _update_signals(self, time: float) -> None:
        with contextlib.suppress(MyoexoError):  # emg_input's own diagnostics name a bad stream
            blocks = [read_emg_table(message) for message in self._waiting(topics.EMG)]
            if blocks:
                layout, self._emg_heard = blocks[-1].layout, time
                if self._traces is None or self._traces.layout != layout:
                    self._traces = EmgTraces(layout)
                self._traces.add(
                    np.concatenate([block.samples for block in blocks if block.layout == layout])
                )
        self._signals = (
            self._traces.picture() if self._traces and time - self._emg_heard < EMG_SILENT else None
        )

    def _update_arm(self) -> None:
        arm = dict(self._arm) if self.status.profile else self._arm | {"activity": {}, "torque": {}}
        for message in self._waiting(topics.JOINT_STATES):
            q = self._robot.ordered(message.name, message.position)
            if q is not None and np.isfinite(angles := self._robot.limb_angles(q)).all():
                arm["angles"] = tuple(angles.tolist())
        for key, topic in (("activity", topics.EXCITATION), ("torque", topics.TORQUE)):
            for message in self._waiting(topic):
                values = by_name(message, "effort").items()
                arm[key] = {name: round(value, 3) for name, value in values if math.isfinite(value)}
        for message in self._waiting(topics.SIM_TARGET):
            point = message.point
            self._sim_target = (point.x, point.z) if math.isfinite(point.x + point.z) else None
        self._arm = arm
        if self.status.state == "active" and arm["angles"]:
            self.exercise.keep_to(dict(zip(JOINTS, self.status.limb_range, strict=True)), self.status.region)
            self.exercise.update(
                self._graph_time(), arm["angles"], arm["activity"], arm["torque"], self._sim_target
            )
