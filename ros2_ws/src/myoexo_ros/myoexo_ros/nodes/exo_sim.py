"""`exo_sim`: the PyBullet robot and its wearer, behind the topics of a real robot and an EMG driver."""

import math
from array import array
from typing import Any

import numpy as np
import scipy.signal  # noqa: F401  (a second to load: too long to leave until the first sample)
from geometry_msgs.msg import PointStamped, WrenchStamped
from rosgraph_msgs.msg import Clock
from std_msgs.msg import Float32MultiArray, MultiArrayDimension

from myoexo.calibration.protocol.cue import Cue
from myoexo.sim.cues import Limp
from myoexo.sim.exoskeleton import Exoskeleton
from myoexo.sim.wearer import Wearer
from myoexo.sim.worn import WornExoskeleton
from myoexo_ros import topics
from myoexo_ros.config import Config
from myoexo_ros.interfaces.messages import OK, WARN, diagnostic, seconds, set_stamp
from myoexo_ros.interfaces.robot_topics import sensor_topic, torques_are_efforts, undriven_topic
from myoexo_ros.interfaces.status import Status
from myoexo_ros.loaders import robot_of
from myoexo_ros.nodes.common.graph_node import GraphNode
from myoexo_ros.realtime.clock import wall_time
from myoexo_ros.realtime.lockstep import REPEAT_PERIOD, Lockstep
from myoexo_ros.realtime.tick_statistics import TickStatistics

LONGEST_STEP = 0.0025  # s of physics
LONGEST_BACKLOG = 1.0  # s; more lost time than this is not made up
SIM_TIME_BACKLOG = 0.05  # s; as above, where no other clock has run on meanwhile
CUE_LIFE = 1.0  # s
UNANSWERED = 0.02  # s without a command, after which the controller counts as stalled


