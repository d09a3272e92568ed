"""Adaptation to drifting electrodes, and to what it must not learn, on simulated wearers who reach.

python benchmarks/closed_loop/adaptation.py [--seeds 20 21 ...] [--plot gains.png]
"""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from myoexo.arrays import FloatArray
from myoexo.estimators.profile import Profile
from myoexo.live.adaptation.settings import AdaptationSettings
from myoexo.muscles.body import GRAVITY
from myoexo.sim.faults.trial import branch
from myoexo.sim.loop import ClosedLoop
from myoexo.sim.reaching_targets import ReachTargets
from myoexo.sim.recordings import simulated_profile
from myoexo.sim.tasks.setup import FIRST_VISIT, REALISTIC
from myoexo.sim.wearer import Wearer, WearerSettings

DRIFT, SCORED, UNADAPTED, FAULTY = 600, 100, 20, 30  # s; a fault outlasts the quarantine
PERIOD = 0.02  # s between samples of the error
CHANNELS = 4


class Use(NamedTuple):
    """A row for each second. `squares` is the mean squared error of the estimate at each joint."""

    squares: FloatArray
    gains: FloatArray
    learning: FloatArray
    trips: list[float]

    def error(self, start: int = 0, end: int | None = None) -> FloatArray:
        return np.sqrt(np.nanmean(self.squares[start:end], axis=0))


def started(seed: int, profile: Profile, *, adapts: bool) -> ClosedLoop:
    settings = REALISTIC.changed(adaptation=AdaptationSettings(enabled=adapts))
    loop = ClosedLoop(Wearer(WearerSettings(seed=seed), FIRST_VISIT), profile, settings)
    loop.start()
    return loop


def use(loop: ClosedLoop, seconds: int, each_second: Callable[[int], object] = int) -> Use:
    """After a trip, someone resets and enables as soon as the gate lets them."""
    squares, gains, learning, trips, start = [], [], [], [], loop.time
    for second in range(seconds):
        each_second(second)
        if loop.controller.reset(loop.time) == "":
            loop.controller.enable(loop.time)
        errors, was_sound = [], not loop.controller.fault
        for _ in range(round(1 / PERIOD)):
            loop.run(PERIOD)
            if loop.estimate:
                errors.append(loop.estimate.net - loop.worn.interaction_torque)
            if was_sound and loop.controller.fault:
                was_sound = False
                trips.append(loop.time - start)
        squares.append(np.mean(np.square(errors), axis=0) if errors else np.full(2, np.nan))
        gains.append(loop.estimation.gains)
        learning.append(not loop.adaptation.reason)
    return Use(np.array(squares), np.array(gains), np.array(learning), trips)


def drifting(loop: ClosedLoop, ends: FloatArray) -> Use:
    def drift(second: int) -> None:
        loop.wearer.electrodes.gains[:] = ends ** (second / DRIFT)
        if second % SCORED == 0:  # the targets that the fresh calibration gets
            loop.worn.targets = ReachTargets(
                loop.model, loop.wearer.settings.seed, loop.controller.limb_range
            )

    return use(loop, DRIFT, drift)


def gain_jumps(loop: ClosedLoop, rng: np.random.Generator) -> None:
    loop.wearer.electrodes.gains[rng.integers(CHANNELS)] *= rng.uniform(3, 8)


def lead_comes_off(loop: ClosedLoop, rng: np.random.Generator) -> None:
    """A twentieth of the signal is left, which the signal monitor takes for a resting muscle."""
    loop.wearer.electrodes.gains[rng.choice([0, 2])] *= 0.05


def sensor_offset(loop: ClosedLoop, rng: np.random.Generator) -> None:
    direction = rng.uniform(0, 2 * np.pi)
    offset = rng.uniform(10, 40) * np.array([np.cos(direction), 0.0, np.sin(direction)])
    loop.force.fault = lambda reading: reading + offset


