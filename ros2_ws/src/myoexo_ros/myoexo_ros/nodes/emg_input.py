"""`emg_input`: any EMG source, published as stamped and counted blocks."""

from dataclasses import asdict
from typing import Any

from myoexo.devices.drivers.replay import ReplayDevice
from myoexo.devices.drivers.topic import TopicDevice
from myoexo.recordings.emg_table import EmgLayout, EmgTable
from myoexo_ros import topics
from myoexo_ros.config import Config, has_node
from myoexo_ros.interfaces.messages import (
    ERROR,
    OK,
    WARN,
    EmgPacker,
    diagnostic,
    push_driver_message,
    set_stamp,
)
from myoexo_ros.loaders import open_emg
from myoexo_ros.nodes.common.graph_node import GraphNode
from myoexo_ros.realtime.executor import take
from myoexo_ros.realtime.lockstep import ROUNDING

IDLE_PERIOD = 0.1  # s; a source that pushes is read this often too, so that its status ages


class EmgInputNode(GraphNode):
    sections = ("emg", "reading")
    priority = 42

    def __init__(self, name: str, config: Config) -> None:
        super().__init__(name, config)
        self._source = open_emg(self.config)
        self._source.longest_gap = self.config.controller.longest_gap
        device = self._source.device
        self._replay = device if isinstance(device, ReplayDevice) else None
        self._awaited: set[str] = set()
        if self._replay:
            self._await_listeners()
            self._recorded_angles = self.joint_state_publisher(topics.RECORDED_ANGLES)
        self._layout = EmgLayout((), 0.0)
        self._published = 0.0
        self._packer = EmgPacker()
        self._blocks = self.publisher(topics.EMG)
        self._answers = self.publisher(topics.CLOCK_ANSWER)
        self.subscribe(topics.CLOCK_QUESTION, self._tell_time)
        self._pushed = device if isinstance(device, TopicDevice) else None
        if self._pushed:
            self._driver = self.subscribe(topics.DRIVER_EMG, self._on_driver)
        self.next_tick = self.now()

    def tick(self) -> None:
        time = self.now()
        period = IDLE_PERIOD if self._pushed else 1 / self.config.graph.rate
        self.next_tick = time + period - (time - self.next_tick + ROUNDING) % period + ROUNDING
        if not self._awaited:
            self._publish(time)

    def diagnose(self) -> list[Any]:
        status = self._source.status
        problem = "the recording has ended" if self._replay and self._replay.finished else status.problem
        if self._awaited:
            problem = f"the replay waits for {' and '.join(sorted(self._awaited))}"
        level = ERROR if problem else WARN if status.warning else OK
        values = {"source": self.config.emg.source, **asdict(status)}
        return [diagnostic("myoexo/emg_input", level, problem or status.warning or "streaming", values)]

    def close(self) -> None:
        self._source.close()

    def _await_listeners(self) -> None:
        """The other nodes take seconds longer to start, and a recording may be short."""

        def on_state(message: Any) -> None:
            if message.data != "starting":
                self._awaited.discard("the robot")

        if has_node(self.config, "position_controller"):
            self._awaited.add("the robot")
            self.subscribe(topics.STATE, on_state)
        if has_node(self.config, "torque_estimator"):
            self._awaited.add("the estimator")
            self.subscribe(topics.VERDICT, lambda _: self._awaited.discard("the estimator"))

    def _on_driver(self, message: Any) -> None:
        """Whatever has queued up goes out as one block."""
        while self._pushed and message is not None:
            push_driver_message(self._pushed, message)
            message = take(self._driver)
        time, period = self.now(), 1 / self.config.graph.rate
        # A driver that sends each sample alone must not set the graph's pace.
        if abs(time - self._published) < period / 2:
            self.next_tick = self._published + period
        else:
            self.next_tick = time + IDLE_PERIOD
            self._publish(time)

    def _publish(self, time: float) -> None:
        block = self._source.read(time)
        if block is None:
            return
        self._published = time
        if self._replay:
            recording, row = self._replay.recording, self._replay.row
            joints = recording.names("angle")
            position = [recording.columns[f"angle_{joint}"][row] for joint in joints]
            self._recorded_angles.publish(time, joints, position=position)
        if block.rate != self._layout.rate:
            is_envelope = bool(self._replay and self._replay.recording.is_envelope)
            self._layout = EmgLayout(self._source.channels, block.rate, self._source.status.unit, is_envelope)
        table = EmgTable(self._layout, block.samples, block.first_sample, block.acquired)
        self._blocks.publish(self._packer.pack(table))

    def _tell_time(self, question: Any) -> None:
        set_stamp(question.header.stamp, self.now())
        self._answers.publish(question)
