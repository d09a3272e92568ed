"""The node. No robot waits for it, so it cannot disturb control."""

import sys
import time
from typing import Any

from rcl_interfaces.msg import ParameterEvent
from rclpy.qos import DurabilityPolicy, ReliabilityPolicy
from rclpy.serialization import deserialize_message
from rosgraph_msgs.msg import Clock
from std_msgs.msg import String

from myoexo.errors import MyoexoError
from myoexo.recordings.bags.settings import ARM_TOPIC
from myoexo.recordings.bags.writer import BagWriter
from myoexo.recordings.timing.send_clock import SendClock
from myoexo.recordings.timing.simulated_timeline import SimulatedTimeline
from myoexo_ros import topics
from myoexo_ros.config import Config, has_robot
from myoexo_ros.interfaces.messages import OK, WARN, diagnostic, seconds
from myoexo_ros.interfaces.robot_topics import sensor_topic, undriven_topic
from myoexo_ros.loaders import robot_of
from myoexo_ros.nodes.common.graph_node import GraphNode
from myoexo_ros.nodes.recorder.arm_topics import TYPES, ArmTopics, Batch
from myoexo_ros.realtime.clock import wall_time
from myoexo_ros.realtime.executor import PolledSubscription

# Messages wait in the middleware's queues, which costs no callback, and are written in batches.
FLUSH_PERIOD = 0.25  # s
QUEUE_DEPTH = 4000

_PARAMETER_EVENTS = topics.events("/parameter_events", ParameterEvent)
RECORDED = (
    topics.EMG,
    topics.EXCITATION,
    topics.TORQUE,
    topics.LIMB_WEIGHT,
    topics.STIFFNESS,
    topics.HANDLE_TORQUE,
    topics.REFERENCE,
    topics.JOINT_STATES,
    topics.WRENCH,
    topics.EFFORT_COMMANDS,
    topics.POSITION_COMMANDS,
    topics.WATCHDOG,
    topics.STATE,
    topics.STATUS,
    topics.VERDICT,
    topics.PROFILE,
    topics.DIAGNOSTICS,
    topics.EMERGENCY_STOP,
    topics.CALIBRATION_CUE,
    topics.SIM_TARGET,
    _PARAMETER_EVENTS,
)
RECORDED_WITHOUT_ROBOT = (
    topics.EMG,
    topics.EXCITATION,
    topics.ESTIMATES,
    topics.ANGLES,
    topics.VERDICT,
    topics.PROFILE,
    topics.FEEDBACK_STATUS,
    topics.DIAGNOSTICS,
    _PARAMETER_EVENTS,
)


