"""The node and its routes. It has the robot tablet's server, and so its rules of access."""

import asyncio
from pathlib import Path

from diagnostic_msgs.msg import DiagnosticStatus
from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import FileResponse, PlainTextResponse, Response
from starlette.routing import Mount, Route, WebSocketRoute
from starlette.staticfiles import StaticFiles
from starlette.websockets import WebSocket

from myoexo.exercises.centre_out.storage import TABLE
from myoexo_ros.config import Config
from myoexo_ros.interfaces.messages import OK, diagnostic
from myoexo_ros.nodes.common.graph_node import GraphNode
from myoexo_ros.realtime.clock import wall_time
from myoexo_ros.tablet.connection import SLOW_PERIOD, socket_endpoint
from myoexo_ros.tablet.feedback.handler import BLOCKS, SERVICES, FeedbackHandler
from myoexo_ros.tablet.feedback.task_view import TaskView
from myoexo_ros.tablet.requests import RateLimit
from myoexo_ros.tablet.routes import STATIC, download_headers
from myoexo_ros.tablet.server import Server
from myoexo_ros.tablet.services import Services


class FeedbackTabletNode(GraphNode):
    sections = ("tablet",)
    ticks_on_wall_clock = True
    clock_slack = 0.25

    def __init__(self, name: str, config: Config) -> None:
        super().__init__(name, config)
        self._view = TaskView(self)
        services, patience = Services(self, SERVICES, [BLOCKS]), self.config.controller.heartbeat_timeout
        self._handler = FeedbackHandler(services, self._view, patience)
        self._server = Server(_build_app(self._handler, self._view), self.config.tablet, self._chores)
        print(self._server.invitation, flush=True)
        self.every(SLOW_PERIOD, self._view.update_outputs)

    def diagnose(self) -> list[DiagnosticStatus]:
        return [diagnostic("myoexo/tablet", OK, "serving", {"browsers": self._handler.browsers})]

    def close(self) -> None:
        self._server.close()

    async def _chores(self) -> None:
        while True:
            await self._handler.pause_if_unwatched()
            await asyncio.sleep(SLOW_PERIOD)


def _build_app(handler: FeedbackHandler, view: TaskView) -> Starlette:
    reads = RateLimit(rate=10, burst=40)

    def page(request: Request) -> Response:
        return FileResponse(STATIC / "feedback.html")

    def trials(request: Request) -> Response:
        if not reads.allows(wall_time()):
            return PlainTextResponse("Too many requests.", 429)
        table = Path(view.status.folder) / TABLE
        if not (view.status.folder and table.is_file()):
            return PlainTextResponse("No trial has been saved on this machine yet.", 404)
        # Read whole, since the next trial replaces the file.
        return Response(
            table.read_bytes(), media_type="text/csv", headers=download_headers("myoexo-trials.csv")
        )

    return Starlette(
        routes=[
            WebSocketRoute("/socket", socket_endpoint(handler)),
            Route("/", page),
            Route("/index.html", page),  # never the robot's page, whose Stop would reach nothing
            Route("/api/trials", trials),
            WebSocketRoute("/{other:path}", WebSocket.close),
            Mount("/", StaticFiles(directory=STATIC, follow_symlink=True)),
        ]
    )
