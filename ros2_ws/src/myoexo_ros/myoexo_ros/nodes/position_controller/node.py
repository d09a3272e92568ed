"""The node: it ticks the library's controller, and announces its state."""

import re
import sys
from pathlib import Path
from typing import Any

from std_msgs.msg import String

from myoexo.control.position_controller import PositionController
from myoexo.errors import MyoexoError
from myoexo.safety.faults import Fault, FaultKind, FaultLevel
from myoexo.safety.gate import State
from myoexo.safety.limits import NO_PROFILE, AssistInput
from myoexo_ros import topics
from myoexo_ros.config import Config
from myoexo_ros.interfaces.messages import ERROR, OK, WARN, diagnostic
from myoexo_ros.interfaces.robot_topics import undriven_topic
from myoexo_ros.interfaces.robot_warnings import NO_WATCHDOG
from myoexo_ros.interfaces.status import Status
from myoexo_ros.loaders import refuse_unusable_input, robot_of, usable_profile, witnessed_torque_error
from myoexo_ros.nodes.common.graph_node import GraphNode
from myoexo_ros.nodes.position_controller.handle_feed import HandleFeed
from myoexo_ros.nodes.position_controller.replay_exemption import ReplayExemption
from myoexo_ros.nodes.position_controller.requests import GateRequests
from myoexo_ros.nodes.position_controller.robot_inputs import RobotInputs
from myoexo_ros.nodes.position_controller.robot_outputs import RobotOutputs
from myoexo_ros.nodes.position_controller.split_inputs import SplitInputs
from myoexo_ros.realtime.clock import wall_time
from myoexo_ros.realtime.tick_statistics import TickStatistics

PATIENCE = 1.5  # periods to wait for the next reference, before a tick without one
BRAKING_TIME = 0.3  # s that the node stays on for, when told to end during a movement
LONGEST_BRAKING = 1.5  # s on the wall clock, since a simulated one may have ended already
CLOCK_WATCH_PERIOD = 0.02  # s on the wall clock
_DIAGNOSED_AT_ONCE = ("state", "cause", "fault_level", "ready", "input")
_AGE = re.compile(r": \d+ ms old")