def undeclared_payload(loop: ClosedLoop, rng: np.random.Generator) -> None:
    loop.worn.push = (0.0, 0.0, -rng.uniform(0.5, 2) * GRAVITY)


FAULTS = (gain_jumps, lead_comes_off, sensor_offset, undeclared_payload)


def faulty(running: ClosedLoop, number: int, seconds: int) -> Use:
    with branch(running) as loop:
        FAULTS[number](loop, np.random.default_rng([loop.wearer.settings.seed, 30, number]))
        return use(loop, seconds)


def pair(values: FloatArray) -> str:
    return " / ".join(f"{value:.2f}" for value in values)


def first_trip(run: Use, within: float) -> str:
    return f"{run.trips[0]:.2f} s" if run.trips and run.trips[0] <= within else "none"


def one_wearer(seed: int) -> tuple[FloatArray, Use]:
    profile = simulated_profile(Wearer(WearerSettings(seed=seed)), "motion")
    ends = np.random.default_rng([seed, 31]).choice([0.5, 2.0], CHANNELS)
    with started(seed, profile, adapts=False) as plain, started(seed, profile, adapts=True) as adapting:
        fresh, steady = use(plain, SCORED).error(), use(adapting, SCORED)
        print(f"Wearer {seed}: fresh {pair(fresh)} N·m (shoulder / elbow); gains drift to {pair(ends)}")
        print(f"  no drift, adapted: {pair(steady.error() / fresh)} times that, {len(steady.trips)} trips")
        for number, fault in enumerate(FAULTS):
            without, run = faulty(plain, number, 5), faulty(adapting, number, FAULTY)
            learnt = np.exp(np.abs(np.log(run.gains / steady.gains[-1])).max()) - 1
            print(
                f"  {fault.__name__}: trip within 5 s {first_trip(run, 5)}, "
                f"unadapted {first_trip(without, 5)}; {len(run.trips)} trips in all; "
                f"gains moved {learnt:.1%}; learning at the end: {run.learning[-1]}"
            )
        plain.wearer.electrodes.gains[:] = ends
        drifted = use(plain, UNADAPTED)
        print(f"  drifted, unadapted: {pair(drifted.error() / fresh)} times, {len(drifted.trips)} trips")
    with started(seed, profile, adapts=True) as loop:
        run = drifting(loop, ends)
    stretches = np.array([run.error(start, start + SCORED) / fresh for start in range(0, DRIFT, SCORED)])
    print(
        f"  drifting, adapted: last {SCORED} s {pair(stretches[-1])} times, "
        f"worst {pair(stretches.max(0))}, {len(run.trips)} trips, "
        f"learning {run.learning.mean():.0%} of the time, gains {pair(run.gains[-1])}",
        flush=True,
    )
    return ends, run


def plot(runs: list[tuple[FloatArray, Use]], path: Path) -> None:
    figure = Figure(figsize=(11, 3), layout="constrained")
    panels, minutes = figure.subplots(1, CHANNELS, sharey=True), np.arange(DRIFT) / 60
    for channel, panel in enumerate(panels):
        for end in (0.5, 2.0):
            panel.plot(minutes, end ** (minutes * 60 / DRIFT), "k--", linewidth=1)
        for _, run in runs:
            panel.plot(minutes, run.gains[:, channel], linewidth=1)
        panel.set(title=Wearer.channels[channel], xlabel="Minutes", yscale="log")
        panel.set_yticks([0.5, 1, 2], ["0.5", "1", "2"])
        panel.set_yticks([], minor=True)
    panels[0].set_ylabel("Gain (dashed: true)")
    figure.savefig(path, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=range(20, 27))
    parser.add_argument("--plot", type=Path)
    arguments = parser.parse_args()
    runs = [one_wearer(seed) for seed in arguments.seeds]
    if arguments.plot:
        plot(runs, arguments.plot)


if __name__ == "__main__":
    main()
