"""The whole system in one process, seeded and faster than real time, from the objects that the nodes wrap."""

import math
from collections import deque
from collections.abc import Callable
from typing import Generic, Literal, Self, TypeVar

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.calibration.protocol.cue import Cue
from myoexo.control.admittance import Admittance, AdmittanceSettings, Reference, arm_admittance, with_width
from myoexo.control.position_controller import PositionController
from myoexo.errors import MyoexoError
from myoexo.estimators.profile import Profile
from myoexo.live.adaptation.gain_adaptation import GainAdaptation
from myoexo.live.adaptation.settings import AdaptationSettings
from myoexo.live.estimation import Estimate, Estimation
from myoexo.live.handle_torque import HandleSensor, HandleTorque
from myoexo.live.intent import Intent
from myoexo.live.joint_drive import JointDrive
from myoexo.live.settings import EstimatorSettings
from myoexo.recordings.emg_table import EmgLayout, EmgTable
from myoexo.robot.felt_force import felt_effort
from myoexo.robot.handle import reading_length
from myoexo.robot.model import RobotModel
from myoexo.safety.gate import State
from myoexo.safety.limits import NO_PROFILE, ControllerSettings
from myoexo.settings import Settings, setting
from myoexo.sim.exoskeleton import Exoskeleton
from myoexo.sim.exoskeleton.imperfections import Imperfections, JointReading, Sensors, as_built
from myoexo.sim.recordings import robot_for
from myoexo.sim.wearer import Wearer
from myoexo.sim.worn import WornExoskeleton

TICK = 0.005  # s
PHYSICS_STEP = 0.0025  # s
START_UP = 1.0  # s for the wearer to take up the arm's weight and the filters to fill
Message = TypeVar("Message")
_ROUNDING = 1e-9  # s


class SimulatedTopic(Generic[Message]):
    """Stands between two stages. Messages arrive in order, after `latency` plus up to `jitter` seconds.

    Attributes:
        fault: If set, it gets each message as it is sent, and returns what travels on; None drops it.
    """

    def __init__(self, latency: float = 0.0, jitter: float = 0.0, seed: int = 0) -> None:
        self.latency, self.jitter = latency, jitter
        self.fault: Callable[[Message], Message | None] | None = None
        self._rng = np.random.default_rng([seed, 4])
        self._under_way: deque[tuple[float, float, Message]] = deque()

    def send(self, now: float, stamp: float, message: Message) -> None:
        sent = self.fault(message) if self.fault else message
        if sent is not None:
            delay = self.latency + (self.jitter * self._rng.random() if self.jitter else 0.0)
            self._under_way.append((now + delay, stamp, sent))

    def receive(self, now: float) -> list[tuple[float, Message]]:
        """The (stamp, message) pairs that have arrived since the last call."""
        arrived = []
        while self._under_way and self._under_way[0][0] <= now + _ROUNDING:
            arrived.append(self._under_way.popleft()[1:])
        return arrived


class LoopSettings(Settings):
    """The robot, its controllers, and how late messages are."""

    robot: str = setting("exoskeleton", "A shipped robot or a YAML file")
    command: Literal["", "effort", "position"] = setting("", "In place of the robot's own kind of command")
    undriven_angle: float | None = setting(None, "In place of a one-joint robot's own", unit="rad")
    measures_undriven: bool = setting(False, "That angle comes from a sensor, and so may change")
    imperfections: Imperfections = setting(Imperfections(), "Of the robot and its sensors")
    admittance: AdmittanceSettings = setting(AdmittanceSettings(), "The admittance at the start")
    controller: ControllerSettings = setting(ControllerSettings(), "Gains and limits at the start")
    estimator: EstimatorSettings = setting(EstimatorSettings(), "How the profile is used")
    adaptation: AdaptationSettings = setting(AdaptationSettings(), "Following the electrodes' drift")
    command_latency: float = setting(0.01, "From controller to motors", unit="s", low=0.0, high=0.2)
    emg_latency: float = setting(0.0, "The least from electrodes to estimator", unit="s", low=0.0, high=0.5)
    emg_jitter: float = setting(0.0, "The most that is added to that at random", unit="s", low=0.0, high=0.5)


