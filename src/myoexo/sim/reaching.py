"""A reaching run in the in-process loop."""

from typing import NamedTuple

import numpy as np

from myoexo.estimators.profile import Profile
from myoexo.robot.felt_force import has_motor
from myoexo.sim.loop import ClosedLoop, LoopSettings
from myoexo.sim.reaching_log import ReachingLog
from myoexo.sim.reaching_targets import SAGITTAL, TARGET_TIME
from myoexo.sim.wearer import Wearer

LOG_PERIOD = 0.02  # s


class ReachingRun(NamedTuple):
    """`activation` is the mean over time and over all the wearer's muscles, which only a simulation knows."""

    log: ReachingLog
    activation: float


def run_reaching(
    wearer: Wearer, profile: Profile, targets: int, settings: LoopSettings | None = None
) -> ReachingRun:
    with ClosedLoop(wearer, profile, settings) as loop:
        loop.start()
        return log_reaching(loop, targets)


def log_reaching(loop: ClosedLoop, targets: int) -> ReachingRun:
    """Run a started loop for so many targets, or until a fault."""
    model, estimator = loop.model, loop.estimation.estimator
    rows, activation = [], []
    for _ in range(round(targets * TARGET_TIME / LOG_PERIOD)):
        loop.run(LOG_PERIOD)
        q, (measured, force), torque = np.array(loop.plant.positions), loop.felt_effort(), loop.estimate
        activation.append(loop.wearer.muscles.activation.mean())
        rows.append(
            {
                "time": loop.time,
                "excitation": estimator.excitation.copy() if estimator else (),
                "angles": model.limb_angles(q),
                "predicted": torque.net if torque else (np.nan, np.nan),
                "measured": np.where(has_motor(model), measured, np.nan),
                "hand": model.handle_position(q)[SAGITTAL],
                "target": loop.worn.target or (np.nan, np.nan),
                "force": force,
            }
        )
        if loop.controller.fault:
            break
    columns = {name: np.array([row[name] for row in rows], float) for name in rows[0]}
    fault = loop.controller.fault
    log = ReachingLog(
        channels=estimator.channels if estimator else (), fault=fault.cause if fault else "", **columns
    )
    return ReachingRun(log, float(np.mean(activation)))
