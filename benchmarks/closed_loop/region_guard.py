"""What the guard does for a `linear` profile whose simulated wearer reaches far beyond its five low poses.

Each reach starts at the robot's home, so that a trip costs one target and every row has the same ones.
"""

import math
from collections import Counter
from typing import NamedTuple

import numpy as np

from myoexo.cli.common.terminal import print_table
from myoexo.sim.cues import Reach
from myoexo.sim.faults.trial import branch
from myoexo.sim.loop import TICK, ClosedLoop, LoopSettings
from myoexo.sim.reaching_targets import SAGITTAL
from myoexo.sim.recordings import simulated_profile
from myoexo.sim.wearer import Wearer, WearerSettings

SEEDS = range(30, 35)
TARGETS = 12  # for each wearer
WORKSPACE = np.radians([(10.0, 30.0), (100.0, 110.0)])  # the lowest and the highest shoulder and elbow
REACH_TIME = 5.0  # s
# Whether the guard is on, and whether targets are drawn in to the range that it leaves.
CONDITIONS = {"Lifted": (False, False), "On": (True, False), "On, targets inside": (True, True)}


class Outcome(NamedTuple):
    """Degrees and newtons. `beyond` is the most that a joint left the region, `assisted` before a trip."""

    shoulder: float
    assisted: float
    beyond: float
    force: float
    fault: str


def reach(started: ClosedLoop, pose: list[float]) -> Outcome:
    with branch(started) as loop:
        model, angles, active, force = loop.model, [], 0, 0.0
        loop.wearer.cue = Reach(*model.handle_position(model.configuration(pose))[SAGITTAL].tolist())
        for _ in range(round(REACH_TIME / TICK)):
            loop.tick()
            angles.append(loop.plant.limb_state()[:2])
            active += loop.controller.may_move
            force = max(force, math.hypot(*loop.worn.handle_force))
        path, (low, high) = np.degrees(angles), np.degrees(list(loop.controller.region.values())).T
        beyond, fault = np.maximum(low - path, path - high), loop.controller.fault
        kind = fault.kind.name.lower() if fault else ""
        return Outcome(path[:, 0].max(), beyond[:active].max(), beyond.max(), force, kind)


def summary(outcomes: list[Outcome]) -> list[str]:
    shoulder, assisted, beyond, force, faults = zip(*outcomes, strict=True)
    causes = ", ".join(f"{count} {kind}" for kind, count in Counter(filter(None, faults)).items())
    return [
        f"{max(shoulder):.1f}°",
        f"{max(assisted):.1f}° / {max(beyond):.1f}°",
        f"{np.median(force):.0f} / {max(force):.0f} N",
        f"{sum(map(bool, faults))} of {len(faults)} ({causes or 'none'})",
    ]


def main() -> None:
    outcomes: dict[str, list[Outcome]] = {name: [] for name in CONDITIONS}
    for seed in SEEDS:
        person = WearerSettings(seed=seed)
        profile = simulated_profile(Wearer(person), "linear")
        drawn = np.random.default_rng(seed).uniform(*WORKSPACE, (TARGETS, 2))
        for name, (is_guarded, is_inside) in CONDITIONS.items():
            settings = LoopSettings.parse({"controller": {"region_guard": is_guarded}})
            with ClosedLoop(Wearer(person, visit=5), profile, settings) as loop:
                loop.directs_wearer = False
                loop.start()
                poses = drawn.clip(*np.transpose(loop.controller.limb_range)) if is_inside else drawn
                outcomes[name] += [reach(loop, pose) for pose in poses.tolist()]
    header = ["Guard", "Highest shoulder", "Beyond: assisted / ever", "Peak force: median / worst", "Trips"]
    print_table(header, [[name, *summary(each)] for name, each in outcomes.items()])


if __name__ == "__main__":
    main()
