"""From a muscle's onset to the robot's motion, stage by stage, and what promptness costs at rest.

A burst of noise is added to the biceps electrode of a simulated wearer, so that only the control path moves
the robot. Each stage's response is averaged over many bursts. The inputs are compared on a true contraction,
which the handle feels too.
"""

import argparse
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.cli.common.terminal import print_table
from myoexo.estimators.profile import Profile
from myoexo.live.settings import EstimatorSettings
from myoexo.sim.cues import Limp, Rest
from myoexo.sim.faults.contact import ELBOW_FLEXORS
from myoexo.sim.faults.trial import branch
from myoexo.sim.loop import TICK, ClosedLoop, LoopSettings
from myoexo.sim.recordings import simulated_profile
from myoexo.sim.tasks.measures import half_rise_time
from myoexo.sim.wearer import Wearer, WearerSettings
from myoexo.sim.wearer.anatomy import muscle_names

EFFORT, SLIGHT_EFFORT = 0.05, 0.02  # of the measured MVC; more would run into the speed limit
BURSTS, CONTRACTIONS = 12, 4
CONTRACTION = 2.5  # N·m
WATCHED, STEADY = 0.5, 0.1  # s after the onset; the last part of that gives each stage's full response
BETWEEN = 0.1  # s from one burst's onset to the next, so that each meets other noise
TAKING_UP, FADING_IN, STILL = 1.5, 1.0, 10.0  # s
STAGES = ("Excitation", "Torque", "Reference speed", "Elbow speed")

DEFAULTS = LoopSettings()
BASELINE = DEFAULTS.changed(estimator=EstimatorSettings(anticipation=0.0))


class Subject(NamedTuple):
    """`mvc` is the biceps' measured one (V), which a `motion` profile does not know."""

    person: WearerSettings
    profile: Profile
    mvc: float


@contextmanager
def at_rest(subject: Subject, settings: LoopSettings, *, limp: bool) -> Iterator[ClosedLoop]:
    """Assisting. A limp arm is fully supported; otherwise the wearer carries it, and corrects no drift."""
    settings = settings.changed(admittance=settings.admittance.changed(support=float(limp)))
    with ClosedLoop(Wearer(subject.person), subject.profile, settings) as loop:
        loop.directs_wearer, loop.wearer.cue = False, Limp() if limp else Rest()
        loop.run(TAKING_UP)
        loop.start()
        loop.run(FADING_IN)
        yield loop
        check_no_fault(loop)


def check_no_fault(loop: ClosedLoop) -> None:
    if loop.controller.fault:
        raise SystemExit(f"the gate tripped: {loop.controller.fault.cause}")


def response(resting: ClosedLoop, spread: float, seed: int) -> list[list[float]]:
    """(ticks, stages), from the last tick before the onset."""
    noise, biceps = np.random.default_rng(seed), np.equal(resting.wearer.channels, "biceps")
    rows: list[list[float]] = []
    speeds: list[float] = []
    with branch(resting) as loop:
        loop.reference.fault = lambda reference: speeds.append(reference.speeds[1]) or reference
        for _ in range(round(WATCHED / TICK)):
            loop.tick()
            excitation = loop.estimation.estimator.excitation[0]
            rows.append([excitation, loop.estimate.net[1], speeds[-1], loop.plant.limb_state()[3]])
            loop.emg.fault = lambda block: block + noise.normal(0.0, spread, (len(block), 1)) * biceps
        check_no_fault(loop)
    return rows


def half_times(subject: Subject, settings: LoopSettings, effort: float, *, limp: bool) -> list[float]:
    """Each stage's milliseconds to half of its full response; then the elbow's full speed, rad/s."""
    controller = settings.controller.changed(force_witness=False)  # no muscle is behind the burst
    responses = []
    with at_rest(subject, settings.changed(controller=controller), limp=limp) as loop:
        for seed in range(BURSTS):
            level = loop.estimation.estimator.excitation[0] * subject.profile.mvc[0]
            # Powers add, and the mean of |noise| is its envelope.
            spread = np.sqrt(((level + effort * subject.mvc) ** 2 - level**2) * np.pi / 2)
            responses.append(response(loop, spread, seed))
            loop.run(BETWEEN)
    mean = np.mean(responses, axis=0)
    full = mean[-round(STEADY / TICK) :].mean(axis=0) - mean[0]
    return [*1000 * TICK * np.argmax((mean - mean[0]) / full >= 0.5, axis=0), full[-1]]


