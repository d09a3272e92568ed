"""One browser's socket: frames out at the pace that it can take, requests in."""

import asyncio
import contextlib
import json
from collections.abc import Awaitable, Callable
from typing import Any, Protocol

from starlette.websockets import WebSocket, WebSocketDisconnect

from myoexo.errors import MyoexoError
from myoexo_ros.realtime.clock import wall_time
from myoexo_ros.tablet.control_lock import ControlLock
from myoexo_ros.tablet.requests import BaseRequest, RateLimit, request_id

MOST_TABLETS = 8
SLOW_PERIOD = 0.2  # s
UNSEEN = 1.0  # s of frames that a browser may be behind before it gets no more
DEAD = 10.0  # s of silence after which the socket is closed
MOST_UNANSWERED = 200
POLICY_VIOLATION = 1008


class Handler(Protocol):
    """What stands behind a page: the robot's steps, or the feedback task."""

    control: ControlLock

    @property
    def frame_period(self) -> float: ...

    def frame(self) -> dict[str, Any]: ...

    def count_browsers(self, count: int) -> None: ...

    def parse(self, text: str) -> BaseRequest: ...

    def hear(self, tablet: str, request: Any) -> None: ...

    async def carry_out(self, tablet: str, request: Any) -> str: ...


def socket_endpoint(handler: Handler) -> Callable[[WebSocket], Awaitable[None]]:
    connections: set[Connection] = set()

    async def connect(socket: WebSocket) -> None:
        tablet = socket.query_params.get("tablet", "")
        if len(connections) >= MOST_TABLETS or not 8 <= len(tablet) <= 64:
            await socket.close()
            return
        connection = Connection(socket, tablet, handler)
        connections.add(connection)
        try:
            await socket.accept()
            with contextlib.suppress(MyoexoError):
                handler.control.take(tablet, wall_time())
            handler.count_browsers(len(connections))
            await connection.serve()
        finally:
            connections.discard(connection)
            handler.count_browsers(len(connections))

    return connect


class Connection:
    """Only the newest frame is ever sent, so a stalled browser builds no backlog and delays nobody."""

    def __init__(self, socket: WebSocket, tablet: str, handler: Handler) -> None:
        self._socket, self._tablet, self._handler = socket, tablet, handler
        self._seen = wall_time()
        self._messages = RateLimit(rate=50, burst=100)
        self._commands = RateLimit(rate=10, burst=20)
        self._tasks: set[asyncio.Task[None]] = set()

    async def serve(self) -> None:
        sender = asyncio.create_task(self._send_frames())
        try:
            await self._receive()
        finally:
            sender.cancel()

    async def _receive(self) -> None:
        while True:
            try:
                message = await asyncio.wait_for(self._socket.receive(), DEAD)
            except TimeoutError:
                return
            if message["type"] == "websocket.disconnect":
                return
            if not self._messages.allows(wall_time()) or len(self._tasks) > MOST_UNANSWERED:
                await self._socket.close(POLICY_VIOLATION, "too many messages")
                return
            self._handle(message.get("text") or "")

    def _handle(self, text: str) -> None:
        try:
            request = self._handler.parse(text)
            self._seen = max(self._seen, min(request.seen, wall_time()))
            self._handler.hear(self._tablet, request)
            if request.do == "alive":
                return
            if "stop" not in (request.do, request.name) and not self._commands.allows(wall_time()):
                raise MyoexoError("too many requests; slow down")
            work = self._answer(request)
        except MyoexoError as error:
            work = self._send({"reply": request_id(text), "ok": False, "message": str(error)})
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    async def _answer(self, request: BaseRequest) -> None:
        try:
            ok, message = True, await self._handler.carry_out(self._tablet, request)
        except MyoexoError as error:
            ok, message = False, str(error)
        await self._send_frame()
        await self._send({"reply": request.id, "ok": ok, "message": message})

    async def _send_frames(self) -> None:
        sent = -1.0
        while True:
            if sent - self._seen < UNSEEN:
                sent = await self._send_frame()
            await asyncio.sleep(self._handler.frame_period)

    async def _send_frame(self) -> float:
        time, handler = wall_time(), self._handler
        control = handler.control.seen_by(self._tablet, time)
        await self._send({**handler.frame(), "time": time, "control": control})
        return time

    async def _send(self, content: dict[str, Any]) -> None:
        with contextlib.suppress(WebSocketDisconnect, RuntimeError):  # closed; `_receive` ends the connection
            await self._socket.send_text(json.dumps(content, separators=(",", ":")))
