"""The `tablet` node. ROS runs in the main thread and the web server in another."""

import asyncio
import contextlib

from diagnostic_msgs.msg import DiagnosticStatus

from myoexo.errors import MyoexoError
from myoexo_ros import messages
from myoexo_ros.clock import now
from myoexo_ros.config import Config
from myoexo_ros.heartbeat import Heartbeat
from myoexo_ros.node import GraphNode
from myoexo_ros.tablet.connection import FRAME_PERIODS, SLOW_PERIOD
from myoexo_ros.tablet.desk import Desk
from myoexo_ros.tablet.server import Server
from myoexo_ros.tablet.services import Services
from myoexo_ros.tablet.view import View
from myoexo_ros.tablet.web import build_app

SETTINGS_PERIOD = 1.0  # s; a setting may also be changed from a terminal


class TabletNode(GraphNode):
    sections = ("tablet",)

    def __init__(self, name: str, config: Config) -> None:
        super().__init__(name, config)
        self._view = View(self)
        self._desk = Desk(Services(self), self._view, Heartbeat(self, "the tablet in control"))
        self._server = Server(build_app(self._desk, self._view), self.config.tablet, self._chores)
        print(self._server.invitation, flush=True)
        self.next_tick = now()

    def tick(self) -> None:
        step = self._desk.step
        self._view.update(now(), step)
        self.next_tick = now() + (
            FRAME_PERIODS.get(step, SLOW_PERIOD) if self._view.browsers else SLOW_PERIOD
        )

    def diagnose(self) -> list[DiagnosticStatus]:
        values = {"browsers": self._view.browsers, "supervising": self._desk.seat.is_supervising}
        return [messages.diagnostic("myoexo/tablet", messages.OK, "serving", values)]

    def close(self) -> None:
        self._server.close()

    async def _chores(self) -> None:
        await asyncio.gather(self._follow_robot(), self._follow_settings())

    async def _follow_robot(self) -> None:
        while True:
            self._desk.follow_robot()
            await asyncio.sleep(SLOW_PERIOD / 2)

    async def _follow_settings(self) -> None:
        while True:
            self._desk.sign_off_if_idle()
            if self._view.browsers:
                with contextlib.suppress(MyoexoError):
                    await self._desk.refresh_settings()
            await asyncio.sleep(SETTINGS_PERIOD)
