"""What every node of the graph shares: settings, topics, services, ticks and diagnostics."""

import math
from collections.abc import Callable
from typing import Any, ClassVar

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from std_srvs.srv import Trigger

from myoexo.errors import MyoexoError
from myoexo_ros import parameters, topics
from myoexo_ros.clock import now
from myoexo_ros.config import Config
from myoexo_ros.loop import Loop, listen, take
from myoexo_ros.messages import set_stamp
from myoexo_ros.topics import Topic
from myoexo_ros.transport import without_shared_memory

DIAGNOSTICS_PERIOD = 0.5  # s
_LONGEST_WAIT = 0.1  # s; a signal is noticed only between waits


class GraphNode(Node):
    """An rclpy node served by `Loop`. A MyoexoError from a constructor ends the process with one line."""

    sections: ClassVar[tuple[str, ...]] = ()  # of Config, to offer as ROS parameters
    priority: ClassVar[int] = 0  # SCHED_FIFO; 0 for a node outside the control loop

    def __init__(self, name: str, config: Config) -> None:
        with without_shared_memory():
            super().__init__(name, namespace=config.graph.namespace)
        self.config = parameters.with_overrides(config, self)
        self.next_tick = math.inf  # when to call `tick`, on `clock.now()`
        self._steady_clock = Clock(clock_type=ClockType.STEADY_TIME)
        self._loop = Loop(self, unhurried=list(self.services) if self.priority else ())  # parameter services
        parameters.declare(self, self.offered_sections(), lambda: self.config, self.change)
        self._diagnostics = self.publisher(topics.DIAGNOSTICS)
        self.every(DIAGNOSTICS_PERIOD, self.publish_diagnostics)

    def offered_sections(self) -> tuple[str, ...]:
        return self.sections

    def reconfigure(self, config: Config) -> None:
        """Apply a live change, or refuse it with a MyoexoError. `self.config` is still the old one."""

    def diagnose(self) -> list[DiagnosticStatus]:
        """This node's entries of /diagnostics."""
        return []

    def tick(self) -> None:
        """Called once `next_tick` has come. It must set the next one."""

    def close(self) -> None:
        """Called once as the process ends; ROS still works."""

    def publisher(self, topic: Topic) -> Any:
        return self.create_publisher(topic.type, topic.name, topic.offered)

    def subscribe(self, topic: Topic, callback: Callable[[Any], None], *, raw: bool = False) -> Any:
        return listen(self, topic.type, topic.name, callback, topic.requested, raw=raw)

    def poll(self, topic: Topic, *, raw: bool = False) -> Callable[[], Any]:
        """Subscribe without being woken. The result gives the oldest waiting message, or None."""
        subscription = self.subscribe(topic, lambda message: None, raw=raw)
        subscription.polled = True
        return lambda: take(subscription)

    def every(self, period: float, callback: Callable[[], None]) -> Any:
        """A timer that setting the system clock does not disturb."""
        return self.create_timer(period, callback, clock=self._steady_clock)

    def serve(self, name: str, action: Callable[[], str | None]) -> None:
        """A Trigger service. `action` may return a message, and refuses by raising MyoexoError."""

        def answer(request: Any, response: Any) -> Any:
            try:
                response.success, response.message = True, action() or ""
            except MyoexoError as error:
                response.success, response.message = False, str(error)
            return response

        self.create_service(Trigger, name, answer)

    def publish_diagnostics(self) -> None:
        if statuses := self.diagnose():
            message = DiagnosticArray(status=statuses)
            set_stamp(message.header.stamp, now())
            self._diagnostics.publish(message)

    def spin_once(self) -> None:
        self._loop.spin_once(min(_LONGEST_WAIT, self.next_tick - now()))
        if now() >= self.next_tick:
            self.tick()

    def change(self, config: Config, names: list[str]) -> None:
        """A client has set the parameters `names`."""
        self.reconfigure(config)
        self.config = config
