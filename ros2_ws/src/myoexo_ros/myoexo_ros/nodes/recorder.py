"""`recorder`: writes the graph's topics to a rosbag2. Nothing waits for it, so it cannot disturb control."""

import sys
import time
from typing import Any

from rcl_interfaces.msg import ParameterEvent
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.serialization import deserialize_message
from std_msgs.msg import String

from myoexo.errors import MyoexoError
from myoexo.recordings.bags.writer import BagWriter
from myoexo.recordings.timing.send_clock import SendClock
from myoexo_ros import topics
from myoexo_ros.arm_topics import TYPES, ArmTopics
from myoexo_ros.clock import now
from myoexo_ros.config import Config
from myoexo_ros.loop import listen
from myoexo_ros.messages import OK, WARN, diagnostic
from myoexo_ros.node import GraphNode
from myoexo_ros.robot import robot_of

# Messages wait in the middleware's queues, which costs no callback, and are written in batches.
FLUSH_PERIOD = 0.25  # s
QUEUE_DEPTH = 4000

RECORDED = (
    topics.EMG,
    topics.EXCITATION,
    topics.TORQUE,
    topics.LIMB_WEIGHT,
    topics.STIFFNESS,
    topics.REFERENCE,
    topics.JOINT_STATES,
    topics.WRENCH,
    topics.EFFORT_COMMANDS,
    topics.POSITION_COMMANDS,
    topics.STATE,
    topics.STATUS,
    topics.VERDICT,
    topics.PROFILE,
    topics.DIAGNOSTICS,
    topics.EMERGENCY_STOP,
    topics.CALIBRATION_CUE,
    topics.SIM_TARGET,
    topics.events("/parameter_events", ParameterEvent),
)


class RecorderNode(GraphNode):
    sections = ("recorder",)

    def __init__(self, name: str, config: Config) -> None:
        super().__init__(name, config)
        if not self.config.recorder.directory:
            raise MyoexoError("name a folder with --record or `recorder.directory`")
        self._arm = ArmTopics(robot_of(self.config))
        self._bag = BagWriter(self.config.recorder, self.config.model_dump_json(indent=2))
        self._drained = round(now() * 1e9)
        self._queues = {topic.name: self._queue(topic) for topic in RECORDED}
        self._clocks = {name: SendClock() for name in self._queues}
        self._names = {name: self.resolve_topic_name(name) for name in (*self._queues, *TYPES)}
        for topic in RECORDED:
            self._announce(topic)
        for name, message_type in TYPES.items():
            self._bag.add_topic(self._names[name], message_type)
        self.next_tick = now()

    def tick(self) -> None:
        self.next_tick = now() + FLUSH_PERIOD
        if self._queues:
            self._record()
            self._bag.flush()
        if self._queues and self._bag.problem:
            print(f"warning: {self._bag.problem}", file=sys.stderr, flush=True)
            while self._queues:
                self.destroy_subscription(self._queues.popitem()[1])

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

    def _queue(self, topic: topics.Topic) -> Any:
        requested = topic.requested
        deep = QoSProfile(
            depth=QUEUE_DEPTH, reliability=requested.reliability, durability=requested.durability
        )
        subscription: Any = listen(self, topic.type, topic.name, lambda data: None, deep, raw=True)
        subscription.polled = True
        return subscription

    def _record(self) -> None:
        # The middleware stamps arrivals by the system clock, which may be set at any moment.
        earliest, self._drained = self._drained, round(now() * 1e9)
        offset = self._drained - time.time_ns()
        batches = {
            name: _drain(queue, self._clocks[name], offset, earliest) for name, queue in self._queues.items()
        }
        batches |= self._arm.derive(batches[topics.JOINT_STATES.name], batches[topics.WRENCH.name])
        self._bag.write(
            (at, self._names[name], data) for name, batch in batches.items() for at, data in batch
        )
        for _, data in batches[topics.PROFILE.name]:
            self._bag.keep_profile(deserialize_message(data, String).data)


def _drain(subscription: Any, clock: SendClock, offset: int, earliest: int) -> list[tuple[int, bytes]]:
    """Each waiting message with when it was sent, in nanoseconds on `clock.now()`."""
    take, message_type = subscription.handle.take_message, subscription.msg_type
    taken: list[tuple[bytes, dict[str, int]]] = []
    while len(taken) < QUEUE_DEPTH and (message := take(message_type, True)) is not None:
        taken.append(message)
    latest = round(now() * 1e9)
    batch = []
    for data, info in taken:
        arrival = info["received_timestamp"] + offset
        possible = earliest <= arrival <= latest
        batch.append((clock.sent(info["source_timestamp"], arrival if possible else latest), data))
    return batch