class ClosedLoop:
    """Wearer → EMG → estimator → admittance → position controller → plant → wearer.

    Attributes:
        emg, joints, undriven, efforts, force, torque, reference, command: The topics between stages, where
            faults go in. The watchdog's count travels with each command, as its stamp.
        cue: The calibration protocol's. Without one the wearer reaches while the robot is active.
        directs_wearer: Clear it to set `wearer.cue` yourself.
        emg_block, angles, handle_force: The latest tick's raw EMG, limb angles and (x, y, z) sensed force.
        estimate: Of the newest EMG block; None while the estimator gives no torque.
        handle_torque: Of the newest force that has arrived; None before the first.
    """

    def __init__(self, wearer: Wearer, profile: Profile | None, settings: LoopSettings | None = None) -> None:
        self.settings = settings = settings or LoopSettings()
        self.wearer = wearer
        self.model = robot_for(wearer, settings.robot, settings.undriven_angle)
        if settings.command:
            self.model = RobotModel(self.model.description.changed(command=settings.command), self.model.urdf)
        self.controller = PositionController(
            self.model, settings.controller, measures_undriven=settings.measures_undriven
        )
        self.estimation = Estimation(settings.estimator, simulated=True)
        self.adaptation = GainAdaptation(self.estimation, self.model, settings.adaptation)
        self.admittance = Admittance({}, settings.admittance)
        self.plant = Exoskeleton(as_built(self.model, settings.imperfections), PHYSICS_STEP)
        self._sensors = Sensors(settings.imperfections, (wearer.settings.seed, 5, wearer.visit))
        self.worn = WornExoskeleton(self.plant, wearer)

        self.emg: SimulatedTopic[FloatArray] = SimulatedTopic(
            settings.emg_latency, settings.emg_jitter, wearer.settings.seed
        )
        self.joints: SimulatedTopic[JointReading] = SimulatedTopic()
        self.undriven: SimulatedTopic[float] = SimulatedTopic()
        self.efforts: SimulatedTopic[list[float]] = SimulatedTopic()
        self.force: SimulatedTopic[FloatArray] = SimulatedTopic()
        self.torque: SimulatedTopic[Estimate] = SimulatedTopic()
        self.reference: SimulatedTopic[Reference] = SimulatedTopic()
        self.command: SimulatedTopic[list[float]] = SimulatedTopic(settings.command_latency)

        self.time = 0.0
        self.cue: Cue | None = None
        self.directs_wearer = True
        self.emg_block = np.empty((0, len(wearer.channels)))
        self.angles = np.array(self.model.home)
        self.estimate: Estimate | None = None
        self._layout = EmgLayout(wearer.channels, wearer.rate)
        self._reading = np.zeros(reading_length(self.model))
        self._undriven_angle = self.model.description.undriven_angle
        self._efforts: list[float] = []
        self._positions = np.array(self.plant.positions)
        self._handle, self._intent = HandleSensor(self.model), Intent(self.model)
        self.handle_torque: HandleTorque | None = None
        self.use_profile(profile)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.plant.close()

    @property
    def handle_force(self) -> FloatArray:
        if self.model.description.misses_straight_arm:
            return self.model.force_from_sensor(self.plant.positions, self._reading)
        forward, up = self.felt_effort()[1]
        return np.array([forward, 0.0, up])

    def felt_effort(self) -> tuple[FloatArray, FloatArray]:
        """The wearer's torques and force (forward, up), by the latest reading."""
        return felt_effort(self.model, np.array(self.plant.positions), self._reading.tolist())

    def use_profile(self, profile: Profile | None) -> None:
        self.estimation.set_profile(profile)
        if profile:
            errors = JointDrive(profile, self.settings.estimator, simulated=True).torque_error
            self.controller.set_profile("", profile.range_of_motion, errors, profile.region)
        else:
            self.controller.set_profile(NO_PROFILE)
        self._intent.set_profile(profile)
        self.admittance = arm_admittance(self.controller.limb_range, self.admittance.settings)
        self._use_input()

    def _use_input(self) -> None:
        self.controller.set_input(self.admittance.settings.input)
        self.admittance.set_range(with_width(self.controller.limb_range))
        self.worn.targets.limb_range = self.controller.limb_range

    def start(self) -> None:
        """Let everything settle, then enable."""
        self.run(START_UP)
        if refusal := self.controller.enable(self.time):
            raise MyoexoError(f"the simulated robot refused to be enabled: {refusal}")

    def run(self, seconds: float) -> None:
        for _ in range(round(seconds / TICK)):
            self.tick()

    def tick(self) -> None:
        """Advance by TICK."""
        if self.admittance.settings.input != self.controller.input:
            self._use_input()
        if self.directs_wearer:
            self.worn.follow(self.cue, active=self.controller.state is State.ACTIVE)
        self.emg_block = self.worn.step(TICK)
        self.time = now = self.plant.time
        felt_before = self.handle_torque
        self._sense(now)
        self._estimate(now)
        if self.controller.input != "emg" and (felt := self.handle_torque) and felt is not felt_before:
            self._admit(now, felt.stamp, *self._intent.from_handle(now, felt, self.admittance.settings))
        for stamp, reference in self.reference.receive(now):
            angles, speeds = reference.angles.tolist(), reference.speeds.tolist()
            self.controller.receive_reference(now, stamp, angles, speeds, 0.0, self.admittance.neutral_torque)
        if (command := self.controller.step(now)) is not None:
            self.command.send(now, self.controller.watchdog_count, command)
        for count, command in self.command.receive(now):
            self.plant.command(command)
            self.plant.feed_watchdog(count)

    def _sense(self, now: float) -> None:
        plant = self.plant
        self.emg.send(now, now, self.emg_block)
        self.joints.send(now, now, self._sensors.joints(plant.positions, plant.velocities))
        self.efforts.send(now, now, plant.efforts)
        for _, efforts in self.efforts.receive(now):
            self._efforts = efforts
        measure = self._sensors.torques if self.model.description.torque_sensors else self._sensors.force
        self._reading = measure(plant.sensor_reading())
        if self.model.description.has_sensor:
            self.force.send(now, now, self._reading)
        if (undriven := self.model.undriven_index) is not None and self.settings.measures_undriven:
            self.undriven.send(now, now, plant.positions[undriven])
            for stamp, angle in self.undriven.receive(now):
                self.controller.receive_undriven_angle(now, stamp, angle)
                self._undriven_angle = angle
        for stamp, (positions, velocities) in self.joints.receive(now):
            self.controller.receive_joints(
                now, stamp, self.model.joints, positions, velocities, self._efforts
            )
            self._positions = np.array(positions)
            if undriven is not None:
                self._positions[undriven] = self._undriven_angle
            self.angles = self.model.limb_angles(self._positions)
        for stamp, force in self.force.receive(now):
            reading = force.tolist()
            self.controller.receive_force(now, stamp, reading)
            self.handle_torque = self._handle.read(stamp, self._positions, reading)

    def _estimate(self, now: float) -> None:
        for stamp, block in self.emg.receive(now):
            table = EmgTable(self._layout, block, self.worn.samples_by(stamp) - len(block), stamp)
            is_known = math.isfinite(sum(self.angles.tolist()))
            self.estimate = self.estimation.step(table, self.angles if is_known else None)
            self.controller.receive_signal(now, stamp, self.estimation.problem)
            if self.estimate:
                self.torque.send(now, stamp, self.estimate)
            assisting, payload = self.controller.state is State.ACTIVE, self.controller.settings.payload
            self.adaptation.step(self.estimate, self.handle_torque, assisting=assisting, payload=payload)
        for stamp, torque in self.torque.receive(now)[-1:]:  # a backlog gives one estimate, as in the node
            net = torque.net.tolist()
            self.controller.receive_torque(now, stamp, net)
            if self.controller.input == "emg":
                self._admit(now, stamp, torque.muscle, torque.weight)
            elif self.controller.input == "both":
                self._intent.hear(now, stamp, net)

    def _admit(self, now: float, stamp: float, muscle: FloatArray, weight: FloatArray) -> None:
        active = self.controller.state is State.ACTIVE
        reference = self.admittance.step(now, muscle, weight, self.angles, active=active, age=now - stamp)
        if reference is not None:
            self.reference.send(now, stamp, reference)