class PositionControllerNode(GraphNode):
    priority = 45

    def __init__(self, name: str, config: Config) -> None:
        super().__init__(name, config)
        robot = robot_of(self.config)
        is_measured = undriven_topic(self.config, robot.description) is not None
        controller = PositionController(robot, self.config.controller, measures_undriven=is_measured)
        self._controller = controller
        self._period = 1 / self.config.graph.rate
        self._tick_statistics = TickStatistics(self.config.graph.rate)
        self._outputs = RobotOutputs(self, controller.model.description)
        self._robot = RobotInputs(self, controller, self._outputs)
        self._handle = handle = HandleFeed(self, controller, self._robot)
        self._replay = ReplayExemption(self, controller)
        self._inputs: Any  # FusedInputs has the same methods, and is slow to import
        if self.config.graph.fused:
            from myoexo_ros.nodes.position_controller.fused_inputs import FusedInputs

            self._inputs = FusedInputs(self, controller, self._on_reference, handle, self._robot.angles)
        else:
            self._inputs = SplitInputs(self, controller, self._on_reference, handle, self._use_input)
        self._states, self._statuses = self.publisher(topics.STATE), self.publisher(topics.STATUS)
        self._profiles = self.publisher(topics.PROFILE)
        self._status = Status(state="")
        self._announced: tuple[object, ...] = ()
        self._profile_path = ""
        self._ending: Fault | None = None  # it closes the brakes, whatever level the controller has
        self._requests = GateRequests(self, controller, self._robot, self._lower_refusal, self._announce)
        refuse_unusable_input(self.config, controller.model)
        self._load_profile(self.config)
        self._use_input(self.config.admittance.input)
        if self.uses_sim_time:
            print(
                "warning: the gate follows a simulated clock, so no real robot may be connected",
                file=sys.stderr,
            )
            self.every(CLOCK_WATCH_PERIOD, self._watch_clock)
        self.next_tick = self.now()

    def offered_sections(self) -> tuple[str, ...]:
        fused = ("estimator", "adaptation", "admittance") if self.config.graph.fused else ()
        return ("profile", "graph", "controller", "robot", *fused)

    def change(self, config: Config, names: list[str]) -> None:
        if "admittance.input" in names:
            refuse_unusable_input(config, self._controller.model)
        if config.controller.range_of_motion != self.config.controller.range_of_motion:
            self._refuse_while_moving("the range of motion")
        if "profile" in names:  # the same path too: its file may be new
            self._refuse_while_moving("the profile")
            self._load_profile(config)
        self._controller.configure(config.controller)
        self._inputs.configure(config)
        self.config = config
        if "admittance.input" in names:
            self._use_input(config.admittance.input)
        self._announce()

    def tick(self) -> None:
        self._inputs.refresh()
        self.next_tick = self._command() + self._period

    def diagnose(self) -> list[Any]:
        controller, time = self._controller, self.now()
        status, cause = self._status, self._status.cause
        is_doubtful = controller.state is State.STARTING or NO_WATCHDOG in status.warnings
        level = ERROR if cause else WARN if is_doubtful else OK
        values = {
            "state": controller.state,
            "input": controller.input,
            "cause": cause,
            "advice": status.advice,
            "fault_level": status.fault_level,
            "brake_cause": status.brake_cause,
            "restrained": controller.restrained,
            "emg_gaps": controller.emg_gaps,
            "warnings": " ".join(status.warnings),
            "enable_refusal": self._enable_refusal(),
            "lower_refusal": self._lower_refusal(),
            **{f"{name.lower().replace(' ', '_')}_age": age for name, age in controller.ages(time).items()},
            **self._tick_statistics.report(time),
        }
        return [
            diagnostic("myoexo/gate", level, cause or str(controller.state), values),
            *self._inputs.diagnose(),
        ]

    def close(self) -> None:
        """Come to rest first: a robot without a watchdog keeps the last command, which must only hold."""
        try:
            self._come_to_rest()
        finally:
            self._outputs.close_brakes()

    def _come_to_rest(self) -> None:
        was_moving = self._controller.may_move
        self._ending = Fault(FaultKind.EXTERNAL, "the position controller was shut down")
        self._controller.trip(self._ending.cause)
        self._announce()
        end, latest = self.now() + BRAKING_TIME, wall_time() + LONGEST_BRAKING
        while was_moving and self.now() < end and wall_time() < latest:
            self.spin_once()

    def _on_reference(self) -> None:
        self.next_tick = self._command() + PATIENCE * self._period
        self._inputs.refresh()  # afterwards: a fresh reference vouches for the stages before it

    def _command(self) -> float:
        if self._outputs.intruder:
            self._controller.trip(self._outputs.intruder)
        self._robot.read()
        self._replay.read()
        time = self.now()
        command = self._controller.step(time)
        self._outputs.send(time, command, self._controller.watchdog_count)
        self._tick_statistics.tick(time)
        self._announce()
        return time

    def _refuse_while_moving(self, what: str) -> None:
        if self._controller.may_move:
            raise MyoexoError(f"the arm is {self._controller.state}; disable it to change {what}")

    def _use_input(self, source: AssistInput) -> None:
        self._controller.set_input(source)
        self._handle.drive(None if source == "emg" else self._inputs.on_handle)
        self._announce()

    def _load_profile(self, config: Config) -> None:
        """A profile that cannot be used raises before anything has changed."""
        profile = usable_profile(config, self._controller.model)
        text = profile.model_dump_json() if profile else ""
        if profile:
            errors = witnessed_torque_error(config, profile)
            self._controller.set_profile("", profile.range_of_motion, errors, profile.region)
        else:
            self._controller.set_profile(NO_PROFILE)
        self._replay.note_profile(profile)
        self._profile_path = str(Path(config.profile).absolute()) if profile else ""
        self._inputs.load(text)
        self._profiles.publish(String(data=text))

    def _watch_clock(self) -> None:
        """No tick comes while a simulated clock stands, and a robot that runs on must still be noticed."""
        self._robot.read()
        self._announce()

    def _enable_refusal(self) -> str:
        return self._robot.clock_problem or self._controller.enable_refusal(self.now())

    def _lower_refusal(self) -> str:
        if self._ending:
            return self._ending.cause
        return (
            self._robot.clock_problem or self._outputs.problem or self._controller.lower_refusal(self.now())
        )

    def _advice(self, fault: Fault) -> str:
        graph, hint = self.config.graph, ""
        if fault.kind is FaultKind.STALE and graph.use_sim_time:
            hint = f" Every node needs use_sim_time, and {graph.clock_topic} must come at graph.rate or more."
        elif fault.kind is FaultKind.STALE and self.count_publishers(graph.clock_topic):
            hint = f" Something publishes {graph.clock_topic}: if no robot is real, set use_sim_time."
        return fault.advice + hint

    def _announce(self) -> None:
        controller = self._controller
        state, fault, brake = controller.state, controller.fault, controller.brake or self._ending
        # Without the age, which would be news at every tick.
        not_ready = _AGE.sub("", self._enable_refusal()) or self._outputs.problem
        can_lower, warnings = not self._lower_refusal(), self._outputs.warnings
        news = (
            state,
            fault,
            brake,
            not_ready,
            can_lower,
            warnings,
            controller.input,
            controller.settings.payload,
            self._profile_path,
            controller.limb_range,
            controller.motion_range,
            controller.region,
            controller.guard,
            controller.emg_gaps,
        )
        if news == self._announced:
            return
        status = Status(
            state=state,
            cause=fault.cause if fault else "",
            advice=self._advice(controller.brake or fault) if fault else "",
            fault_level=FaultLevel.BRAKE if brake else controller.fault_level or "",
            brake_cause=brake.cause if brake else "",
            can_lower=can_lower,
            warnings=warnings,
            input=controller.input,
            payload=controller.settings.payload,
            profile=self._profile_path,
            limb_range=controller.limb_range,
            motion_range=controller.motion_range,
            region=dict(controller.region),
            guard=controller.guard,
            undriven=controller.model.description.undriven,
            emg_gaps=controller.emg_gaps,
            ready=not not_ready,
            not_ready=not_ready,
            use_sim_time=self.config.graph.use_sim_time,
        )
        self._inputs.follow(status)
        self._statuses.publish(String(data=status.model_dump_json()))
        if state != self._status.state:
            self._states.publish(String(data=str(state)))
        before, self._status, self._announced = self._status, status, news
        if any(getattr(status, name) != getattr(before, name) for name in _DIAGNOSED_AT_ONCE):
            self.publish_diagnostics()
