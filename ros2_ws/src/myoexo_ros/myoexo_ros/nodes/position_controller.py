"""`position_controller`: the last process before the motors. It holds the safety gate and the state."""

from pathlib import Path
from typing import Any

from std_msgs.msg import String

from myoexo.control.position_controller import PositionController
from myoexo.errors import MyoexoError
from myoexo.safety.gate import State
from myoexo.safety.limits import NO_PROFILE
from myoexo_ros import topics
from myoexo_ros.clock import now
from myoexo_ros.config import Config
from myoexo_ros.messages import ERROR, OK, WARN, diagnostic
from myoexo_ros.node import GraphNode
from myoexo_ros.nodes.gate_inputs import SplitInputs
from myoexo_ros.nodes.gate_requests import GateRequests
from myoexo_ros.nodes.robot_link import RobotLink
from myoexo_ros.pace import Pace
from myoexo_ros.robot import robot_of
from myoexo_ros.status import Status
from myoexo_ros.usable_profile import usable_profile

PATIENCE = 1.5  # periods to wait for the next reference, before a tick without one
BRAKING_TIME = 0.3  # s that the node stays on for, when told to end during a movement
_MOVING = (State.ACTIVE, State.CALIBRATING)


class PositionControllerNode(GraphNode):
    priority = 45

    def __init__(self, name: str, config: Config) -> None:
        super().__init__(name, config)
        self._controller = controller = PositionController(robot_of(self.config), self.config.controller)
        self._period = 1 / self.config.graph.rate
        self._pace = Pace(self.config.graph.rate)
        self._robot = RobotLink(self, controller)
        self._inputs: Any  # FusedInputs has the same methods, and is slow to import
        if self.config.graph.fused:
            from myoexo_ros.nodes.fused_inputs import FusedInputs

            self._inputs = FusedInputs(self, controller, self._on_reference, self._robot.angles)
        else:
            self._inputs = SplitInputs(self, controller, self._on_reference)
        self._states, self._statuses = self.publisher(topics.STATE), self.publisher(topics.STATUS)
        self._profiles = self.publisher(topics.PROFILE)
        self._announced: tuple[object, ...] = (None,)
        self._profile_path = ""
        self._requests = GateRequests(self, controller, self._announce)
        self._load_profile(self.config)
        self.next_tick = now()

    def offered_sections(self) -> tuple[str, ...]:
        fused = ("estimator", "admittance") if self.config.graph.fused else ()
        return ("profile", "graph", "controller", "robot", *fused)

    def change(self, config: Config, names: list[str]) -> None:
        if "profile" in names:  # the same path too: its file may be new
            if self._controller.state in _MOVING:
                raise MyoexoError(f"the arm is {self._controller.state}; disable it to change the profile")
            self._load_profile(config)
        self._controller.configure(config.controller)
        self._inputs.configure(config)
        self.config = config
        self._announce()

    def tick(self) -> None:
        self._inputs.refresh(now())
        self.next_tick = self._command() + self._period

    def diagnose(self) -> list[Any]:
        controller, time = self._controller, now()
        cause, advice = (controller.fault.cause, controller.fault.advice) if controller.fault else ("", "")
        level = ERROR if cause else WARN if controller.state is State.STARTING else OK
        values = {
            "state": controller.state,
            "cause": cause,
            "advice": advice,
            "enable_refusal": controller.enable_refusal(time),
            **{f"{name.lower().replace(' ', '_')}_age": age for name, age in controller.ages(time).items()},
            **self._pace.report(time),
        }
        return [
            diagnostic("myoexo/gate", level, cause or str(controller.state), values),
            *self._inputs.diagnose(),
        ]

    def close(self) -> None:
        """ros2_control keeps the last command for ever, so that must be one which only holds."""
        was_moving = self._controller.state in _MOVING
        self._controller.trip("the position controller was shut down")
        self._announce()
        end = now() + BRAKING_TIME
        while was_moving and now() < end:
            self.spin_once()

    def _on_reference(self) -> None:
        self.next_tick = self._command() + PATIENCE * self._period
        self._inputs.refresh(now())  # afterwards: a fresh reference vouches for the stages before it

    def _command(self) -> float:
        time = now()
        self._robot.read(time)
        if (command := self._controller.step(time)) is not None:
            self._robot.send(command)
        self._pace.tick(time)
        self._announce()
        return time

    def _load_profile(self, config: Config) -> None:
        """A profile that cannot be used raises before anything has changed."""
        profile = usable_profile(config, self._controller.model)
        text = profile.model_dump_json() if profile else ""
        if profile:
            self._controller.set_profile("", profile.range_of_motion)
        else:
            self._controller.set_profile(NO_PROFILE)
        self._profile_path = str(Path(config.profile).absolute()) if profile else ""
        self._inputs.load(text)
        self._profiles.publish(String(data=text))

    def _announce(self) -> None:
        controller = self._controller
        state, fault = controller.state, controller.fault
        news = (state, fault, self._profile_path, controller.limb_range)
        if news == self._announced:
            return
        status = Status(
            state=state,
            cause=fault.cause if fault else "",
            advice=fault.advice if fault else "",
            profile=self._profile_path,
            limb_range=controller.limb_range,
        )
        self._inputs.follow(status)
        self._statuses.publish(String(data=status.model_dump_json()))
        if state != self._announced[0]:
            self._states.publish(String(data=str(state)))
        self._announced = news
        self.publish_diagnostics()
