"""The graph's services and live settings as coroutines, for the web server's thread."""

import asyncio
from collections.abc import Mapping, Sequence
from typing import Any

from rcl_interfaces.srv import GetParameters, SetParametersAtomically
from rclpy.parameter import parameter_value_to_python
from std_srvs.srv import Trigger

from myoexo.errors import MyoexoError
from myoexo_ros.interfaces.parameters import host_of, to_parameter
from myoexo_ros.nodes.common.graph_node import GraphNode
from myoexo_ros.tablet.requests import SERVICES, WATCHED

ANSWER_TIMEOUT, READING_TIMEOUT = 8.0, 3.0  # s


class Refused(MyoexoError):
    """The node answered no, or was never asked, so nothing has changed."""


class Services:
    """Each service has its own client and no call waits for another, so nothing queues in front of Stop."""

    def __init__(
        self, node: GraphNode, services: Sequence[str] = SERVICES, settings: Sequence[str] = WATCHED
    ) -> None:
        self._config, self._watched = node.config, settings
        self._triggers = {name: node.create_client(Trigger, f"myoexo/{name}") for name in services}
        hosts = {host_of(name, node.config) for name in settings}
        self._getters = {host: node.create_client(GetParameters, f"{host}/get_parameters") for host in hosts}
        self._setters = {
            host: node.create_client(SetParametersAtomically, f"{host}/set_parameters_atomically")
            for host in hosts
        }

    async def call(self, service: str) -> str:
        response = await _ask(self._triggers[service], Trigger.Request())
        if not response.success:
            raise Refused(response.message)
        return str(response.message)

    async def set(self, values: Mapping[str, Any]) -> None:
        """Each node takes all of its own, or none."""
        for host, setter in self._setters.items():
            names = [name for name in values if host_of(name, self._config) == host]
            if names:
                parameters = [to_parameter(name, values[name]).to_parameter_msg() for name in names]
                result = (await _ask(setter, SetParametersAtomically.Request(parameters=parameters))).result
                if not result.successful:
                    raise Refused(result.reason)

    async def read_settings(self) -> dict[str, Any]:
        """The values in force, on the nodes that answer."""
        answers = await asyncio.gather(*map(self._read_host, self._getters))
        return {name: value for answer in answers for name, value in answer.items()}

    async def _read_host(self, host: str) -> dict[str, Any]:
        names = [name for name in self._watched if host_of(name, self._config) == host]
        try:
            response = await _ask(self._getters[host], GetParameters.Request(names=names), READING_TIMEOUT)
        except MyoexoError:  # a killed node's services seem ready for many seconds
            return {}
        return dict(zip(names, map(_plain, response.values), strict=False))


def _plain(message: Any) -> Any:
    value = parameter_value_to_python(message)
    return value if value is None or isinstance(value, str | int | float) else tuple(value)


async def _ask(client: Any, request: Any, timeout: float = ANSWER_TIMEOUT) -> Any:
    if not client.service_is_ready():
        raise Refused(f"the service {client.srv_name} is not running")
    loop, answered = asyncio.get_running_loop(), asyncio.Event()
    future = client.call_async(request)
    future.add_done_callback(lambda _: loop.is_closed() or loop.call_soon_threadsafe(answered.set))
    try:
        await asyncio.wait_for(answered.wait(), timeout)
    except TimeoutError:
        client.remove_pending_request(future)
        raise MyoexoError(f"the service {client.srv_name} did not answer") from None
    return future.result()
