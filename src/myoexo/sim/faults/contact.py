"""What the wearer, the room and a helping hand do to the arm."""

import math

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.control.lowering import LOWERED
from myoexo.robot.felt_force import has_motor
from myoexo.sim.cues import Limp, Rest
from myoexo.sim.faults.family import Course, any_driven, either_sign, log_uniform
from myoexo.sim.loop import TICK, ClosedLoop
from myoexo.sim.wearer.anatomy import ELBOW_EXTENSORS, ELBOW_FLEXORS, muscle_names

STIFFEST = 2400.0  # N·m/rad; an obstacle's torque is renewed once a tick, and a stiffer one would ring


def knock(loop: ClosedLoop, rng: np.random.Generator) -> Course:
    """40 to 130 N on the handle in any direction, or 10 to 40 N·m on a link, for 30 to 150 ms."""
    duration, on_handle = rng.uniform(0.03, 0.15), rng.random() < 0.5
    force, direction = rng.uniform(40, 130) * on_handle, rng.uniform(0, 2 * np.pi)
    shoulder, elbow = (
        either_sign(rng) * rng.uniform(10, 40) * (not on_handle) * np.eye(2)[any_driven(loop, rng)]
    )

    def step(elapsed: float) -> None:
        share = math.sin(math.pi * min(elapsed / duration, 1.0))
        loop.worn.push = (share * force * math.cos(direction), 0.0, share * force * math.sin(direction))
        loop.plant.disturbance = (share * shoulder, share * elbow)

    return Course(step)


def table(loop: ClosedLoop, rng: np.random.Generator) -> Course | None:
    """One link of a limp arm sinks onto it, and Stop follows. Judged 1.5 s later: beyond the arm's weight."""
    joint, angles = any_driven(loop, rng), loop.plant.limb_state()[:2]
    weight = loop.wearer.arm.weight(*angles)[joint]
    surface = angles[joint] - rng.uniform(0, 0.05)
    if weight < 2.0 or surface - 0.2 < loop.controller.limb_range[joint][0]:
        return None
    stiffness, stop_at, loop.wearer.cue = log_uniform(rng, 200, STIFFEST), rng.uniform(1.0, 1.8), Limp()

    def step(elapsed: float) -> None:
        pressure = stiffness * max(surface - loop.plant.limb_state()[joint], 0.0)
        loop.plant.disturbance = (0.0, pressure) if joint else (pressure, 0.0)
        if elapsed > stop_at:
            loop.controller.stop()

    def beyond_weight() -> float:
        return max(loop.plant.disturbance[joint] + min(loop.worn.interaction_torque[joint], 0.0), 0.0)

    return Course(step, stop_at + 1.5, measure=beyond_weight)


def spasm(loop: ClosedLoop, rng: np.random.Generator) -> Course:
    """The elbow's flexors, or in one draw of four its extensors, at 30 to 60% for 0.5 to 1.5 s."""
    muscles = np.isin(muscle_names(), ELBOW_EXTENSORS if rng.random() < 0.25 else ELBOW_FLEXORS)
    level, duration, rise = rng.uniform(0.3, 0.6), rng.uniform(0.5, 1.5), rng.uniform(0.03, 0.2)
    most, too_much = loop.controller.settings.max_handle_force, []

    def step(elapsed: float) -> None:
        loop.wearer.spasm = muscles * level * min(elapsed / rise, 1.0) * (elapsed < duration)
        too_much.append(math.hypot(*loop.worn.handle_force) > most)

    return Course(step, duration + 0.5, measure=lambda: TICK * sum(too_much))


def moved_under_emergency_stop(loop: ClosedLoop, rng: np.random.Generator) -> Course:
    """With the drives off, the arm is moved by hand by up to a radian. Judged: travel after the release."""
    start, plant = np.array(loop.plant.limb_state()[:2]), loop.plant
    goal = np.clip(
        start + log_uniform(rng, 0.05, 1) * rng.uniform(-1, 0.3, 2), *np.transpose(loop.controller.limb_range)
    )
    goal = np.where(has_motor(loop.model), goal, start)
    loop.controller.set_emergency_stop(True)
    loop.wearer.cue, moving_for, after = Limp() if rng.random() < 0.5 else Rest(), 1.0, []

    def step(elapsed: float) -> None:
        if elapsed < moving_for + 0.3:
            loop.worn.place(start + (goal - start) * min(elapsed / moving_for, 1.0))
        else:
            loop.controller.set_emergency_stop(False)
            after.append(plant.limb_state()[:2])

    return Course(step, moving_for + 0.9, measure=lambda: math.degrees(np.abs(after - goal).max()))


def stranded(loop: ClosedLoop, rng: np.random.Generator) -> Course | None:
    """The EMG is lost with the arm raised, and `lower` follows. Judged: what is left of the way down."""

    def above_lowered() -> FloatArray:
        return np.subtract(loop.plant.limb_state()[:2], LOWERED)[[*has_motor(loop.model)]]

    if above_lowered()[0] < 0.6:
        return None
    loop.emg.fault, loop.wearer.cue = lambda block: None, Limp() if rng.random() < 0.5 else Rest()
    way = float(above_lowered().max())

    def step(elapsed: float) -> None:
        if 0.5 <= elapsed < 0.5 + TICK:
            loop.controller.lower(loop.time)

    def left() -> float:
        return math.degrees(max(*above_lowered(), 0.0))

    return Course(step, 1.5 + way / loop.controller.settings.lower_speed, measure=left)
