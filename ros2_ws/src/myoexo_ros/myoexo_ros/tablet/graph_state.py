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
from myoexo.exercises.tally import Sample
from myoexo.recordings.emg_table import read_emg_table
from myoexo_ros import topics
from myoexo_ros.interfaces.messages import OK, by_name
from myoexo_ros.interfaces.robot_messages import reading_of
from myoexo_ros.interfaces.robot_topics import sensor_topic
from myoexo_ros.interfaces.status import Status, Verdict, fingerprint
from myoexo_ros.loaders import robot_of
from myoexo_ros.nodes.common.graph_node import GraphNode
from myoexo_ros.nodes.common.undriven_angle import UndrivenAngle
from myoexo_ros.realtime.clock import wall_time
from myoexo_ros.tablet.early_result import as_shown
from myoexo_ros.tablet.emg_traces import EmgTraces
from myoexo_ros.tablet.exercise_watch import ExerciseWatch, Wearer
from myoexo_ros.tablet.reach_targets import Point
from myoexo_ros.tablet.requests import KEPT_WITH_EXERCISE

SILENT = 2.0  # s without a node's diagnostics, which come twice a second
EMG_SILENT = 1.0  # s
OUTDATED = 0.5  # s on the graph's clock, after which a measurement counts as missing
ADAPTATION = "myoexo/adaptation"
_SIGNAL_STEPS, _ARM_STEPS = ("electrodes", "contractions"), ("sweep", "targets", "assist")
_STREAMS = (
    (topics.EMG, _SIGNAL_STEPS),
    (topics.JOINT_STATES, _ARM_STEPS),
    (topics.EXCITATION, ("assist",)),
    (topics.TORQUE, ("assist",)),
)


