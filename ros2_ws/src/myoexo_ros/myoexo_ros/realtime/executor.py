"""A single-threaded executor on rcl's wait set. It is the only code that uses rclpy's private names.

rclpy's executor builds a wait set, a task and two coroutines for each callback, and cannot leave a
subscription unread. This keeps one wait set, calls plain functions and lets inputs be polled;
docs/evidence/speed.md has the measured saving.
Subscriptions, timers, services, clients and guard conditions work as usual; coroutine
callbacks, callback groups and QoS events do not.
"""

import contextlib
from collections.abc import Callable, Collection, Iterator
from time import monotonic
from typing import Any

from rclpy.node import Node

from myoexo_ros.realtime.clock import pause
from myoexo_ros.realtime.delivery import Responses
from myoexo_ros.realtime.rclpy_support import require_supported_rclpy
from myoexo_ros.topics import Topic

require_supported_rclpy()

from rclpy.event_handler import SubscriptionEventCallbacks  # noqa: E402
from rclpy.impl.implementation_singleton import rclpy_implementation as rcl  # noqa: E402

GLANCE_PERIOD = 0.04  # s
FALSE_WAKE_PAUSE = 0.0005  # s
_KINDS = ("subscription", "guard_condition", "timer", "client", "service")  # in the order of rcl's wait set


def subscribe(node: Node, topic: Topic, callback: Callable[[Any], None], *, raw: bool = False) -> Any:
    """`create_subscription` without QoS events, which nothing here takes.

    Left untaken, the event of one publisher with an incompatible QoS would wake every wait at once.
    """
    events = SubscriptionEventCallbacks(use_default_callbacks=False)
    return node.create_subscription(
        topic.type, topic.name, callback, topic.requested, event_callbacks=events, raw=raw
    )


def take(subscription: Any) -> Any:
    """The oldest waiting message, or None."""
    taken = subscription.handle.take_message(subscription.msg_type, subscription.raw)
    return None if taken is None else taken[0]


class PolledSubscription:
    """Unless asked to, it wakes nobody: messages wait in the middleware's queue until they are taken."""

    def __init__(self, node: Node, topic: Topic, *, raw: bool = False, is_open: bool = True) -> None:
        self._node, self._topic, self._raw = node, topic, raw
        self._subscription: Any = None
        self.set_open(is_open)

    def set_open(self, is_open: bool) -> None:
        """Even unread, a 200 Hz stream costs both its subscriber and its publisher in the control loop."""
        if is_open and self._subscription is None:
            self._subscription = subscribe(self._node, self._topic, lambda message: None, raw=self._raw)
            self._subscription.polled = True
        elif not is_open and self._subscription is not None:
            self._node.destroy_subscription(self._subscription)
            self._subscription = None

    def wake_with(self, callback: Callable[[Any], None] | None) -> None:
        """While open: have each message delivered, or with None polled again. No discovery delays that."""
        if callback:
            self._subscription.callback = callback
        self._subscription.polled = callback is None
        self._node.executor.wake()  # type: ignore[union-attr]

    def take(self) -> Any:
        """The oldest waiting message, or None."""
        taken = self.take_with_info()
        return None if taken is None else taken[0]

    def take_all(self) -> list[Any]:
        return list(iter(self.take, None))

    def take_with_info(self) -> tuple[Any, dict[str, int]] | None:
        """The info has the middleware's `source_timestamp` and `received_timestamp`."""
        subscription = self._subscription
        return subscription and subscription.handle.take_message(subscription.msg_type, self._raw)


def call_blocking(client: Any, request: Any, timeout: float) -> Any:
    """A service's response, or None after `timeout` seconds. Unlike `Client.call` it works in a callback."""
    sent, deadline = client.handle.send_request(request), monotonic() + timeout
    while monotonic() < deadline:
        header, response = client.handle.take_response(client.srv_type.Response)
        if header is None:
            pause(0.005)
        elif header.request_id.sequence_number == sent:
            return response
    return None


