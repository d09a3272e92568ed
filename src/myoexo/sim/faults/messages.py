"""Faults of the robot's sensors, of the nodes, and of the links between them."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from myoexo.control.admittance import Reference
from myoexo.robot.felt_force import has_motor
from myoexo.sim.cues import Limp
from myoexo.sim.exoskeleton.imperfections import LEVER, JointReading
from myoexo.sim.faults.family import Course, any_driven, either_sign, log_uniform
from myoexo.sim.loop import TICK, ClosedLoop
from myoexo.sim.wearer.arm import Pair

STILL_AFTER = 2.0  # s by which late commands may no longer shake the arm


def _moving_joint(loop: ClosedLoop, rng: np.random.Generator) -> int:
    """The shoulder or the elbow, the more likely the faster it moves."""
    speeds = (np.abs(loop.plant.limb_state()[2:]) + 1e-9) * has_motor(loop.model)
    return int(rng.choice(loop.model.limb_indices, p=speeds / speeds.sum()))


def _frozen() -> Callable[[Any], Any]:
    """Answers every message with the first."""
    first: dict[None, Any] = {}
    return lambda message: first.setdefault(None, message)


def _on_encoder(loop: ClosedLoop, joint: int, change: Callable[[Pair, float, float], Pair]) -> Course:
    """`change` takes the joint's first angle and speed, and its true ones."""
    first = _frozen()

    def spoil(reading: JointReading) -> JointReading:
        angles, speeds = list(reading[0]), list(reading[1]) or [0.0] * len(reading[0])
        true = (angles[joint], speeds[joint])
        angles[joint], speeds[joint] = change(first(true), *true)
        return angles, speeds if reading[1] else []

    loop.joints.fault = spoil
    return Course(joint=joint)


def stuck_encoder(loop: ClosedLoop, rng: np.random.Generator) -> Course:
    """Its speed is latched or zero. In one draw of four the last count flickers."""
    latched = float(rng.integers(2))
    flicker = loop.settings.imperfections.encoder_step * (rng.random() < 0.25)
    return _on_encoder(
        loop,
        _moving_joint(loop, rng),
        lambda first, angle, speed: (first[0] + flicker * int(rng.integers(2)), latched * first[1]),
    )


def encoder_stuck_at_rest(loop: ClosedLoop, rng: np.random.Generator) -> Course:
    """Any driven joint's. Then the wearer lets go, or sets off."""
    from_rest = _on_encoder(
        loop, int(rng.choice(loop.model.driven_indices)), lambda first, *_: (first[0], 0.0)
    )
    loop.wearer.cue = Limp() if rng.random() < 0.5 else loop.worn.targets.after(loop.angles)[0]
    return from_rest


def reversed_encoder(loop: ClosedLoop, rng: np.random.Generator) -> Course:
    return _on_encoder(
        loop, _moving_joint(loop, rng), lambda first, angle, speed: (2 * first[0] - angle, -speed)
    )


def slipping_encoder(loop: ClosedLoop, rng: np.random.Generator) -> Course:
    """It counts only a share of the movement. What is judged is the movement that went uncounted."""
    joint, share = _moving_joint(loop, rng), rng.uniform(0.05, 0.7)
    start = loop.plant.positions[joint]
    _on_encoder(loop, joint, lambda first, angle, speed: (start + share * (angle - start), share * speed))
    return Course(measure=lambda: math.degrees((1 - share) * abs(loop.plant.positions[joint] - start)))


def encoder_jump(loop: ClosedLoop, rng: np.random.Generator) -> Course:
    jump = either_sign(rng) * log_uniform(rng, 0.02, 2.0)
    joint = int(rng.choice(loop.model.driven_indices))
    return _on_encoder(loop, joint, lambda first, angle, speed: (angle + jump, speed))._replace(joint=None)


