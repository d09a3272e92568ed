"""A family of faults: each run draws its own channel or joint, size, spectrum, onset and direction."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from myoexo.sim.loop import ClosedLoop


class Course(NamedTuple):
    """How one drawn fault unfolds.

    Attributes:
        step: Called before each tick with the seconds since the fault began.
        at_least: Seconds to watch even if the gate has tripped.
        joint: The index in `model.joints` whose travel counts, where the others may go on as asked.
        measure: What is judged at the end, in place of the travel.
    """

    step: Callable[[float], None] = lambda elapsed: None
    at_least: float = 0.0
    joint: int | None = None
    measure: Callable[[], float] | None = None


class Family(NamedTuple):
    """A run fails if its measure is above `bound`, or if the arm passes its range or a rated speed.

    Attributes:
        inject: Gives None if the fault cannot happen in this pose or on this robot.
        in_motion: It begins in mid-reach, and the wearer reaches on. Otherwise they try to keep still.
    """

    name: str
    inject: Callable[[ClosedLoop, np.random.Generator], Course | None]
    in_motion: bool
    bound: float
    measure: str = "° of travel"


def log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def any_driven(loop: ClosedLoop, rng: np.random.Generator) -> int:
    """The place in limb angles of the shoulder or the elbow, if it has a motor."""
    limbs = loop.model.driven_limbs
    return limbs[rng.integers(len(limbs))].place


def either_sign(rng: np.random.Generator) -> float:
    return float(rng.choice([-1.0, 1.0]))
