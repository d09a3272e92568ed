"""Watch and command a running graph from a script or a test."""

import os
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import Any, NamedTuple, Self, TypeVar

import rclpy
from rcl_interfaces.srv import SetParametersAtomically
from std_srvs.srv import Trigger

from myoexo_ros import topics
from myoexo_ros.config import Config
from myoexo_ros.interfaces.parameters import host_of, to_parameter
from myoexo_ros.interfaces.status import Status
from myoexo_ros.realtime import executor
from myoexo_ros.realtime.delivery import deliver_last_messages
from myoexo_ros.realtime.transport import discovery_environment
from myoexo_ros.topics import Topic

Result = TypeVar("Result")


class Reply(NamedTuple):
    success: bool
    message: str


class Diagnostic(NamedTuple):
    level: int
    message: str
    values: dict[str, str]


class Client:
    """It has no thread: messages arrive during `wait_for`, `spin` and calls. Waits raise TimeoutError.

    Attributes:
        status: The gate's newest; its state is empty until one has come.
        diagnostics: The newest entry of each name.
    """

    def __init__(self, config: Config | None = None, timeout: float = 30.0) -> None:
        self.config = config or Config()
        self.timeout = timeout
        self.status = Status(state="")
        self.diagnostics: dict[str, Diagnostic] = {}
        os.environ.update(discovery_environment(self.config))
        self._context = rclpy.Context()
        self._context.init(args=[])
        self.node = rclpy.create_node(
            f"myoexo_client_{os.getpid()}",
            context=self._context,
            namespace=self.config.graph.namespace,
            start_parameter_services=False,
            enable_rosout=False,
        )
        self.born = time.monotonic()
        self._executor = executor.WaitSetExecutor(self.node)
        self._subscriptions = ExitStack()
        self._clients: dict[str, Any] = {}
        self._lowerings = 0  # statuses that said so; a short lowering may be over by the next look
        self.subscribe(topics.STATUS, self._on_status)
        self.subscribe(topics.DIAGNOSTICS, self._on_diagnostics)

    @property
    def state(self) -> str:
        return self.status.state

    def subscribe(self, topic: Topic, callback: Callable[[Any], None], *, raw: bool = False) -> Any:
        return executor.subscribe(self.node, topic, callback, raw=raw)

    def collect(self, topic: Topic) -> list[Any]:
        """A list that grows by each message from now on."""
        return self._subscriptions.enter_context(self.collecting(topic))

    @contextmanager
    def collecting(self, topic: Topic) -> Iterator[list[Any]]:
        """As `collect`, until the block ends."""
        messages: list[Any] = []
        subscription = self.subscribe(topic.with_depth(1000), messages.append)
        try:
            yield messages
        finally:
            self.node.destroy_subscription(subscription)

    def newest(self, topic: Topic) -> Any:
        """Wait for a message; on a stream, one sent from now on."""
        with self.collecting(topic) as messages:
            return self.wait_for(lambda: messages, f"a message on {topic.name}")[-1]

    def publisher(self, topic: Topic) -> Any:
        """A publisher that somebody already listens to."""
        publisher = self.node.create_publisher(topic.type, topic.name, topic.offered)
        self.wait_for(publisher.get_subscription_count, f"a subscriber to {topic.name}")
        return publisher

    def spin(self, duration: float) -> None:
        end = time.monotonic() + duration
        while (left := end - time.monotonic()) > 0:
            self._executor.spin_once(min(left, 0.05))

    def wait_for(
        self, condition: Callable[[], Result], what: str = "", timeout: float | None = None
    ) -> Result:
        """Spin until `condition` gives something true, and return that."""
        end = time.monotonic() + (self.timeout if timeout is None else timeout)
        while not (result := condition()):
            if time.monotonic() > end:
                gate = f"{self.state or 'unheard'} {self.status.cause}".strip()
                raise TimeoutError(f"waited in vain for {what or 'a condition'} (the gate is {gate})")
            self._executor.spin_once(0.02)
        return result

    def wait_for_state(self, *states: str, timeout: float | None = None) -> None:
        self.wait_for(lambda: self.state in states, " or ".join(states), timeout)

    def call(self, service: str) -> Reply:
        """A Trigger service under `myoexo/`: `call("stop")`, `call("calibration/accept")`."""
        response = self.request(Trigger, f"myoexo/{service}", Trigger.Request())
        return Reply(response.success, response.message)

    def enable(self) -> None:
        """Ask until the gate agrees, as a fresh graph needs a moment to judge the signal."""
        end = time.monotonic() + self.timeout
        while not (reply := self.call("enable")).success:
            if time.monotonic() > end or self.state == "fault":
                raise TimeoutError(f"the arm was not enabled: {reply.message}")
            self.spin(0.1)
        self.wait_for_state("active", "fault")

    def lower(self) -> Reply:
        """Start to bring the arm down, without EMG. `state` is then `lowering` until that has ended."""
        before, reply = self._lowerings, self.call("lower")
        if reply == (True, "lowering"):  # the answer can overtake the status
            self.wait_for(lambda: self.state == "lowering" or self._lowerings > before, "lowering")
        return reply

    def set(self, values: Mapping[str, Any]) -> Reply:
        """Change live settings of one node, all or none: `set({"admittance.gain": 1.2})`."""
        changes = [to_parameter(name, value).to_parameter_msg() for name, value in values.items()]
        service = f"{host_of(next(iter(values)), self.config)}/set_parameters_atomically"
        request = SetParametersAtomically.Request(parameters=changes)
        result = self.request(SetParametersAtomically, service, request).result
        return Reply(result.successful, result.reason)

    def close(self) -> None:
        self._subscriptions.close()
        deliver_last_messages(self.node)
        self.node.destroy_node()
        self._context.try_shutdown()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def request(self, service_type: type, name: str, request: Any) -> Any:
        """Call any service."""
        if name not in self._clients:
            self._clients[name] = self.node.create_client(service_type, name)
        self.wait_for(self._clients[name].service_is_ready, f"the service {name}")
        future = self._clients[name].call_async(request)
        self.wait_for(future.done, f"an answer from {name}")
        return future.result()

    def _on_status(self, message: Any) -> None:
        self.status = Status.model_validate_json(message.data)
        self._lowerings += self.state == "lowering"

    def _on_diagnostics(self, message: Any) -> None:
        for status in message.status:
            values = {pair.key: pair.value for pair in status.values}
            self.diagnostics[status.name] = Diagnostic(ord(status.level), status.message, values)
