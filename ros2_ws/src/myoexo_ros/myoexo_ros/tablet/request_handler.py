"""What a browser's request does. Everything here runs in the web server's thread."""

import asyncio
import contextlib
from collections.abc import Mapping
from typing import Any

from myoexo.calibration.protocol.plan import common_ranges
from myoexo.calibration.protocol.store import Store
from myoexo.errors import MyoexoError
from myoexo_ros.nodes.common.heartbeat import Heartbeat
from myoexo_ros.realtime.clock import wall_time
from myoexo_ros.tablet.connection import SLOW_PERIOD
from myoexo_ros.tablet.control_lock import MOVING, ControlLock
from myoexo_ros.tablet.early_result import wait_for_report
from myoexo_ros.tablet.graph_state import GraphState
from myoexo_ros.tablet.recording_watch import RecordingWatch
from myoexo_ros.tablet.records import usual_method
from myoexo_ros.tablet.requests import (
    LATE,
    MOVES_THE_ARM,
    STARTS_PROTOCOL,
    TOO_LATE,
    USES_FITS,
    Request,
    Step,
    parse_request,
)
from myoexo_ros.tablet.services import Refused, Services
from myoexo_ros.tablet.wearer_settings import WearerSettings

FRAME_PERIODS = {  # s
    "sweep": 1 / 30,
    "targets": 1 / 30,
    "assist": 1 / 20,
    "contractions": 1 / 12,
    "electrodes": 1 / 10,
}
FITTING_PERIOD = 1 / 12  # s; the result comes with a frame, but each frame takes time from the fit