class GraphState:
    """The web server's thread fills in `browsers`, `settings` and `wearer`."""

    def __init__(self, node: GraphNode) -> None:
        self.config, self._graph_time = node.config, node.now
        self.browsers = 0
        self.status = Status(state="starting")
        self.calibration = CalibrationStatus()
        self._robot = robot_of(node.config)
        self.robot_ranges = dict(zip(JOINTS, self._robot.limb_range, strict=True))
        self.settings: dict[str, Any] = {}
        self.wearer: Wearer | None = None
        self.exercise = ExerciseWatch(self._robot, is_simulated=node.config.graph.simulated)
        self._diagnostics: dict[str, tuple[float, dict[str, str]]] = {}
        self._measurements: dict[str, tuple[float, Any]] = {}
        self._is_emg_usable = False
        self._adaptation: dict[str, Any] = {}
        self._traces: EmgTraces | None = None
        self._emg_heard = -math.inf
        self._signals: dict[str, Any] | None = None
        self._arm: dict[str, Any] = {"angles": None, "activity": {}, "torque": {}}
        self._cue: Any = None
        self._sim_target: Point | None = None
        self._polled = {topic.name: node.poll(topic, is_open=False) for topic, _ in _STREAMS}
        self._readings = node.poll(sensor_topic(node.config, self._robot.description), is_open=False)
        self._undriven = UndrivenAngle(node, self._robot)
        for topic in (topics.DIAGNOSTICS, topics.SIM_TARGET, topics.CALIBRATION_CUE):
            self._polled[topic.name] = node.poll(topic)
        node.subscribe(topics.STATUS, self._on_status)
        node.subscribe(topics.CALIBRATION_STATUS, self._on_calibration)
        node.subscribe(topics.VERDICT, self._on_verdict)
        node.subscribe(topics.PROFILE, self._on_profile)

    @property
    def knows_wearer(self) -> bool:
        """`wearer` is the one whom the calibration node has selected, if it runs."""
        wearer, status = self.wearer, self.calibration
        if wearer is None or wearer.store != status.store:
            return False
        return not status.store or wearer.record.name == status.wearer

    def update(self, time: float, step: str) -> None:
        for topic, steps in _STREAMS:
            self._polled[topic.name].set_open(self.browsers > 0 and step in steps)
        self._readings.set_open(self.browsers > 0 and step == "assist")
        self._undriven.set_open(self.browsers > 0 and step in _ARM_STEPS)
        for message in self._waiting(topics.DIAGNOSTICS):
            for entry in message.status:
                self._diagnostics[entry.name] = (time, {pair.key: pair.value for pair in entry.values})
                if entry.name == ADAPTATION:
                    self._adaptation = _adaptation_picture(entry)
        for message in self._waiting(topics.CALIBRATION_CUE)[-1:]:
            self._cue = json.loads(message.data)
        if self.browsers and step in _SIGNAL_STEPS:
            self._update_signals(time)
        else:
            self._traces = self._signals = None
        wearer = self.wearer if self.knows_wearer else None
        self.exercise.select(wearer, is_active=self.status.state == "active")
        if self.browsers and step in _ARM_STEPS:
            self._update_arm()

    def frame(self) -> dict[str, Any]:
        gate, writer = self._recent("myoexo/gate"), self.exercise.writer
        return {
            "robot": self.status.model_dump()
            | {"heard": bool(gate), "joints": self._robot.description.driven_limbs},
            "calibration": as_shown(self.calibration).model_dump()
            | {"heard": bool(self._recent("myoexo/calibration"))},
            "browsers": self.browsers,
            "cue": self._cue,
            "verdicts": self._recent("myoexo/signal"),
            "signals": self._signals,
            "arm": self._arm | self.exercise.picture(),
            "settings": self.settings,
            "adaptation": self._adaptation if self._recent(ADAPTATION) else None,
            "saving": {"problem": writer.problem, "writes": writer.writes},
        }

    def _on_status(self, message: Any) -> None:
        self.status = Status.model_validate_json(message.data)

    def _on_calibration(self, message: Any) -> None:
        self.calibration = CalibrationStatus.model_validate_json(message.data)

    def _on_verdict(self, message: Any) -> None:
        self._is_emg_usable = not Verdict.model_validate_json(message.data).problem

    def _on_profile(self, message: Any) -> None:
        text = message.data
        has_mvc = bool(text and json.loads(text)["mvc_measured"])
        self.exercise.note_profile(text and fingerprint(text), has_mvc=has_mvc)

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
        time = self._graph_time()
        self._take_measurements(time)
        fresh = {key: value for key, (heard, value) in self._measurements.items() if time - heard < OUTDATED}
        q, force = fresh.get("q"), fresh.get("force")
        angles = self._arm["angles"] if q is None else tuple(self._robot.limb_angles(q).tolist())
        # A detached electrode reads as a resting muscle, or as a straining one.
        emg = fresh if self._is_emg_usable else {}
        activity, torque = emg.get("activity", {}), emg.get("torque", {})
        torque = {
            joint: value for joint, value in torque.items() if joint != self._robot.description.undriven
        }
        self._arm = {"angles": angles, "activity": activity, "torque": torque}
        if self.status.state == "active" and q is not None:
            settings = self.settings
            sample = Sample(
                time,
                wall_time(),
                dict(zip(JOINTS, angles, strict=True)),
                {name: settings[name] for name in KEPT_WITH_EXERCISE if name in settings},
                estimated_torque=torque,
                activity=activity,
            )
            self.exercise.update(self.status, sample, force and (q, force), self._sim_target)

    def _take_measurements(self, time: float) -> None:
        self._undriven.take(time)
        for message in self._waiting(topics.JOINT_STATES):
            q = self._undriven.placed_in(self._robot.ordered(message.name, message.position), time)
            if q is not None and np.isfinite(self._robot.limb_angles(q)).all():
                self._measurements["q"] = time, q
        for message in self._readings.take_all():
            if self._robot.description.has_sensor and (reading := reading_of(message, self._robot)):
                self._measurements["force"] = time, reading
        for key, topic in (("activity", topics.EXCITATION), ("torque", topics.TORQUE)):
            for message in self._waiting(topic):
                values = by_name(message, "effort").items()
                finite = {name: round(value, 3) for name, value in values if math.isfinite(value)}
                self._measurements[key] = time, finite
        for message in self._waiting(topics.SIM_TARGET):
            point = message.point
            self._sim_target = (point.x, point.z) if math.isfinite(point.x + point.z) else None


def _adaptation_picture(entry: Any) -> dict[str, Any]:
    values = {pair.key: pair.value for pair in entry.values}
    gains = {
        key.removeprefix("gain_"): float(text) for key, text in values.items() if key.startswith("gain_")
    }
    return {
        "learning": values.get("learning") == "True",
        "reason": values.get("reason", ""),
        "warning": "" if entry.level == OK else entry.message,
        "gains": gains,
    }
