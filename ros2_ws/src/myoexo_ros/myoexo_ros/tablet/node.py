"""The `tablet` node. ROS runs in the main thread and the web server in another."""

import asyncio

from diagnostic_msgs.msg import DiagnosticStatus

from myoexo_ros.config import Config
from myoexo_ros.interfaces import messages
from myoexo_ros.nodes.common.graph_node import GraphNode
from myoexo_ros.nodes.common.heartbeat import Heartbeat
from myoexo_ros.realtime.clock import wall_time
from myoexo_ros.tablet.connection import SLOW_PERIOD
from myoexo_ros.tablet.graph_state import GraphState
from myoexo_ros.tablet.request_handler import RequestHandler
from myoexo_ros.tablet.routes import build_app
from myoexo_ros.tablet.saving import SavingThread
from myoexo_ros.tablet.server import Server
from myoexo_ros.tablet.services import Services

SETTINGS_PERIOD = 1.0  # s; a setting may also be changed from a terminal


class TabletNode(GraphNode):
    sections = ("tablet",)
    ticks_on_wall_clock = True  # as does all that concerns a browser
    clock_slack = 0.25

    def __init__(self, name: str, config: Config) -> None:
        super().__init__(name, config)
        self._graph = GraphState(self)
        self._handler = RequestHandler(Services(self), self._graph, Heartbeat(self, "the tablet in control"))
        self._server = Server(build_app(self._handler, self._graph), self.config.tablet, self._chores)
        self._saving = SavingThread(self._graph.exercise.writer)
        print(self._server.invitation, flush=True)
        self.next_tick = wall_time()

    def tick(self) -> None:
        self._graph.update(wall_time(), self._handler.step)
        self.next_tick = wall_time() + (self._handler.frame_period if self._graph.browsers else SLOW_PERIOD)

    def diagnose(self) -> list[DiagnosticStatus]:
        values = {"browsers": self._graph.browsers, "supervising": self._handler.control.is_supervising}
        problem = self._graph.exercise.writer.problem
        level = messages.WARN if problem else messages.OK
        return [messages.diagnostic("myoexo/tablet", level, problem or "serving", values)]

    def close(self) -> None:
        self._server.close()
        self._saving.close()

    async def _chores(self) -> None:
        await asyncio.gather(self._follow_robot(), self._follow_recording(), self._follow_settings())

    async def _follow_robot(self) -> None:
        while True:
            self._handler.follow_robot()
            await asyncio.sleep(SLOW_PERIOD / 2)

    async def _follow_recording(self) -> None:
        while True:
            await self._handler.fit_if_recorded()
            await asyncio.sleep(SLOW_PERIOD / 2)

    async def _follow_settings(self) -> None:
        while True:
            self._handler.sign_off_if_idle()
            if self._graph.browsers or not self._graph.knows_wearer:
                await self._handler.follow_wearer()
            await asyncio.sleep(SETTINGS_PERIOD)
