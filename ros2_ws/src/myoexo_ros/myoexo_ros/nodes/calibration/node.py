"""The services of docs/reference/protocol.md around the library's protocol."""

from collections.abc import Callable
from functools import partial
from typing import get_args

from diagnostic_msgs.msg import DiagnosticStatus
from std_msgs.msg import String

from myoexo.calibration.protocol.cue import Cue
from myoexo.calibration.protocol.current_status import current_status
from myoexo.calibration.protocol.fit_manager import FitManager
from myoexo.calibration.protocol.fit_process import Method
from myoexo.calibration.protocol.plan import robot_ranges
from myoexo.calibration.protocol.push_test import PushTest
from myoexo.calibration.protocol.runner import ProtocolRunner
from myoexo.calibration.protocol.selected_wearer import SelectedWearer
from myoexo.calibration.protocol.status import CalibrationStatus
from myoexo.calibration.protocol.store import default_store
from myoexo.calibration.protocol.sweep.range import Rig
from myoexo.errors import MyoexoError
from myoexo_ros import topics
from myoexo_ros.config import Config
from myoexo_ros.interfaces import messages
from myoexo_ros.loaders import robot_of
from myoexo_ros.nodes.calibration.gate_client import GateClient
from myoexo_ros.nodes.calibration.streams import Streams
from myoexo_ros.nodes.common.graph_node import GraphNode
from myoexo_ros.realtime.clock import wall_time

BUSY_PERIOD = 1 / 30  # s; the rate of the cursor, and of looking for a fit's end
IDLE_PERIOD = 0.2  # s


