"""One fault, tried on a copy of a running loop, and judged by the plant's true motion."""

import copy
import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from myoexo.errors import MyoexoError
from myoexo.safety.limits import inset
from myoexo.sim.faults.catalogue import Injection
from myoexo.sim.loop import TICK, ClosedLoop

PATIENCE = 1.0  # s for the fault to be caught
SETTLING = 0.4  # s watched after that
MOVING = 0.2  # rad/s


class Outcome(NamedTuple):
    """Times and distances count from the injection, not from the detection.

    Attributes:
        detection: Seconds; infinite if the fault went unnoticed.
        as_expected: The gate named the right kind of fault, and kept it latched.
        travel: The furthest that either joint got from where it was, rad.
        peak_force: Between wearer and robot, as a force at the hand, N.
        limit_passed: The range of motion, or a joint's rated speed or torque.
        speed_before, speed_after: The faster joint's, at the injection and at the end, rad/s.
    """

    detection: float
    as_expected: bool
    travel: float
    peak_force: float
    limit_passed: bool
    speed_before: float
    speed_after: float


@contextmanager
def branch(loop: ClosedLoop) -> Iterator[ClosedLoop]:
    """A copy of the loop. It borrows the plant, which is put back afterwards."""
    saved = loop.plant.snapshot()
    try:
        yield copy.deepcopy(loop, {id(loop.plant): loop.plant})
    finally:
        loop.plant.restore(saved)


def limb_speed(loop: ClosedLoop) -> float:
    return max(map(abs, loop.plant.limb_state()[2:]))


def run_to_random_movement(loop: ClosedLoop, rng: np.random.Generator) -> None:
    """Run on to a moment drawn evenly from those in which the arm is moving."""
    for _ in range(round(60 / TICK)):
        loop.tick()
        if fault := loop.controller.fault:
            raise MyoexoError(f"the gate tripped before any fault was injected: {fault.cause}")
        if limb_speed(loop) > MOVING and rng.random() < 0.05:
            return
    raise MyoexoError("the simulated wearer does not move, so no fault can be tried in motion")


def try_fault(running: ClosedLoop, injection: Injection, rng: np.random.Generator) -> Outcome:
    with branch(running) as loop:
        controller, plant, model = loop.controller, loop.plant, loop.model
        margin = controller.settings.range_margin
        low, high = np.transpose([inset(bounds, -margin) for bounds in controller.limb_range])
        # The wearer does not know of the fault, and goes on reaching.
        loop.directs_wearer = False
        start, speed_before = loop.time, limb_speed(loop)
        angles, forces, loads = [plant.limb_state()[:2]], [], []
        course = injection.inject(loop, rng)
        detection = 0.0 if controller.fault else math.inf
        while (elapsed := loop.time - start) < min(detection, PATIENCE) + SETTLING:
            if course:
                course(elapsed)
            loop.tick()
            if controller.fault if injection.kind else plant.braked:
                detection = min(detection, loop.time - start)
            angles.append(plant.limb_state()[:2])
            forces.append(math.hypot(*loop.worn.handle_force))
            loads.append((plant.velocities, plant.efforts))
        peak_speeds, peak_torques = np.abs(loads).max(axis=0)[:, model.driven_indices]
        named = controller.fault is not None and controller.fault.kind in (injection.kind, injection.or_kind)
        return Outcome(
            detection=detection,
            as_expected=named if injection.kind else plant.braked,
            travel=float(np.abs(np.subtract(angles, angles[0])).max()),
            peak_force=max(forces),
            # The drives clip at the torque limit, so reaching it counts as passing it.
            limit_passed=bool(
                ((angles < low) | (angles > high)).any()
                or (peak_speeds > model.max_speed).any()
                or (peak_torques >= model.max_torque).any()
            ),
            speed_before=speed_before,
            speed_after=limb_speed(loop),
        )