class ExoSimNode(GraphNode):
    """With `use_sim_time` it is the graph's clock, which starts at zero and waits for every other node."""

    sections = ("sim",)
    priority = 41
    ticks_on_wall_clock = True
    clock_slack = math.inf

    def __init__(self, name: str, config: Config) -> None:
        super().__init__(name, config)
        sim, robot = self.config.sim, robot_of(self.config)
        self._period = 1 / self.config.graph.rate
        time_step = self._period / math.ceil(self._period / LONGEST_STEP - 1e-9)
        self._plant = Exoskeleton(robot, time_step, watchdog=sim.watchdog)
        self._worn = WornExoskeleton(self._plant, Wearer(sim.wearer))
        self._gives_emg = self._drives_arm = self.config.emg.source == "topic"
        self._worn.wearer.cue = Limp()
        self._active = False
        self._cue: Cue | None = None
        self._cue_time = 0.0
        self._target: tuple[float, float] | None = None
        self._tick_statistics = TickStatistics(self.config.graph.rate)
        self._joint_states = self.joint_state_publisher(topics.JOINT_STATES)
        self._wrenches, self._wrench = self.publisher(topics.WRENCH), WrenchStamped()
        self._wrench.header.frame_id = robot.description.sensor_frame
        self._torques_are_efforts = torques_are_efforts(self.config, robot.description)
        has_own_topic = robot.description.torque_sensors and not self._torques_are_efforts
        torques, undriven = (
            sensor_topic(self.config, robot.description),
            undriven_topic(self.config, robot.description),
        )
        self._joint_torques = self.joint_state_publisher(torques) if has_own_topic else None
        self._undriven_angles = self.joint_state_publisher(undriven) if undriven else None
        self._blocks, self._block = self.publisher(topics.DRIVER_EMG), Float32MultiArray()
        self._block.layout.dim = [MultiArrayDimension(label=label) for label in ("samples", "channels")]
        self._targets = self.publisher(topics.SIM_TARGET)
        self._commands = self.poll(topics.commands(robot.description.command))
        self._counts = self.poll(topics.WATCHDOG)
        self.subscribe(topics.STATUS, self._on_status)
        self.subscribe(topics.CALIBRATION_CUE, self._on_cue)
        self._commanded = -math.inf
        self._ticks, self._is_waiting = 0, False
        self._lockstep_grants = Lockstep(sim.lockstep_timeout)
        if self.uses_sim_time:
            self._clocks, self._clock_message = self.publisher(topics.SIM_CLOCK), Clock()
            self.subscribe(topics.SIM_LOCKSTEP, self._on_grant)
        self._due = self.next_tick = wall_time()

    def now(self) -> float:
        return self._ticks * self._period if self.uses_sim_time else wall_time()

    def tick(self) -> None:
        wall = wall_time()
        # The count first, so that the command is no older. ros2_control drops a malformed one too.
        count = self._counts.take()
        if count is not None and len(count.data) == 1 and math.isfinite(count.data[0]):
            self._plant.feed_watchdog(count.data[0])
        if (command := self._commands.take()) is not None:
            self._plant.command(command.data)
            self._commanded = wall
        if self.uses_sim_time:
            self._tick_in_lockstep(wall)
        elif UNANSWERED < wall - self._commanded < self.config.sim.patience:
            self.next_tick = wall + self._period
        else:
            self._due = max(self._due, wall - LONGEST_BACKLOG) + self._period
            # Lost time is made up in ticks, not in one leap, so that the controller answers each step.
            self.next_tick = max(self._due, wall + 0.6 * self._period)
            self._step(wall)

    def _tick_in_lockstep(self, wall: float) -> None:
        self._is_waiting = bool(self._lockstep_grants.awaited(self.now(), wall))
        if self._is_waiting:
            self.next_tick = wall + REPEAT_PERIOD
            self._publish_clock()
            return
        period = self._period / self.config.sim.real_time_factor
        self._due = self.next_tick = max(self._due, wall - SIM_TIME_BACKLOG) + period
        self._ticks += 1
        self._step(self.now())

    def _step(self, time: float) -> None:
        self._tick_statistics.tick(time)
        if self._drives_arm:
            self._worn.follow(self._cue if time - self._cue_time < CUE_LIFE else None, active=self._active)
        emg = self._worn.step(self._period)
        if self.uses_sim_time:
            self._publish_clock()  # first, so that no stamp is in a node's future
        self._publish_robot(time)
        if self._worn.target != self._target:
            self._publish_target(time)
        if self._gives_emg and len(emg):
            samples, channels = self._block.layout.dim
            samples.size, channels.size = emg.shape
            samples.stride, channels.stride = emg.size, emg.shape[1]
            self._block.data = array("f", emg.astype(np.float32).tobytes())
            self._blocks.publish(self._block)

    def diagnose(self) -> list[Any]:
        braked, wall = self._plant.braked, wall_time()
        values = self._tick_statistics.report(wall) | {"braked": braked, "behind": max(0.0, wall - self._due)}
        values["lockstep"] = " ".join(sorted(self._lockstep_grants.members(wall)))
        return [diagnostic("myoexo/sim", WARN if braked else OK, "braked" if braked else "driven", values)]

    def close(self) -> None:
        self._plant.close()

    def _on_status(self, message: Any) -> None:
        status = Status.model_validate_json(message.data)
        self._active = status.state == "active"
        self._worn.targets.limb_range = status.limb_range
        self._drives_arm = self._gives_emg or status.input == "force"
        if not self._drives_arm:  # somebody else's EMG does, and the wearer is a passenger
            self._worn.follow()
            self._worn.wearer.cue = Limp()

    def _on_cue(self, message: Any) -> None:
        self._cue, self._cue_time = Cue.model_validate_json(message.data), self.now()

    def _on_grant(self, message: Any) -> None:
        wall = wall_time()
        self._lockstep_grants.grant(message.source, seconds(message.time_ref), wall)
        if self._is_waiting and not self._lockstep_grants.awaited(self.now(), wall):
            self.next_tick = wall

    def _publish_clock(self) -> None:
        set_stamp(self._clock_message.clock, self.now())
        self._clocks.publish(self._clock_message)

    def _publish_robot(self, time: float) -> None:
        plant, model = self._plant, self._plant.model
        efforts = plant.efforts
        if self._torques_are_efforts:
            for index, torque in zip(model.driven_indices, plant.sensor_reading().tolist(), strict=True):
                efforts[index] = torque
        names = [model.joints[index] for index in model.own_indices]
        position, velocity, effort = (
            [values[index] for index in model.own_indices]
            for values in (plant.positions, plant.velocities, efforts)
        )
        self._joint_states.publish(time, names, position=position, velocity=velocity, effort=effort)
        if self._joint_torques:
            self._joint_torques.publish(time, model.driven, effort=plant.sensor_reading().tolist())
        if self._undriven_angles and model.undriven_index is not None:
            angle = plant.positions[model.undriven_index]
            self._undriven_angles.publish(time, [model.description.undriven], position=[angle])
        if self._wrench.header.frame_id:
            force = self._wrench.wrench.force
            force.x, force.y, force.z = plant.sensor_force().tolist()
            set_stamp(self._wrench.header.stamp, time)
            self._wrenches.publish(self._wrench)

    def _publish_target(self, time: float) -> None:
        self._target = self._worn.target
        message = PointStamped()
        set_stamp(message.header.stamp, time)
        message.point.x, message.point.z = self._target or (math.nan, math.nan)
        self._targets.publish(message)