class RecorderNode(GraphNode):
    sections = ("recorder",)
    ticks_on_wall_clock = True
    clock_slack = 1.0

    def __init__(self, name: str, config: Config) -> None:
        super().__init__(name, config)
        if not self.config.recorder.directory:
            raise MyoexoError("name a folder with --record or `recorder.directory`")
        robot = robot_of(self.config) if has_robot(self.config) else None
        self._arm = ArmTopics(robot) if robot else None
        recorded, derived = (list(RECORDED), TYPES) if robot else (list(RECORDED_WITHOUT_ROBOT), {})
        if robot:
            sensor = sensor_topic(self.config, robot.description)
            undriven = undriven_topic(self.config, robot.description)
            self._arm_sources = [topic.name for topic in (topics.JOINT_STATES, sensor, undriven) if topic]
            recorded = list({topic.name: topic for topic in (*recorded, sensor, undriven) if topic}.values())
        self._streams = {
            topic.name for topic in recorded if topic.requested.reliability == ReliabilityPolicy.BEST_EFFORT
        }
        self._bag = BagWriter(self.config.recorder, self.config.model_dump_json(indent=2))
        self._drained = round(wall_time() * 1e9)
        self._sim_clock = self._queue(topics.SIM_CLOCK) if self.uses_sim_time else None
        self._timeline, self._sim_clock_sender = SimulatedTimeline(), SendClock()
        self._queues = {topic.name: self._queue(topic) for topic in recorded}
        self._clocks = {name: SendClock() for name in self._queues}
        self._names = {name: self.resolve_topic_name(name) for name in (*self._queues, *derived)}
        if not self._arm:  # where every reader of a run looks for the limb's angles
            self._names[topics.ANGLES.name] = self.resolve_topic_name(ARM_TOPIC)
        for topic in recorded:
            self._announce(topic)
        for name, message_type in derived.items():
            self._bag.add_topic(self._names[name], message_type)
        self.next_tick = wall_time()

    def tick(self) -> None:
        self.next_tick = wall_time() + FLUSH_PERIOD
        if self._queues:
            self._record()
            self._bag.flush()
        if self._queues and self._bag.problem:
            print(f"warning: {self._bag.problem}", file=sys.stderr, flush=True)
            while self._queues:
                self._queues.popitem()[1].set_open(False)

    def diagnose(self) -> list[Any]:
        bag = self._bag
        values = {"directory": bag.folder, "messages": bag.message_count}
        return [
            diagnostic("myoexo/recorder", WARN if bag.problem else OK, bag.problem or "recording", values)
        ]

    def close(self) -> None:
        if self._queues:
            self._record()
            self._bag.close()
            if self._bag.problem:
                print(f"warning: {self._bag.problem}", file=sys.stderr)

    def _announce(self, topic: topics.Topic) -> None:
        package = topic.type.__module__.partition(".")[0]
        latched = topic.offered.durability == DurabilityPolicy.TRANSIENT_LOCAL
        self._bag.add_topic(self._names[topic.name], f"{package}/msg/{topic.type.__name__}", latched=latched)

    def _queue(self, topic: topics.Topic) -> PolledSubscription:
        return self.poll(topic.with_depth(QUEUE_DEPTH), raw=True)

    def _record(self) -> None:
        # The middleware stamps arrivals by the system clock, which may be set at any moment.
        earliest, drained = self._drained, round(wall_time() * 1e9)
        offset = drained - time.time_ns()
        if self._sim_clock and self._read_clock(self._sim_clock, offset, earliest) is None:
            return  # the queues keep what comes before the clock does
        self._drained = drained
        batches = {
            name: _drain(queue, self._clocks[name], offset, earliest) for name, queue in self._queues.items()
        }
        if self._sim_clock and (start := self._read_clock(self._sim_clock, offset, earliest)):
            batches = {name: self._on_timeline(name, batch, start) for name, batch in batches.items()}
        if self._arm:
            batches |= self._arm.derive(*(batches[name] for name in self._arm_sources))
        self._bag.write(
            (at, self._names[name], data) for name, batch in batches.items() for at, data in batch
        )
        for _, data in batches[topics.PROFILE.name]:
            self._bag.keep_profile(deserialize_message(data, String).data)

    def _read_clock(self, queue: PolledSubscription, offset: int, earliest: int) -> int | None:
        for sent, data in _drain(queue, self._sim_clock_sender, offset, earliest):
            self._timeline.add(sent, round(1e9 * seconds(deserialize_message(data, Clock).clock)))
        return self._timeline.start

    def _on_timeline(self, name: str, batch: Batch, start: int) -> Batch:
        """A stream's samples from before the clock was heard would all get one time, so they are left out."""
        timed = [message for message in batch if message[0] >= start or name not in self._streams]
        times = self._timeline.shown_at([sent for sent, _ in timed]) if timed else []
        return list(zip(times, (data for _, data in timed), strict=True))


def _drain(queue: PolledSubscription, clock: SendClock, offset: int, earliest: int) -> Batch:
    """Each waiting message with when it was sent, in nanoseconds on `wall_time()`."""
    taken: list[tuple[bytes, dict[str, int]]] = []
    while len(taken) < QUEUE_DEPTH and (message := queue.take_with_info()) is not None:
        taken.append(message)
    latest = round(wall_time() * 1e9)
    batch = []
    for data, info in taken:
        arrival = info["received_timestamp"] + offset
        possible = earliest <= arrival <= latest
        batch.append((clock.sent(info["source_timestamp"], arrival if possible else latest), data))
    return batch
