"""`exo_sim`: the PyBullet robot and its wearer, behind the topics of a real robot and an EMG driver."""

import math
from array import array
from typing import Any

import numpy as np
from geometry_msgs.msg import PointStamped, WrenchStamped
from std_msgs.msg import Float32MultiArray, MultiArrayDimension

from myoexo.calibration.protocol.cue import Cue
from myoexo.sim.cues import Limp
from myoexo.sim.exoskeleton import Exoskeleton
from myoexo.sim.wearer import Wearer
from myoexo.sim.worn import WornExoskeleton
from myoexo_ros import topics, wire
from myoexo_ros.clock import now
from myoexo_ros.config import Config
from myoexo_ros.messages import OK, WARN, diagnostic, set_stamp
from myoexo_ros.node import GraphNode
from myoexo_ros.pace import Pace
from myoexo_ros.robot import robot_of
from myoexo_ros.status import Status

LONGEST_STEP = 0.0025  # s of physics
LONGEST_BACKLOG = 1.0  # s; more lost time than this is not made up
CUE_LIFE = 1.0  # s
UNANSWERED = 0.02  # s without a command, after which the controller counts as stalled


class ExoSimNode(GraphNode):
    sections = ("sim",)
    priority = 41

    def __init__(self, name: str, config: Config) -> None:
        super().__init__(name, config)
        sim, robot = self.config.sim, robot_of(self.config)
        self._period = 1 / self.config.graph.rate
        time_step = self._period / math.ceil(self._period / LONGEST_STEP - 1e-9)
        self._plant = Exoskeleton(robot, time_step, watchdog=sim.watchdog)
        self._worn = WornExoskeleton(self._plant, Wearer(sim.wearer))
        # With any other source somebody else's EMG drives the arm, and the wearer is a passenger.
        self._gives_emg = self.config.emg.source == "topic"
        self._worn.wearer.cue = Limp()
        self._active = False
        self._cue: Cue | None = None
        self._cue_time = 0.0
        self._target: tuple[float, float] | None = None
        self._pace = Pace(self.config.graph.rate)
        self._joint_states = self.publisher(topics.JOINT_STATES)
        self._wrenches, self._wrench = self.publisher(topics.WRENCH), WrenchStamped()
        self._wrench.header.frame_id = robot.description.sensor_frame
        self._blocks, self._block = self.publisher(topics.DRIVER_EMG), Float32MultiArray()
        self._block.layout.dim = [MultiArrayDimension(label=label) for label in ("samples", "channels")]
        self._targets = self.publisher(topics.SIM_TARGET)
        self._take_command = self.poll(topics.commands(robot.description.command), raw=True)
        self.subscribe(topics.STATUS, self._on_status)
        self.subscribe(topics.CALIBRATION_CUE, self._on_cue)
        self._commanded = -math.inf
        self._due = self.next_tick = now()

    def tick(self) -> None:
        time = now()
        if not self._may_step(time):
            self.next_tick = time + self._period
            return
        self._pace.tick(time)
        self._due = max(self._due, time - LONGEST_BACKLOG) + self._period
        # Lost time is made up in ticks, not in one leap, so that the controller answers each step.
        self.next_tick = max(self._due, time + 0.6 * self._period)
        if self._gives_emg:
            self._worn.follow(self._cue if time - self._cue_time < CUE_LIFE else None, active=self._active)
        emg = self._worn.step(self._period)
        self._publish_robot(time)
        if self._worn.target != self._target:
            self._publish_target(time)
        if self._gives_emg and len(emg):
            samples, channels = self._block.layout.dim
            samples.size, channels.size = emg.shape
            samples.stride, channels.stride = emg.size, emg.shape[1]
            self._block.data = array("f", emg.astype(np.float32).tobytes())
            self._blocks.publish(self._block)

    def _may_step(self, time: float) -> bool:
        """Pass on the newest command. Without one, simulated time may wait for a stalled controller."""
        if (command := self._take_command()) is not None:
            self._plant.command(wire.float64_array(command))
            self._commanded = time
        return not UNANSWERED < time - self._commanded < self.config.sim.patience

    def diagnose(self) -> list[Any]:
        braked = self._plant.braked
        values = self._pace.report(now()) | {"braked": braked, "behind": max(0.0, now() - self._due)}
        return [diagnostic("myoexo/sim", WARN if braked else OK, "braked" if braked else "driven", values)]

    def close(self) -> None:
        self._plant.close()

    def _on_status(self, message: Any) -> None:
        status = Status.model_validate_json(message.data)
        self._active = status.state == "active"
        self._worn.targets.limb_range = status.limb_range

    def _on_cue(self, message: Any) -> None:
        self._cue, self._cue_time = Cue.model_validate_json(message.data), now()

    def _publish_robot(self, time: float) -> None:
        plant = self._plant
        fields = {"position": plant.positions, "velocity": plant.velocities, "effort": plant.efforts}
        self._joint_states.publish(wire.pack_joint_state(time, plant.model.joints, **fields))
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
