"""Tasks in the in-process loop, each scored in the same terms. docs/evidence/assistance.md has results.

Each run starts in a pose of the whole workspace, whatever the profile's region, and a safety stop ends it.
The measures come from the simulation's true state and not from a sensor.
"""

from collections.abc import Callable

from myoexo.sim.tasks.keeping_still import keep_still
from myoexo.sim.tasks.pressing import press
from myoexo.sim.tasks.reaches import carry, reach, reach_quickly
from myoexo.sim.tasks.score import TaskScore
from myoexo.sim.tasks.setup import REALISTIC, Setup
from myoexo.sim.tasks.tracking import track

# Each takes a setup and a number of targets.
TASKS: dict[str, Callable[[Setup, int], TaskScore]] = {
    "reaching": reach,
    "quick reaching": reach_quickly,
    "tracking": track,
    "carrying": carry,
    "pressing": press,
    "keeping still": keep_still,
}

__all__ = ["REALISTIC", "TASKS", "Setup", "TaskScore"]
