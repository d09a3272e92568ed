"""The controllers study's admittance for each input: one grid and one criterion, on wearers of its own.

The settings with the fewest missed targets win, and among those the least mean force on the wearer.
Carrying and pressing take no part, so that the study also has tasks that nothing was tuned for.
It takes about 7 minutes of CPU.
"""

from dataclasses import replace

import numpy as np

from myoexo.cli.common.terminal import print_table
from myoexo.control.admittance import AdmittanceSettings
from myoexo.sim.tasks import TASKS, TaskScore
from myoexo.sim.wearer import WearerSettings
from myoexo.studies.controllers.trials import INPUTS, TUNED, setup_for

SEEDS = range(700, 704)
TARGETS = {"reaching": 4, "quick reaching": 4, "tracking": 4, "keeping still": 1}
FIELDS = ("damping", "inertia", "dead_band")
GRID = ((1.5, 0.05, 0.1), (2.5, 0.2, 0.1), (4.0, 0.1, 0.1), (4.0, 0.2, 0.4), (6.0, 0.2, 0.1), (6.0, 0.2, 0.4))


def scores_with(admittance: AdmittanceSettings) -> list[TaskScore]:
    setups = [replace(setup_for(WearerSettings(seed=seed), admittance), times_delay=False) for seed in SEEDS]
    return [TASKS[task](setup, targets) for setup in setups for task, targets in TARGETS.items()]


def criterion(scores: list[TaskScore]) -> tuple[int, float]:
    missed = sum(len(score.errors) - score.reached for score in scores)
    return missed, float(np.mean([score.mean_force for score in scores]))


def main() -> None:
    rows = []
    for name in INPUTS:
        grid = [AdmittanceSettings(input=name, **dict(zip(FIELDS, values, strict=True))) for values in GRID]
        tried = {admittance: scores_with(admittance) for admittance in grid}
        best = min(grid, key=lambda admittance: criterion(tried[admittance]))
        for values, (admittance, scores) in zip(GRID, tried.items(), strict=True):
            missed, force = criterion(scores)
            stops, jitter = sum(len(s.stops) for s in scores), np.nanmean([s.jitter for s in scores])
            marks = ("chosen " * (admittance == best), "in the study" * (admittance == TUNED[name]))
            rows.append(
                [name, *values, missed, f"{force:.2f}", stops, f"{1000 * jitter:.1f}", "".join(marks)]
            )
    print(f"Simulated wearers {SEEDS[0]} to {SEEDS[-1]}, {len(SEEDS) * sum(TARGETS.values())} targets a row")
    print_table(["Input", *FIELDS, "Missed", "Force (N)", "Stops", "Jitter (mm/s)", ""], rows)


if __name__ == "__main__":
    main()
