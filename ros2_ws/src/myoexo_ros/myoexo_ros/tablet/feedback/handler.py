"""All that the feedback page may ask for, and what it does. This runs in the web server's thread."""

import contextlib
import math
from typing import Any, Literal

from myoexo.errors import MyoexoError, unknown_name
from myoexo.methods.pulling_vectors.changes import Alteration
from myoexo.settings import setting
from myoexo_ros.realtime.clock import wall_time
from myoexo_ros.tablet.control_lock import ControlLock
from myoexo_ros.tablet.feedback.task_view import TaskView
from myoexo_ros.tablet.requests import TOO_LATE, BaseRequest, json_object
from myoexo_ros.tablet.services import Services

SERVICES = START, PAUSE, END = ("feedback/start", "feedback/pause", "feedback/end")
BLOCKS = "feedback.blocks"


class FeedbackRequest(BaseRequest):
    do: Literal["alive", "take", "release", "call", "alter"]
    alteration: Alteration = setting(Alteration(), "For `alter`: of the next block.")


class FeedbackHandler:
    """A block that a page began is paused after `patience` seconds in which no page has shown it."""

    frame_period = 1 / 60  # s

    def __init__(self, services: Services, view: TaskView, patience: float) -> None:
        self.control = ControlLock()
        self.browsers = 0
        self._services, self._view, self._patience = services, view, patience
        self._watched = -math.inf
        self._started_block = 0

    def frame(self) -> dict[str, Any]:
        return {**self._view.frame(), "browsers": self.browsers}

    def count_browsers(self, count: int) -> None:
        self.browsers = count

    def parse(self, text: str) -> FeedbackRequest:
        request = FeedbackRequest.parse(json_object(text))
        if request.do == "call" and request.name not in SERVICES:
            raise unknown_name("service", request.name[:60], SERVICES)
        return request

    def hear(self, tablet: str, request: FeedbackRequest) -> None:
        if request.is_fresh(now := wall_time()):
            self.control.hear(tablet, now)
            self._watched = now

    async def pause_if_unwatched(self) -> None:
        status = self._view.status
        is_ours = status.state == "running" and len(status.results) == self._started_block
        if is_ours and wall_time() - self._watched > self._patience:
            with contextlib.suppress(MyoexoError):  # it is tried again
                await self._services.call(PAUSE)

    async def carry_out(self, tablet: str, request: FeedbackRequest) -> str:
        """Any tablet may pause, so that a participant at a second screen can."""
        status, now = self._view.status, wall_time()
        if (request.do, request.name) == ("call", PAUSE):
            return await self._services.call(PAUSE)
        if not request.is_fresh(now):
            raise MyoexoError(TOO_LATE)
        if request.do == "take":
            self.control.take(tablet, now)
        elif self.control.seen_by(tablet, now) != "yours":
            raise MyoexoError("this tablet is only watching; it can pause and nothing else")
        elif request.do == "release":
            self.control.release()
        elif request.do == "alter":
            blocks = status.settings.blocks_with(len(status.results) + 1, request.alteration)
            await self._services.set({BLOCKS: [block.model_dump() for block in blocks]})
        else:
            await self._services.call(request.name)
            if request.name == START:
                self._started_block = len(status.results) + (status.state == "idle")
        return ""