class _WaitSet:
    def __init__(self, node: Node, entities: dict[str, list[Any]]) -> None:
        sizes = (len(entities.get(kind, ())) for kind in _KINDS)
        self._wait_set = wait_set = rcl.WaitSet(*sizes, 0, node.context.handle)
        self._members = [
            (getattr(wait_set, f"add_{kind}"), each.handle) for kind in entities for each in entities[kind]
        ]
        self._kinds = [
            (kind, {each.handle.pointer: each for each in entities[kind]})
            for kind in entities
            if entities[kind]
        ]

    def ready(self, timeout: float) -> Iterator[tuple[str, Any]]:
        if not self._members:
            return
        self._wait_set.clear_entities()
        for add, handle in self._members:
            add(handle)
        due, idle = monotonic() + timeout, True
        self._wait_set.wait(max(0, int(timeout * 1e9)))
        for kind, entities in self._kinds:
            for pointer in self._wait_set.get_ready_entities(kind):
                idle = False
                yield kind, entities[pointer]
        if idle and monotonic() < due - FALSE_WAKE_PAUSE:
            # Whatever woke the wait may do so again at once, and a real-time process must never spin.
            pause(FALSE_WAKE_PAUSE)


class WaitSetExecutor:
    """Serves one node.

    Args:
        unhurried: Services to look at only every GLANCE_PERIOD, since each one slows every wait.
    """

    def __init__(self, node: Node, unhurried: Collection[Any] = ()) -> None:
        self._node = node
        self._unhurried_services = list(unhurried)
        self._unhurried = _WaitSet(node, {"service": self._unhurried_services})
        self._next_glance = 0.0
        self._responses = Responses()
        self._handlers = dict(zip(_KINDS, (_deliver, _notify, _fire, _complete, self._answer), strict=True))
        self._prompt: _WaitSet | None = None
        node.executor = self  # type: ignore[assignment]

    def add_node(self, node: Node) -> None:
        """Part of what a node expects of its executor."""

    def wake(self) -> None:
        """The node calls this when it gains or loses a subscription, timer, service, client or guard."""
        self._prompt = None

    def spin_once(self, timeout: float) -> None:
        """Wait up to `timeout` seconds, then serve once everything that is ready."""
        if self._prompt is None:
            self._prompt = self._gather()
        self._serve(self._prompt, timeout)
        if (time := monotonic()) >= self._next_glance:
            self._next_glance = time + GLANCE_PERIOD
            self._serve(self._unhurried, 0.0)
            self._responses.resend_due(time)

    def _serve(self, wait_set: _WaitSet, timeout: float) -> None:
        for kind, entity in wait_set.ready(timeout):
            self._handlers[kind](entity)
            if self._prompt is None:  # the callback may have destroyed the next one
                return

    def _answer(self, service: Any) -> None:
        request, header = service.handle.service_take_request(service.srv_type.Request)
        if header is None:
            return
        response = service.callback(request, service.srv_type.Response())

        def respond() -> None:
            with contextlib.suppress(rcl.RCLError):  # the caller has gone
                service.send_response(response, header)

        self._responses.send(monotonic(), respond)

    def _gather(self) -> _WaitSet:
        node = self._node
        entities: dict[str, list[Any]] = {
            "subscription": [each for each in node.subscriptions if not getattr(each, "polled", False)],
            "guard_condition": list(node.guards),
            "timer": list(node.timers),
            "client": list(node.clients),
            "service": [each for each in node.services if each not in self._unhurried_services],
        }
        return _WaitSet(node, entities)


def _deliver(subscription: Any) -> None:
    message = take(subscription)
    if message is not None:
        subscription.callback(message)


def _notify(guard: Any) -> None:
    guard.callback()


def _fire(timer: Any) -> None:
    if timer.handle.is_timer_ready():
        timer.handle.call_timer()
        timer.callback()


def _complete(client: Any) -> None:
    header, response = client.handle.take_response(client.srv_type.Response)
    if header is None:
        return
    try:
        future = client.get_pending_request(header.request_id.sequence_number)
    except KeyError:  # the caller gave up
        return
    future.set_result(response)
