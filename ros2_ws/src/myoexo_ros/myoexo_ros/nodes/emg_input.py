"""`emg_input`: any EMG source, published as stamped and counted blocks."""

from dataclasses import asdict
from typing import Any

from myoexo.devices.drivers.replay import ReplayDevice
from myoexo.devices.drivers.topic import TopicDevice
from myoexo.recordings.emg_table import EmgLayout, EmgTable
from myoexo_ros import topics, wire
from myoexo_ros.clock import now
from myoexo_ros.config import Config
from myoexo_ros.emg_source import open_emg
from myoexo_ros.graph import node_names
from myoexo_ros.loop import take
from myoexo_ros.messages import ERROR, OK, WARN, EmgPacker, diagnostic, set_stamp
from myoexo_ros.node import GraphNode

IDLE_PERIOD = 0.1  # s; a source that pushes is read this often too, so that its status ages


class EmgInputNode(GraphNode):
    sections = ("emg", "reading")
    priority = 42

    def __init__(self, name: str, config: Config) -> None:
        super().__init__(name, config)
        self._source = open_emg(self.config)
        device = self._source.device
        self._replay = device if isinstance(device, ReplayDevice) else None
        self._awaited: set[str] = set()
        if self._replay:
            self._await_listeners()
            self._recorded_angles = self.publisher(topics.RECORDED_ANGLES)
        self._layout = EmgLayout((), 0.0)
        self._published = 0.0
        self._packer = EmgPacker()
        self._blocks = self.publisher(topics.EMG)
        self._answers = self.publisher(topics.CLOCK_ANSWER)
        self.subscribe(topics.CLOCK_QUESTION, self._tell_time)
        self._pushed = device if isinstance(device, TopicDevice) else None
        if self._pushed:
            self._driver = self.subscribe(topics.DRIVER_EMG, self._on_driver, raw=True)
        self.next_tick = now()

    def tick(self) -> None:
        time = now()
        period = IDLE_PERIOD if self._pushed else 1 / self.config.graph.rate
        self.next_tick = time + period - (time - self.next_tick) % period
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
        names = node_names(self.config)

        def on_state(message: Any) -> None:
            if message.data != "starting":
                self._awaited.discard("the robot")

        if "position_controller" in names:
            self._awaited.add("the robot")
            self.subscribe(topics.STATE, on_state)
        if "torque_estimator" in names:
            self._awaited.add("the estimator")
            self.subscribe(topics.VERDICT, lambda _: self._awaited.discard("the estimator"))

    def _on_driver(self, message: bytes | None) -> None:
        """Whatever has queued up goes out as one block."""
        while self._pushed and message is not None:
            self._pushed.push(*wire.float32_array(message))
            message = take(self._driver)
        time, period = now(), 1 / self.config.graph.rate
        # A driver that sends each sample alone must not set the graph's pace.
        if time - self._published < period / 2:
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
            self._recorded_angles.publish(wire.pack_joint_state(time, joints, position=position))
        if block.rate != self._layout.rate:
            is_envelope = bool(self._replay and self._replay.recording.is_envelope)
            self._layout = EmgLayout(self._source.channels, block.rate, self._source.status.unit, is_envelope)
        table = EmgTable(self._layout, block.samples, block.first_sample, block.acquired)
        self._blocks.publish(self._packer.pack(table))

    def _tell_time(self, question: Any) -> None:
        set_stamp(question.header.stamp, now())
        self._answers.publish(question)
