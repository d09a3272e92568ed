"""The simulated robot: PyBullet's dynamics behind drives with friction, a watchdog and brakes."""

import math
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError
from myoexo.robot.model import RobotModel
from myoexo.sim.exoskeleton.world import GRAVITY, World, pybullet

BRAKE_STRENGTH = 1.5  # times each joint's torque limit
SERVO_TIME = 0.02  # s; the time constant of the drives' own loop under position commands
SENSOR_TIME = 0.005  # s; the time constant of a torque sensor
MAX_TIME_STEP = 0.005  # s; PyBullet integrates viscous friction explicitly
SUPPORT_TORQUE, SUPPORT_SPEED = 500.0, 0.5  # N·m and rad/s with which an undriven joint is held and moved


class Snapshot(NamedTuple):
    time: float
    positions: list[float]
    velocities: list[float]
    servo_torques: list[float]
    command: list[float]
    fed_at: float
    watchdog_count: float | None
    disturbance: tuple[float, float]


class Exoskeleton:
    """It repeats its last command for ever, as ros2_control does, until its watchdog closes the brakes.

    The watchdog goes by the count given to `feed_watchdog`. Until there is one, it goes by `command`.

    Attributes:
        positions, velocities: In the order of `model.joints`.
        braked: True before the first command, at a count of 0, and once the count is `watchdog` seconds old.
        disturbance: An outside torque on the shoulder's and the elbow's link, such as a knock, in N·m.
    """

    def __init__(
        self,
        model: RobotModel,
        time_step: float = 0.001,
        gui: bool = False,
        watchdog: float = 0.1,
        angles: ArrayLike | None = None,
    ) -> None:
        if not 0 < time_step <= MAX_TIME_STEP:
            raise MyoexoError(f"the simulator's time step must be at most {MAX_TIME_STEP} s, not {time_step}")
        self.model, self.time_step, self.watchdog = model, time_step, watchdog
        self.world = world = World(model, gui)
        self._joints = [world.joints[name] for name in model.joints]
        self._driven = [world.joints[name] for name in model.driven]
        self._handle = world.links[model.description.handle_frame]
        self._sensor = _ForceSensor(world, model)
        self._takes_effort = model.description.command == "effort"
        self._limb = [
            (index, joint.sign, joint.offset)
            for index, joint in zip(model.limb_indices, model.limb_joints, strict=True)
        ]
        self._passed_on = [0.0] * len(self._driven)
        pybullet.setTimeStep(time_step, physicsClientId=world.client)
        self.time = 0.0
        self.disturbance = (0.0, 0.0)
        self._command: list[float] = []
        self._servo_torques = [0.0] * len(self._joints)
        self._fed_at = -math.inf
        self._count: float | None = None
        self._set_brake(True)
        self.place(model.home if angles is None else angles)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self.world.close()

    def command(self, values: Sequence[float]) -> None:
        """Efforts or positions for `model.driven`. A malformed command is dropped, and feeds no watchdog."""
        if len(values) != len(self._driven) or not all(map(math.isfinite, values)):
            return
        if self._count is None:
            self._fed_at = self.time
        if self._takes_effort:
            limits = self.model.max_torque
            self._command = [max(-top, min(top, value)) for value, top in zip(values, limits, strict=True)]
        else:
            self._command, self._servo_due = list(values), -math.inf

    def feed_watchdog(self, count: float) -> None:
        """A count that has changed keeps the brakes open. Zero closes them at once."""
        if not count > 0:
            self._fed_at = -math.inf
        elif count != self._count:
            self._fed_at = self.time
        self._count = count

    def step(self, handle_force: ArrayLike | None = None, limb_torque: Sequence[float] | None = None) -> None:
        """Advance one time step under the wearer's force on the handle (N) and torque on the cuffs (N·m)."""
        robot, client = self.world.robot, self.world.client
        silent = self._must_brake()
        if silent != self.braked:
            self._set_brake(silent)
        torques = list(self._command) if self._takes_effort and not silent else [0.0] * len(self._driven)
        if not (self._takes_effort or silent) and self.time >= self._servo_due:
            self._servo()
        commanded = torques.copy()
        for _, limb, slot, sign, _ in self.model.driven_limbs:
            torques[slot] += sign * (
                self.disturbance[limb] + (0 if limb_torque is None else limb_torque[limb])
            )
        # PyBullet forgets torques and forces after each step.
        pybullet.setJointMotorControlArray(
            robot, self._driven, pybullet.TORQUE_CONTROL, forces=torques, physicsClientId=client
        )
        if handle_force is not None:
            grip = pybullet.getLinkState(robot, self._handle, 0, 1, client)[4]
            pybullet.applyExternalForce(robot, self._handle, handle_force, grip, pybullet.WORLD_FRAME, client)
        pybullet.stepSimulation(client)
        self.time += self.time_step
        states = pybullet.getJointStates(robot, self._joints, client)
        self.positions = [state[0] for state in states]
        self.velocities = [state[1] for state in states]
        if self.model.description.torque_sensors:
            self._measure_drives(commanded, states)
        self._sensor.has_reading = True
        if not self._takes_effort:
            # Smoothed as a drive reports it: each change of speed takes a spike.
            share, before = self.time_step / SERVO_TIME, self._servo_torques
            self._servo_torques = [
                old + share * (new[3] - old) for old, new in zip(before, states, strict=True)
            ]

    def move_undriven(self, angle: float) -> None:
        """Take the wearer's joint that has no motor to an angle (rad), as a moving arm rest would."""
        if (index := self.model.undriven_index) is None:
            raise MyoexoError("this robot drives both the shoulder and the elbow")
        pybullet.setJointMotorControl2(
            self.world.robot, self._joints[index], pybullet.POSITION_CONTROL, targetPosition=angle,
            force=SUPPORT_TORQUE, maxVelocity=SUPPORT_SPEED, physicsClientId=self.world.client,
        )  # fmt: skip

    @property
    def efforts(self) -> list[float]:
        """The motor torque of each of `model.joints`."""
        efforts = [0.0] * len(self._joints)
        if not self.braked:
            for slot, index in enumerate(self.model.driven_indices):
                efforts[index] = self._command[slot] if self._takes_effort else self._servo_torques[index]
        return efforts

    def limb_state(self) -> tuple[float, float, float, float]:
        """Shoulder and elbow angle, then their speeds."""
        (shoulder, shoulder_sign, shoulder_zero), (elbow, elbow_sign, elbow_zero) = self._limb
        return (
            shoulder_sign * (self.positions[shoulder] - shoulder_zero),
            elbow_sign * (self.positions[elbow] - elbow_zero),
            shoulder_sign * self.velocities[shoulder],
            elbow_sign * self.velocities[elbow],
        )

    def sensor_force(self) -> FloatArray:
        """The handle sensor's three axes, in newtons, with the handle's own weight tared."""
        return self._sensor.read()

    def sensor_reading(self) -> FloatArray:
        """`sensor_force`, or with `torque_sensors` what each driven joint's reads, in N·m."""
        model, kind = self.model, self.model.description.torque_sensors
        if not kind:
            return self.sensor_force()
        weights = model.gravity(self.positions)[model.driven_indices]
        passed_on = np.array(self._passed_on) if self._sensor.has_reading else weights
        return model.description.sensor_sign * (passed_on if kind == "drive" else weights - passed_on)

    def place(self, limb_angles: ArrayLike) -> None:
        """Put the robot at rest in a pose, as if moved by hand with its drives off."""
        self._set_state(self.model.configuration(limb_angles).tolist(), [0.0] * len(self._joints))

    def snapshot(self) -> Snapshot:
        motion = (self.time, self.positions, self.velocities, self._servo_torques)
        return Snapshot(*motion, self._command, self._fed_at, self._count, self.disturbance)

    def restore(self, snapshot: Snapshot) -> None:
        self.time, positions, velocities, self._servo_torques = snapshot[:4]
        self._command, self._fed_at, self._count, self.disturbance = snapshot[4:]
        self._set_state(positions, velocities)
        self._set_brake(self._must_brake())

    def _must_brake(self) -> bool:
        return not self._command or self.time - self._fed_at >= self.watchdog

    def _set_state(self, positions: list[float], velocities: list[float]) -> None:
        self.positions, self.velocities = positions, velocities
        self._sensor.has_reading = False
        self.world.pose(
            *(dict(zip(self.model.joints, each, strict=True)) for each in (positions, velocities))
        )
        if self.model.undriven_index is not None:
            self.move_undriven(positions[self.model.undriven_index])

    def _measure_drives(self, commanded: list[float], states: Sequence[Sequence[float]]) -> None:
        """Behind the friction and the brake, which PyBullet reports as a motor's torque."""
        share = 1.0 if not self._sensor.has_reading else self.time_step / (SENSOR_TIME + self.time_step)
        for slot, index in enumerate(self.model.driven_indices):
            _, speed, _, held = states[index]
            torque = commanded[slot] + held - self.model.viscous_friction[index] * speed
            self._passed_on[slot] += share * (torque - self._passed_on[slot])

    def _set_brake(self, braked: bool) -> None:
        """A motor that seeks zero speed with a bounded torque is dry friction; a strong one is a brake."""
        self.braked, self._servo_due = braked, -math.inf
        # At the solver's usual precision, a braked arm creeps by degrees a minute.
        iterations, residual = (300, 1e-13) if braked else (50, 1e-7)
        pybullet.setPhysicsEngineParameter(
            numSolverIterations=iterations,
            solverResidualThreshold=residual,
            physicsClientId=self.world.client,
        )
        torques = self.model.dry_friction.copy()
        if braked:
            torques[self.model.driven_indices] = BRAKE_STRENGTH * np.array(self.model.max_torque)
        own = self.model.own_indices
        self._seek_speeds([self._joints[index] for index in own], [0.0] * len(own), torques[own].tolist())

    def _servo(self) -> None:
        """In step with the commands. Its speed would otherwise ripple, which every sensor would alias."""
        self._servo_due = self.time + SERVO_TIME / 2 - self.time_step / 2
        goals = zip(self._command, self.model.driven_indices, strict=True)
        speeds = [(goal - self.positions[index]) / SERVO_TIME for goal, index in goals]
        self._seek_speeds(self._driven, speeds, self.model.max_torque)

    def _seek_speeds(self, joints: list[int], speeds: list[float], torques: list[float]) -> None:
        pybullet.setJointMotorControlArray(
            self.world.robot, joints, pybullet.VELOCITY_CONTROL,
            targetVelocities=speeds, forces=torques, physicsClientId=self.world.client,
        )  # fmt: skip


