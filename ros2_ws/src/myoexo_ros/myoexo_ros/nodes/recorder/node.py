"""The node. No robot waits for it, so it cannot disturb control."""

import sys
import time
from typing import Any

import numpy as np
from rcl_interfaces.msg import ParameterEvent
from rclpy.qos import DurabilityPolicy
from rclpy.serialization import deserialize_message
from rosgraph_msgs.msg import Clock
from std_msgs.msg import String

from myoexo.errors import MyoexoError
from myoexo.recordings.bags.writer import BagWriter
from myoexo.recordings.timing.send_clock import SendClock
from myoexo_ros import topics
from myoexo_ros.config import Config
from myoexo_ros.interfaces.messages import OK, WARN, diagnostic, seconds
from myoexo_ros.loaders import robot_of
from myoexo_ros.nodes.common.graph_node import GraphNode
from myoexo_ros.nodes.recorder.arm_topics import TYPES, ArmTopics, Batch
from myoexo_ros.realtime.clock import wall_time
from myoexo_ros.realtime.executor import PolledSubscription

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
    ticks_on_wall_clock = True
    clock_slack = 1.0

    def __init__(self, name: str, config: Config) -> None:
        super().__init__(name, config)
        if not self.config.recorder.directory:
            raise MyoexoError("name a folder with --record or `recorder.directory`")
        self._arm = ArmTopics(robot_of(self.config))
        self._bag = BagWriter(self.config.recorder, self.config.model_dump_json(indent=2))
        self._drained = round(wall_time() * 1e9)
        self._queues = {topic.name: self._queue(topic) for topic in RECORDED}
        self._simulated = _SimulatedTime(self._queue(topics.SIM_CLOCK)) if self.uses_sim_time else None
        self._clocks = {name: SendClock() for name in self._queues}
        self._names = {name: self.resolve_topic_name(name) for name in (*self._queues, *TYPES)}
        for topic in RECORDED:
            self._announce(topic)
        for name, message_type in TYPES.items():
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
        earliest, self._drained = self._drained, round(wall_time() * 1e9)
        offset = self._drained - time.time_ns()
        if self._simulated and not self._simulated.read(offset, earliest):
            return  # the queues keep what comes before the clock does
        batches = {
            name: _drain(queue, self._clocks[name], offset, earliest) for name, queue in self._queues.items()
        }
        if self._simulated:
            self._simulated.read(offset, earliest)
            batches = self._simulated.restamped(batches)
        batches |= self._arm.derive(batches[topics.JOINT_STATES.name], batches[topics.WRENCH.name])
        self._bag.write(
            (at, self._names[name], data) for name, batch in batches.items() for at, data in batch
        )
        for _, data in batches[topics.PROFILE.name]:
            self._bag.keep_profile(deserialize_message(data, String).data)


class _SimulatedTime:
    """What the simulated clock showed when a message was sent. A bag's time goes on if that is set back."""

    def __init__(self, clocks: PolledSubscription) -> None:
        self._clocks, self._send_clock = clocks, SendClock()
        self._readings: list[tuple[int, int]] = []  # when each was sent, and the bag's time
        self._set_back = 0

    def read(self, offset: int, earliest: int) -> bool:
        """Whether the clock has been heard at all."""
        for sent, data in _drain(self._clocks, self._send_clock, offset, earliest):
            shown = round(1e9 * seconds(deserialize_message(data, Clock).clock))
            if self._readings:
                self._set_back = max(self._set_back, self._readings[-1][1] - shown)
            self._readings.append((sent, shown + self._set_back))
        return bool(self._readings)

    def restamped(self, batches: dict[str, Batch]) -> dict[str, Batch]:
        sent, shown = self._readings[0]  # as origins, since a float cannot hold nanoseconds since 1970
        real, simulated = (np.array(self._readings) - (sent, shown)).T
        del self._readings[:-2]
        return {
            name: [(shown + round(np.interp(at - sent, real, simulated)), data) for at, data in batch]
            for name, batch in batches.items()
        }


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
