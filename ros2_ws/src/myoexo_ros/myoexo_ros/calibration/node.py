"""The `calibration` node: the services of docs/protocol.md around the library's protocol."""

from collections.abc import Callable
from functools import partial
from typing import get_args

from diagnostic_msgs.msg import DiagnosticStatus
from std_msgs.msg import String

from myoexo.calibration.protocol.conductor import Conductor
from myoexo.calibration.protocol.cue import Cue
from myoexo.calibration.protocol.plan import JOINTS
from myoexo.calibration.protocol.sitting import Sitting
from myoexo.calibration.protocol.wearers import default_store
from myoexo.errors import MyoexoError
from myoexo_ros import messages, topics
from myoexo_ros.calibration.describe import describe
from myoexo_ros.calibration.fit_job import Method
from myoexo_ros.calibration.fitting import Fitting
from myoexo_ros.calibration.gate_link import GateLink
from myoexo_ros.calibration.streams import Streams
from myoexo_ros.calibration.topics import CALIBRATION_STATUS
from myoexo_ros.clock import now
from myoexo_ros.config import Config
from myoexo_ros.node import GraphNode
from myoexo_ros.robot import robot_of

RECORDING_PERIOD = 1 / 30  # s; the rate of the cursor
IDLE_PERIOD = 0.2  # s


class CalibrationNode(GraphNode):
    sections = ("protocol",)

    def __init__(self, name: str, config: Config) -> None:
        super().__init__(name, config)
        robot = robot_of(self.config)
        self._ranges = dict(zip(JOINTS, robot.limb_range, strict=True))
        self._gate = GateLink(self)
        self._streams = Streams(self, robot)
        self._cues, self._cue = self.publisher(topics.CALIBRATION_CUE), Cue()
        self._statuses, self._status = self.publisher(CALIBRATION_STATUS), ""
        self._seat(self._sitting_for(self.config))
        for command in ("record_mvc", "record_protocol", "record_quick", "resume", "repeat"):
            self._offer(command, partial(self._record, command))
        self._offer("skip", lambda: self._conductor.skip(now()))
        self._offer("next_pose", lambda: self._conductor.next_pose(now()))
        self._offer("pause", lambda: self._conductor.pause(now()))
        self._offer("cancel", self._cancel)
        for method in get_args(Method):
            self._offer(f"fit_{method}", partial(self._when_free, partial(Fitting.start, method=method)))
            self._offer(f"choose_{method}", partial(self._when_free, partial(Fitting.choose, method=method)))
        self._offer("accept", partial(self._when_free, Fitting.accept))
        self._offer("accept_anyway", partial(self._when_free, partial(Fitting.accept, even_if_poor=True)))
        self._offer("revert", partial(self._when_free, Fitting.revert))
        self.next_tick = now()

    def tick(self) -> None:
        conductor = self._conductor
        self._listen()
        conductor.update(now(), self._streams.emg(), self._streams.arm())
        self._streams.want(conductor.wants_robot)
        if conductor.is_recording:
            self._gate.send_pose(conductor.pose_goal)
            if not conductor.wants_robot:
                self._gate.end_calibration()
        conductor.message = self._fitting.poll() or conductor.message
        self._publish()
        self.next_tick = now() + (RECORDING_PERIOD if conductor.is_recording else IDLE_PERIOD)

    def reconfigure(self, config: Config) -> None:
        self._listen()
        self._refuse_if_busy()
        old, new = self._conductor.sitting, self._sitting_for(config)
        if (new.folder, new.wearer) == (old.folder, old.wearer):
            old.settings = new.settings
            return
        # The profile in use was made for another body, or holds another range of motion.
        if self._gate.profile:
            self._gate.swap_profile(None)
        self._seat(new)
        self._publish()

    def diagnose(self) -> list[DiagnosticStatus]:
        status = describe(self._conductor, self._fitting, now())
        level = messages.WARN if status.activity == "paused" else messages.OK
        values = {"activity": status.activity, "progress": status.progress}
        return [messages.diagnostic("myoexo/calibration", level, status.message or status.activity, values)]

    def close(self) -> None:
        self._fitting.cancel()

    def _sitting_for(self, config: Config) -> Sitting:
        store = config.protocol.store or default_store(simulated=config.graph.simulated)
        return Sitting(config.protocol.changed(store=str(store)), self._ranges, now())

    def _seat(self, sitting: Sitting) -> None:
        self._conductor = Conductor(sitting)
        self._fitting = Fitting(sitting, self._gate.swap_profile)

    def _listen(self) -> None:
        self._gate.listen()
        self._conductor.robot_state = self._gate.status.state
        self._conductor.sitting.note_profile(self._gate.profile, self._gate.range_of_motion)

    def _offer(self, name: str, action: Callable[[], str | None]) -> None:
        def act() -> str | None:
            self._listen()
            answer = action()
            self._publish()
            self.next_tick = now()
            return answer

        self.serve(f"myoexo/calibration/{name}", act)

    def _record(self, command: str) -> None:
        if self._fitting.process:
            self._refuse_if_busy()
        self._gate.require_contact()
        was_running = self._conductor.wants_robot
        getattr(self._conductor, command)(now())
        if not was_running:
            self._gate.begin_calibration(self._conductor.interrupt)

    def _when_free(self, action: Callable[[Fitting], str]) -> str:
        self._refuse_if_busy()
        answer = action(self._fitting)
        self._conductor.message, self._conductor.is_paused = answer, False
        return answer

    def _cancel(self) -> None:
        self._fitting.cancel()
        self._conductor.interrupt("cancelled; the recordings are kept", as_pause=False)

    def _refuse_if_busy(self) -> None:
        if self._fitting.process:
            raise MyoexoError("a fit is running; wait for it or cancel it")
        if self._conductor.is_recording:
            raise MyoexoError("a protocol is running; pause or cancel it first")

    def _publish(self) -> None:
        cue = self._conductor.cue
        if cue.task != "idle" or cue != self._cue:
            self._cue = cue
            self._cues.publish(String(data=cue.model_dump_json()))
        status = describe(self._conductor, self._fitting, now()).model_dump_json()
        if status != self._status:
            self._status = status
            self._statuses.publish(String(data=status))
