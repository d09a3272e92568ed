"""Reaching over a wireless link that retries one burst in a hundred, with and without riding the gaps out.

python benchmarks/closed_loop/emg_gaps.py [--seed 1500]
"""

import argparse
from dataclasses import replace

import numpy as np

from myoexo.estimators.profile import Profile
from myoexo.sim.loop import TICK, ClosedLoop, LoopSettings
from myoexo.sim.reaching import log_reaching
from myoexo.sim.reaching_log import score_reaching
from myoexo.sim.recordings import simulated_profile
from myoexo.sim.wearer import Wearer, WearerSettings

WEARERS, TARGETS = 4, 8
BURST, RETRIED = 0.02, 0.01  # s between bursts, and the share that is retried
LINKS = {
    "no gaps": ((0.0, 0.0), False, 0.25),
    "60-120 ms, late, longest_gap 0": ((0.06, 0.12), False, 0.0),
    "60-120 ms, late": ((0.06, 0.12), False, 0.25),
    "60-120 ms, lost": ((0.06, 0.12), True, 0.25),
    "120-220 ms, lost": ((0.12, 0.22), True, 0.25),
}


def spoil_link(loop: ClosedLoop, lengths: tuple[float, float], is_lost: bool, seed: int) -> None:
    rng, silent_until = np.random.default_rng(seed), 0.0

    def carry(block: np.ndarray) -> np.ndarray | None:
        nonlocal silent_until
        now = loop.time
        if now > silent_until + BURST and rng.random() < RETRIED * TICK / BURST:
            silent_until = now + rng.uniform(*lengths)
        if is_lost and now < silent_until:
            return None
        loop.emg.latency = BURST * np.ceil(max(now, silent_until) / BURST - 1e-6) - now
        return block

    loop.emg.fault = carry


def one_run(person: WearerSettings, profile: Profile, link: str) -> tuple[int, bool, int, float]:
    lengths, is_lost, longest_gap = LINKS[link]
    settings = LoopSettings.parse({"controller": {"longest_gap": longest_gap}})
    with ClosedLoop(Wearer(person, visit=5), profile, settings) as loop:
        loop.start()
        spoil_link(loop, lengths, is_lost, person.seed)
        log = log_reaching(loop, TARGETS).log
        whole = replace(log, fault="")
        reached = score_reaching(whole).reached if whole.reaches() else 0
        return reached, bool(log.fault), loop.controller.emg_gaps, np.linalg.norm(log.force, axis=1).max()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1500)
    first = parser.parse_args().seed
    people = [WearerSettings(seed=seed) for seed in range(first, first + WEARERS)]
    profiles = [simulated_profile(Wearer(person), "motion") for person in people]
    print(f"| Link | Targets, of {WEARERS * TARGETS} | Runs that latched | Gaps ridden | Peak force |")
    for link in LINKS:
        reached, latched, gaps, force = np.transpose([*map(one_run, people, profiles, [link] * WEARERS)])
        print(f"| {link} | {sum(reached):.0f} | {sum(latched):.0f} | {sum(gaps):.0f} | {max(force):.0f} N |")


if __name__ == "__main__":
    main()