class CalibrationNode(GraphNode):
    sections = ("protocol",)

    def __init__(self, name: str, config: Config) -> None:
        super().__init__(name, config)
        robot = robot_of(self.config)
        self._ranges = robot_ranges(robot)
        self._rig = Rig(robot, self.config.controller.max_handle_force, self.config.graph.simulated)
        self._date_offset = wall_time() - self.now()
        self._gate = GateClient(self)
        self._streams = Streams(self, robot)
        self._cues, self._cue = self.publisher(topics.CALIBRATION_CUE), Cue()
        self._statuses, self._status = self.publisher(topics.CALIBRATION_STATUS), ""
        self._select(self._wearer_for(self.config))
        for command in ("record_sweep", "record_mvc", "record_protocol", "record_quick", "resume", "repeat"):
            self._offer(command, partial(self._record, command))
        self._offer("skip", lambda: self._runner.skip(self._date()))
        self._offer("next_pose", lambda: self._runner.next_pose(self._date()))
        self._offer("pause", self._pause)
        self._offer("push_test", self._start_push_test)
        self._offer("cancel", self._cancel)
        for method in get_args(Method):
            self._offer(f"fit_{method}", partial(self._start_fit, method))
            self._offer(
                f"choose_{method}", partial(self._when_free, partial(FitManager.choose, method=method))
            )
        self._offer("accept", partial(self._when_free, FitManager.accept))
        self._offer("accept_anyway", partial(self._when_free, partial(FitManager.accept, even_if_poor=True)))
        self._offer("revert", partial(self._when_free, FitManager.revert))
        self.next_tick = self.now()

    def tick(self) -> None:
        runner, push_test = self._runner, self._push_test
        self._listen()
        emg, arm = self._streams.emg(), self._streams.arm()
        if push_test.is_running:
            push_test.update(self._date(), runner.robot_state, emg, arm)
        else:
            runner.update(self._date(), emg, arm)
        wants_robot = runner.wants_robot or push_test.wants_robot
        self._streams.want(wants_robot)
        if self._is_recording:
            self._gate.send_pose(runner.pose_goal)
            if not wants_robot and runner.robot_state == "calibrating":
                self._gate.end_calibration()
        if runner.is_recording:
            self._fit_manager.prepare()
        runner.message = self._fit_manager.poll() or runner.message
        self._publish()
        is_busy = self._is_recording or self._fit_manager.running
        self.next_tick = self.now() + (BUSY_PERIOD if is_busy else IDLE_PERIOD)

    def reconfigure(self, config: Config) -> None:
        self._listen()
        self._refuse_if_busy()
        old, new = self._runner.wearer, self._wearer_for(config)
        if (new.folder, new.record) == (old.folder, old.record):
            old.settings = new.settings
            return
        if (state := self._gate.status.state) in ("active", "lowering"):
            raise MyoexoError(f"the arm is {state}; disable it to change the wearer")
        # The profile in use was made for another body, or holds another range of motion.
        if self._gate.profile:
            self._gate.swap_profile(None)
        self._fit_manager.close()
        self._select(new)
        self._publish()

    def diagnose(self) -> list[DiagnosticStatus]:
        status = self._current_status()
        level = messages.WARN if status.activity == "paused" else messages.OK
        values = {"activity": status.activity, "progress": status.progress}
        return [messages.diagnostic("myoexo/calibration", level, status.message or status.activity, values)]

    def close(self) -> None:
        self._fit_manager.close()

    def _wearer_for(self, config: Config) -> SelectedWearer:
        store = config.protocol.store or default_store(simulated=config.graph.simulated)
        return SelectedWearer(config.protocol.changed(store=str(store)), self._ranges, self._date())

    def _select(self, wearer: SelectedWearer) -> None:
        self._runner = ProtocolRunner(wearer, self._rig)
        self._fit_manager = FitManager(wearer, self._gate.swap_profile)
        robot = self._rig.robot.description
        self._push_test = PushTest(
            has_force_sensor=robot.has_sensor, joints=robot.driven_limbs, flexing=self._rig.flexing
        )

    @property
    def _is_recording(self) -> bool:
        return self._runner.is_recording or self._push_test.is_running

    def _current_status(self) -> CalibrationStatus:
        return current_status(self._runner, self._fit_manager, self._date(), self._push_test.status)

    def _date(self) -> float:
        """Sessions are dated by the calendar, and a protocol runs at the pace of the graph's clock."""
        return self.now() + self._date_offset

    def _listen(self) -> None:
        if not self._is_recording:
            self._date_offset = wall_time() - self.now()
        self._gate.listen()
        self._runner.robot_state = self._gate.status.state
        self._runner.wearer.note_profile(self._gate.profile, self._gate.range_of_motion)
        self._push_test.use_profile(self._gate.loaded_profile)

    def _offer(self, name: str, action: Callable[[], str | None]) -> None:
        def act() -> str | None:
            self._listen()
            answer = action()
            self._publish()
            self.next_tick = self.now()
            return answer

        self.serve(f"myoexo/calibration/{name}", act)

    def _record(self, command: str) -> None:
        if self._fit_manager.running or self._push_test.is_running:
            self._refuse_if_busy()
        self._gate.require_contact()
        was_running = self._runner.wants_robot
        getattr(self._runner, command)(self._date())
        if not was_running:
            self._gate.begin_calibration(self._runner.interrupt)

    def _start_push_test(self) -> None:
        self._refuse_if_busy()
        self._gate.require_contact()
        self._push_test.start(self._date(), self._runner.robot_state, self._runner.wearer.settings.force)
        self._gate.begin_calibration(self._push_test.interrupt)

    def _pause(self) -> None:
        if self._push_test.is_running:
            self._cancel()
        else:
            self._runner.pause(self._date())

    def _start_fit(self, method: Method) -> str:
        return self._when_free(lambda fit_manager: fit_manager.start(method, self._date()))

    def _when_free(self, action: Callable[[FitManager], str]) -> str:
        self._refuse_if_busy()
        answer = action(self._fit_manager)
        self._runner.message, self._runner.is_paused = answer, False
        return answer

    def _cancel(self) -> None:
        if self._push_test.is_running:
            self._push_test.interrupt("it was cancelled")
        else:
            self._fit_manager.cancel()
            self._runner.interrupt("cancelled; the recordings are kept", as_pause=False)

    def _refuse_if_busy(self) -> None:
        if self._fit_manager.running:
            raise MyoexoError("a fit is running; wait for it or cancel it")
        if self._push_test.is_running:
            raise MyoexoError("a push test is running; wait for it or cancel it")
        if self._runner.is_recording:
            raise MyoexoError("a protocol is running; pause or cancel it first")

    def _publish(self) -> None:
        cue = self._push_test.cue if self._push_test.is_running else self._runner.cue
        if cue.task != "idle" or cue != self._cue:
            self._cue = cue
            self._cues.publish(String(data=cue.model_dump_json()))
        status = self._current_status().model_dump_json()
        if status != self._status:
            self._status = status
            self._statuses.publish(String(data=status))