def contraction_delay(subject: Subject, source: str, *, limp: bool) -> float:
    """Milliseconds from a step in the elbow flexors' excitation to half of the peak speed that it adds."""
    settings, added = DEFAULTS.changed(admittance={"input": source}), []
    with at_rest(subject, settings, limp=limp) as resting:
        flexors = np.isin(muscle_names(), ELBOW_FLEXORS)
        twitch = flexors * CONTRACTION / (resting.wearer.muscles.capacity[1] @ flexors)
        for _ in range(CONTRACTIONS):
            with branch(resting) as loop:
                loop.wearer.twitch = twitch
                contracted = elbow_speeds(loop)
            added.append(contracted - elbow_speeds(resting))
    return 1000 * half_rise_time(np.mean(added, axis=0), TICK)


def elbow_speeds(loop: ClosedLoop) -> FloatArray:
    speeds = [loop.plant.limb_state()[3]]
    for _ in range(round(WATCHED / TICK)):
        loop.tick()
        speeds.append(loop.plant.limb_state()[3])
    return np.array(speeds)


def unrest(subject: Subject, settings: LoopSettings, *, limp: bool) -> FloatArray:
    """Shoulder and elbow: the farthest drift (°), then the standard deviation of the speed (°/s)."""
    states = []
    with at_rest(subject, settings, limp=limp) as loop:
        for _ in range(round(STILL / TICK)):
            loop.tick()
            states.append(loop.plant.limb_state())
    angles, speeds = np.hsplit(np.degrees(states), 2)
    return np.r_[np.abs(angles - angles[0]).max(axis=0), speeds.std(axis=0)]


def onset_cells(subjects: Sequence[Subject], settings: LoopSettings, effort: float, limp: bool) -> list[str]:
    each = np.array([half_times(subject, settings, effort, limp=limp) for subject in subjects])
    *times, speed = np.median(each, axis=0)
    return [*(f"{time:.0f}" for time in times), f"{each[:, -2].max():.0f}", f"{speed:.2f}"]


def rest_cells(subjects: Sequence[Subject], settings: LoopSettings, limp: bool) -> list[str]:
    mean = np.mean([unrest(subject, settings, limp=limp) for subject in subjects], axis=0)
    return [f"{shoulder:.2f} / {elbow:.2f}" for shoulder, elbow in mean.reshape(2, 2)]


def main(seeds: range) -> None:
    subjects: dict[str, list[Subject]] = {"motion": [], "refined": [], "linear": []}
    for person in (WearerSettings(seed=seed) for seed in seeds):
        methods = subjects if person.seed == seeds[0] else ("motion", "linear")
        profiles = {method: simulated_profile(Wearer(person), method) for method in methods}
        for method in subjects if person.seed == seeds[0] else ("motion",):
            subjects[method].append(Subject(person, profiles[method], profiles["linear"].mvc[0]))
    compared = {f"{each.estimator.anticipation:g} s": each for each in (BASELINE, DEFAULTS)}
    arms = {"limp": True, "carried": False}

    onsets = [("motion", arm, effort) for effort in (EFFORT, SLIGHT_EFFORT) for arm in arms]
    onsets += [("refined", "limp", EFFORT), ("linear", "limp", EFFORT)]
    rows = [
        [method, arm, f"{effort:.0%}", label, *onset_cells(subjects[method], settings, effort, arms[arm])]
        for method, arm, effort in onsets
        for label, settings in compared.items()
    ]
    print(f"Simulated. Wearers: {len(seeds)} for motion, 1 for the others.")
    print("Milliseconds from the EMG's onset to half of each stage's response, median of the wearers")
    print_table(["Profile", "Arm", "Burst", "Anticipation", *STAGES, "Slowest", "Full speed (rad/s)"], rows)

    rows = [
        [arm, label, *rest_cells(subjects["motion"], settings, limp)]
        for arm, limp in arms.items()
        for label, settings in compared.items()
    ]
    print(f"\n{STILL:g} s at rest with a motion profile, shoulder / elbow, mean of the wearers")
    print_table(["Arm", "Anticipation", "Drift (°)", "Jitter (°/s)"], rows)

    sources, rows = ("emg", "force", "both"), []
    for arm, limp in arms.items():
        delays = [[contraction_delay(s, source, limp=limp) for source in sources] for s in subjects["motion"]]
        rows.append([arm, *(f"{delay:.0f}" for delay in np.median(delays, axis=0))])
    print(f"\nMilliseconds from a contraction of {CONTRACTION:g} N·m to half speed, median of the wearers")
    print_table(["Arm", *sources], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--wearers", type=int, default=5)
    parser.add_argument("--seed", type=int, default=0, help="the first wearer's")
    arguments = parser.parse_args()
    main(range(arguments.seed, arguments.seed + arguments.wearers))