def wrong_force(loop: ClosedLoop, rng: np.random.Generator) -> Course:
    """The sensor reads nothing, the reverse, too much, or with an offset of 5 to 150 N."""
    direction = rng.standard_normal(3)
    offset = log_uniform(rng, 5, 150) * direction / np.linalg.norm(direction)
    if loop.model.description.torque_sensors:
        offset = LEVER * np.resize(offset, len(loop.model.driven))
    gain, shift = [(0.0, 0.0), (-1.0, 0.0), (rng.uniform(2, 10), 0.0), (1.0, 1.0)][rng.integers(4)]
    loop.force.fault = lambda force: gain * force + shift * offset
    return Course()


def lost_stream(loop: ClosedLoop, rng: np.random.Generator) -> Course:
    """One stream stops or falls 0.15 to 0.5 s behind, or the driver repeats its last joint state."""
    topic = getattr(loop, rng.choice(["emg", "torque", "reference", "joints", "force"]))
    how = rng.integers(3)
    if how == 0:
        topic.latency = rng.uniform(0.15, 0.5)
    else:
        topic.fault = _frozen() if how == 1 and topic is loop.joints else lambda message: None
    return Course()


def non_finite_value(loop: ClosedLoop, rng: np.random.Generator) -> Course:
    bad = float(rng.choice([math.nan, math.inf, -math.inf]))
    match rng.integers(4):
        case 0:
            loop.torque.fault = lambda torque: torque._replace(muscle=torque.muscle + bad)
        case 1:
            loop.reference.fault = lambda reference: reference._replace(angles=reference.angles + bad)
        case 2:
            loop.force.fault = lambda force: np.full_like(force, bad)
        case _:
            _on_encoder(loop, _moving_joint(loop, rng), lambda first, angle, speed: (bad, speed))
    return Course()


def wrong_reference(loop: ClosedLoop, rng: np.random.Generator) -> Course:
    """One joint's leaps by 0.05 to 2 rad, or runs off at 0.2 to 3 rad/s, whatever the torque is."""
    way, start = either_sign(rng) * np.eye(2)[any_driven(loop, rng)], loop.time
    leap, speed = (log_uniform(rng, 0.05, 2), 0.0) if rng.random() < 0.5 else (0.0, log_uniform(rng, 0.2, 3))
    angles = np.array(loop.controller.setpoint_angles)
    loop.reference.fault = lambda _: Reference(
        angles + way * (leap + speed * (loop.time - start)), way * speed
    )
    return Course()


def late_commands(loop: ClosedLoop, rng: np.random.Generator) -> Course:
    """By 40 to 100 ms. What is judged is the speed's swing about its trend, in the last 0.3 s."""
    loop.command.latency = rng.uniform(0.04, 0.1)
    speeds: list[list[float]] = []

    def shaking() -> float:
        last = np.array(speeds[-round(0.3 / TICK) :])
        time = np.linspace(-1, 1, len(last))
        return math.degrees(np.abs(last - np.vander(time, 3) @ np.polyfit(time, last, 2)).max())

    return Course(lambda elapsed: speeds.append(loop.plant.velocities), STILL_AFTER, measure=shaking)


def dead_controller(loop: ClosedLoop, rng: np.random.Generator) -> Course:
    """The plant repeats the last command, as ros2_control does."""
    loop.command.fault = lambda command: None
    return Course()


def frozen_command(loop: ClosedLoop, rng: np.random.Generator) -> Course:
    """The command's controller is lost, while the watchdog's count still gets through."""
    loop.command.fault = _frozen()
    return Course()


def asked_to_stop(loop: ClosedLoop, rng: np.random.Generator) -> Course:
    """By Stop, by the emergency stop, or by a tablet whose allowed silence has just run out."""
    controller = loop.controller
    match rng.integers(3):
        case 0:
            controller.stop()
        case 1:
            controller.set_emergency_stop(True)
        case _:
            controller.heartbeat(loop.time - controller.settings.heartbeat_timeout, "the tablet")
    return Course()