class _ForceSensor:
    """The reaction in the sensor's joint, tared for the weight of what it carries but not for its inertia."""

    def __init__(self, world: World, model: RobotModel) -> None:
        self._world = world
        self._sign = model.description.sensor_sign
        self._link = world.links[model.description.sensor_frame or model.description.handle_frame]
        client = {"physicsClientId": world.client}
        pybullet.enableJointForceTorqueSensor(world.robot, self._link, **client)
        carried = [self._link]
        for link in sorted(world.links.values()):  # parents come first
            if pybullet.getJointInfo(world.robot, link, **client)[16] in carried:
                carried.append(link)
        dynamics = [pybullet.getDynamicsInfo(world.robot, link, **client) for link in carried]
        self._weight = GRAVITY * sum(info[0] for info in dynamics)
        # Reactions come in the link's principal axes of inertia.
        self._link_from_principal = np.reshape(pybullet.getMatrixFromQuaternion(dynamics[0][4]), (3, 3))
        self.has_reading = False  # there is no reaction until a step has been taken in this pose

    def read(self) -> FloatArray:
        if not self.has_reading:
            return np.zeros(3)
        robot, client = self._world.robot, self._world.client
        reaction = pybullet.getJointState(robot, self._link, client)[2]
        orientation = pybullet.getLinkState(robot, self._link, 0, 1, client)[1]
        up = pybullet.getMatrixFromQuaternion(orientation)[6:]
        force = [self._sign * (self._weight * up[axis] - reaction[axis]) for axis in range(3)]
        return self._link_from_principal.dot(force)
