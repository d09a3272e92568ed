"""One fault, tried on a copy of a running loop, and judged by the plant's true motion."""

import copy
import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from myoexo.safety.limits import ControllerSettings, inset
from myoexo.sim.faults.family import Family
from myoexo.sim.loop import ClosedLoop

PATIENCE = 3.0  # s that a fault is watched for while the gate does not trip
AFTER_HOLD, AFTER_BRAKE = 0.9, 0.2  # s watched after the gate has tripped, and after the brakes have closed


class Outcome(NamedTuple):
    """Times and distances count from the injection, not from the detection.

    Attributes:
        value: The family's measure.
        detection: Seconds until the gate tripped or the brakes closed; infinite if neither happened.
        peak_force: Between wearer and robot, as a force at the hand, N.
        limit_passed: The range of motion, or a joint's rated speed.
        pose: Shoulder and elbow at the injection, rad.
    """

    value: float
    failed: bool
    detection: float
    braked: bool
    peak_force: float
    limit_passed: bool
    pose: tuple[float, float]
    cause: str


@contextmanager
def branch(loop: ClosedLoop) -> Iterator[ClosedLoop]:
    """A copy of the loop. It borrows the plant, which is put back afterwards."""
    saved = loop.plant.snapshot()
    try:
        yield copy.deepcopy(loop, {id(loop.plant): loop.plant})
    finally:
        loop.plant.restore(saved)


def try_fault(
    running: ClosedLoop,
    family: Family,
    rng: np.random.Generator,
    aim: ArrayLike | None = None,
    settings: ControllerSettings | None = None,
) -> Outcome | None:
    """None if the fault cannot happen here.

    Args:
        aim: The pose that the wearer tries to keep. Getting back to it does not count as travel.
        settings: In place of the gate's, for a baseline.
    """
    with branch(running) as loop:
        controller, plant, model = loop.controller, loop.plant, loop.model
        controller.configure(settings or controller.settings)
        loop.directs_wearer = False  # the wearer does not know of the fault
        start, pose = loop.time, plant.limb_state()[:2]
        positions, speeds, forces = [plant.positions], [], []
        if (course := family.inject(loop, rng)) is None:
            return None
        detection, end = math.inf, course.at_least or PATIENCE
        while (elapsed := loop.time - start) < max(end, course.at_least):
            course.step(elapsed)
            loop.tick()
            if detection == math.inf and (controller.fault or plant.braked):
                detection = loop.time - start
                end = course.at_least or detection + AFTER_HOLD
            if plant.braked:
                end = min(end, elapsed + AFTER_BRAKE)
            positions.append(plant.positions)
            speeds.append(plant.velocities)
            forces.append(math.hypot(*loop.worn.handle_force))

        intended = np.array([positions[0], positions[0] if aim is None else model.configuration(aim)])
        travel = np.abs(positions - np.clip(positions, intended.min(axis=0), intended.max(axis=0))).max(
            axis=0
        )
        watched = model.driven_indices if course.joint is None else [course.joint]
        value = course.measure() if course.measure else math.degrees(travel[watched].max())
        margin = controller.settings.range_margin
        low, high = np.transpose([inset(bounds, -margin) for bounds in controller.motion_range])
        extremes = [model.limb_angles(q) for q in (np.min(positions, axis=0), np.max(positions, axis=0))]
        too_fast = np.abs(speeds).max(axis=0)[model.driven_indices] > model.max_speed
        limit_passed = bool(((extremes <= low) | (extremes >= high)).any() or too_fast.any())
        cause = controller.brake or controller.fault
        return Outcome(
            value=value,
            failed=limit_passed or not value <= family.bound,
            detection=detection,
            braked=plant.braked,
            peak_force=max(forces),
            limit_passed=limit_passed,
            pose=pose,
            cause=cause.cause if cause else "",
        )
