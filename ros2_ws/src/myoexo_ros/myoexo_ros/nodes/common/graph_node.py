"""What every node of the graph shares: settings, time, topics, services, ticks and diagnostics."""

import math
from collections.abc import Callable
from typing import Any, ClassVar

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rclpy.parameter import Parameter
from sensor_msgs.msg import TimeReference
from std_srvs.srv import Trigger

from myoexo.errors import MyoexoError
from myoexo_ros import topics
from myoexo_ros.config import Config
from myoexo_ros.interfaces import parameters
from myoexo_ros.interfaces.messages import JointStatePublisher, set_stamp
from myoexo_ros.realtime import executor
from myoexo_ros.realtime.clock import wall_time
from myoexo_ros.realtime.lockstep import RELEASED, ROUNDING, Grants
from myoexo_ros.topics import Topic

DIAGNOSTICS_PERIOD = 0.5  # s
_LONGEST_WAIT = 0.1  # s; a signal is noticed only between waits


class GraphNode(Node):
    """A MyoexoError from a constructor ends the process with one line.

    Attributes:
        next_tick: When to call `tick`, on `now()` or, if `ticks_on_wall_clock`, on `wall_time()`.
    """

    sections: ClassVar[tuple[str, ...]] = ()  # of Config, to offer as ROS parameters
    priority: ClassVar[int] = 0  # SCHED_FIFO; 0 for a node outside the control loop
    ticks_on_wall_clock: ClassVar[bool] = False
    clock_slack: ClassVar[float] = 0.0  # s that exo_sim's clock may run ahead of this node; inf: any

    def __init__(self, name: str, config: Config) -> None:
        graph, clock = config.graph, topics.SIM_CLOCK.name
        super().__init__(
            name,
            namespace=graph.namespace,
            cli_args=["--ros-args", "-r", f"{clock}:={graph.clock_topic}"]
            if graph.clock_topic != clock
            else [],
            parameter_overrides=[Parameter(parameters.USE_SIM_TIME, value=True)]
            if graph.use_sim_time
            else [],
            automatically_declare_parameters_from_overrides=True,
        )
        self.config = parameters.with_overrides(config, self)
        self.uses_sim_time = self.config.graph.use_sim_time
        self.next_tick = math.inf
        self._previous_time = self._wall_offset = 0.0
        self._steady_clock = Clock(clock_type=ClockType.STEADY_TIME)
        parameter_services = list(self.services) if self.priority else ()
        self._wait_set_executor = executor.WaitSetExecutor(self, unhurried=parameter_services)
        parameters.declare(self, self.offered_sections(), lambda: self.config, self.change)
        self._diagnostics = self.publisher(topics.DIAGNOSTICS)
        self.every(DIAGNOSTICS_PERIOD, self.publish_diagnostics)
        is_awaited = self.uses_sim_time and math.isfinite(self.clock_slack)
        self._lockstep = self.publisher(topics.SIM_LOCKSTEP) if is_awaited else None
        self._grants, self._grant = Grants(self.clock_slack), TimeReference(source=name)

    def now(self) -> float:
        """The graph's time in seconds. With `use_sim_time` it is that of /clock, and zero until one comes."""
        return (
            self.get_clock().now().nanoseconds / 1e9
            if self.uses_sim_time
            else wall_time() + self._wall_offset
        )

    def leave_sim_time(self) -> None:
        """`now()` goes on from where it is, in real time."""
        self._wall_offset, self.uses_sim_time = self.now() - wall_time(), False

    def arrival(self, stamp: float) -> tuple[float, float]:
        """The time, and the stamp of a message that was just taken.

        The quickest delivery sets the age of all later messages, so none may seem quicker than it was: the
        time is read after the message, and a stamp that overtook the simulated clock is put back to it.
        """
        time = self.now()
        return time, min(stamp, time) if self.uses_sim_time else stamp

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

    def joint_state_publisher(self, topic: Topic) -> JointStatePublisher:
        return JointStatePublisher(self.publisher(topic))

    def subscribe(self, topic: Topic, callback: Callable[[Any], None]) -> Any:
        return executor.subscribe(self, topic, callback)

    def poll(self, topic: Topic, *, raw: bool = False, is_open: bool = True) -> executor.PolledSubscription:
        return executor.PolledSubscription(self, topic, raw=raw, is_open=is_open)

    def every(self, period: float, callback: Callable[[], None]) -> Any:
        """A timer in real time, which setting the system clock does not disturb."""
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
            set_stamp(message.header.stamp, self.now())
            self._diagnostics.publish(message)

    def spin_once(self) -> None:
        if self.uses_sim_time and not self.ticks_on_wall_clock:
            self._spin_on_simulated_clock()
        else:
            self._wait_set_executor.spin_once(
                min(_LONGEST_WAIT, self.next_tick - self._wall_offset - wall_time())
            )
            if wall_time() + self._wall_offset >= self.next_tick:
                self.tick()
        if self._lockstep and (time := self.now()) and (until := self._grants.due(time, wall_time())):
            self._grant_time(until)

    def leave_lockstep(self) -> None:
        if self._lockstep:
            self._grant_time(RELEASED)

    def change(self, config: Config, names: list[str]) -> None:
        """A client has set the parameters `names`."""
        self.reconfigure(config)
        self.config = config

    def _spin_on_simulated_clock(self) -> None:
        """Each message of the clock ends the wait."""
        self._wait_set_executor.spin_once(_LONGEST_WAIT)
        time, previous = self.now(), self._previous_time
        self._previous_time = time
        is_set_back = time < previous and self.next_tick < math.inf
        if time and (time >= self.next_tick - ROUNDING or is_set_back):
            self.tick()

    def _grant_time(self, until: float) -> None:
        set_stamp(self._grant.time_ref, until)
        self._lockstep.publish(self._grant)  # type: ignore[union-attr]