class RequestHandler:
    """The gate holds the arm a second after the last heartbeat, and each beat needs a word from the browser.

    So a lost tablet, a lost network and this process's own death all end in the same hold.
    """

    def __init__(self, services: Services, graph: GraphState, heartbeat: Heartbeat) -> None:
        self.control = ControlLock()
        self.step: Step = "wearer"
        self.wearer_settings = WearerSettings(services, graph)
        self._services = services
        self._graph = graph
        self._heartbeat = heartbeat
        self._recording = RecordingWatch()

    @property
    def frame_period(self) -> float:
        if self.step == "fit" and self._graph.calibration.fitting:
            return FITTING_PERIOD
        return FRAME_PERIODS.get(self.step, SLOW_PERIOD)

    def frame(self) -> dict[str, Any]:
        return {**self._graph.frame(), "step": self.step, "was_reset": self.wearer_settings.was_reset}

    def count_browsers(self, count: int) -> None:
        self._graph.browsers = count

    def parse(self, text: str) -> Request:
        return parse_request(text)

    def follow_robot(self) -> None:
        state, calibration = self._graph.status.state, self._graph.calibration
        if self.control.follow(state, wall_time()):
            self._heartbeat.leave()
        # The step that moves the arm is shown, whoever started it.
        if state == "active" or calibration.push_test.running:
            self.step = "assist"
        elif calibration.trial and calibration.sweep.is_session:
            self.step = "sweep"
        elif calibration.trial and calibration.trial.role != "baseline":
            self.step = "contractions" if calibration.trial.role == "mvc" else "targets"

    async def fit_if_recorded(self) -> None:
        """The node starts the fit and no page does, so a reload or a second tablet starts no other."""
        if self._recording.has_ended(self._graph.calibration) and await self._start_usual_fit():
            self.step = "fit"

    def sign_off_if_idle(self) -> None:
        """The gate may still be waiting for a tablet that an earlier life of this process served."""
        if not self.control.is_supervising and self._graph.status.state in ("holding", "fault"):
            self._heartbeat.leave()

    async def follow_wearer(self) -> None:
        """What goes wrong here goes wrong again at Enable, whose refusal names it."""
        async with self.wearer_settings.lock:
            with contextlib.suppress(MyoexoError):
                await self.wearer_settings.follow()

    def hear(self, tablet: str, request: Request) -> None:
        now = wall_time()
        if request.is_fresh(now) and self.control.hear(tablet, now) and self.control.is_supervising:
            self._heartbeat.beat()

    async def stop(self) -> str:
        return await self._services.call("stop")

    async def carry_out(self, tablet: str, request: Request) -> str:
        """The answer for the user. Any tablet may stop the arm, however late its request."""
        if request.do == "stop" or (request.do, request.name) == ("call", "stop"):
            return await self.stop()
        if not request.is_fresh(wall_time()) and (request.do, request.name) != ("call", "calibration/pause"):
            raise MyoexoError(TOO_LATE)
        if request.do == "take":
            self.control.take(tablet, wall_time())
        elif self.control.seen_by(tablet, wall_time()) != "yours":
            raise MyoexoError("this tablet is only watching; it can stop the arm and nothing else")
        elif request.do == "release":
            self.control.release()
        elif request.do == "go" and request.step:
            await self._go(request.step)
        elif (request.do, request.name) == ("call", "enable"):
            return await self._enable()
        elif request.do == "call":
            return await self._call(request.name)
        elif request.do == "set":
            await self._set({request.name: request.value})
        elif request.do == "adopt":
            await self._adopt(request.name, request.values or {})
        else:
            async with self.wearer_settings.lock:
                await self._choose_wearer(request)
            await self.follow_wearer()
        return ""

    async def _go(self, step: Step) -> None:
        calibration = self._graph.calibration
        is_unfitted = calibration.activity in ("idle", "paused") and not calibration.candidate
        if step == "fit" and self.step != "fit" and is_unfitted:
            await self._start_usual_fit()
        self.step = step

    async def _start_usual_fit(self) -> bool:
        """After a refusal the Fit screen offers its own button, whose answer gives the reason."""
        with contextlib.suppress(MyoexoError):
            if method := await asyncio.to_thread(usual_method, self._graph.calibration):
                await self._services.call(f"calibration/fit_{method}")
                return True
        return False

    async def _enable(self) -> str:
        asked = wall_time()
        async with self.wearer_settings.lock:
            await self.wearer_settings.prepare_to_assist()
            if wall_time() - asked > LATE:  # nobody expects the arm to start by now
                raise MyoexoError(TOO_LATE)
            answer = await self._call("enable")
        self.wearer_settings.was_reset = ()
        return answer

    async def _call(self, service: str) -> str:
        if service in USES_FITS:
            await wait_for_report(lambda: self._graph.calibration)
        if service in STARTS_PROTOCOL and self._graph.calibration.activity != "recording":
            await self._services.set({"protocol.confirm_moves": True})
        if service not in MOVES_THE_ARM:
            return await self._services.call(service)
        was_watched = self.control.is_supervising
        self.control.begin_supervising(wall_time())
        self._heartbeat.beat()
        try:
            answer = await self._services.call(service)
        except Refused:
            if not was_watched:
                self.control.start_refused()
            raise
        if service in STARTS_PROTOCOL:
            self._recording.expect()
        return answer

    async def _set(self, values: Mapping[str, Any]) -> None:
        checked = self._graph.config.with_values(values)
        if "admittance.input" in values and self._graph.status.state in MOVING:
            raise MyoexoError("the input cannot change while the arm moves; disable it first")
        await self.wearer_settings.apply({name: checked.value(name) for name in values})

    async def _adopt(self, wearer: str, values: Mapping[str, float]) -> None:
        if wearer != self._graph.calibration.wearer:
            raise MyoexoError("those settings are for another wearer")
        if self._graph.status.state in MOVING:
            raise MyoexoError("several settings cannot change at once while the arm moves; disable it first")
        await self._set(values)

    async def _choose_wearer(self, request: Request) -> None:
        calibration = self._graph.calibration
        if not calibration.store:
            raise MyoexoError("the calibration node is not running")
        if self._graph.status.state in MOVING or calibration.activity in ("recording", "fitting"):
            raise MyoexoError("the wearer cannot change while the arm moves or a fit runs")
        store, name = Store(calibration.store), request.wearer.name if request.wearer else request.name
        stored = await asyncio.to_thread(store.find, name)
        if request.do == "create" and stored:
            raise MyoexoError(f"there is already a wearer called {stored.name}")
        if request.do != "create" and not stored:
            raise MyoexoError(f"there is no wearer called {name}")
        if request.do != "choose" and request.wearer:
            common_ranges(
                self._graph.robot_ranges, request.wearer.range_of_motion
            )  # refuses what is out of reach
            await asyncio.to_thread(store.save, request.wearer)
        await self._services.set({"protocol.wearer": name})
