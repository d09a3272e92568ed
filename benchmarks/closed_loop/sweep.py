"""Simulated wearers do the sweep with the node's own runner, and then reach with the accepted profile.

    python benchmarks/closed_loop/sweep.py [--seeds 400 407] [--strength 1.0] [--support SHARE] [--targets 10]

It runs in the in-process loop with PyBullet, and takes about 20 s of CPU for each wearer.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tests"))

from support.protocol import record, runner_for

from myoexo.calibration.protocol.fit_manager import FitJob, FitManager
from myoexo.calibration.protocol.fit_session import fit_session
from myoexo.estimators.profile import Profile
from myoexo.progress import no_progress
from myoexo.sim.loop import ClosedLoop, LoopSettings
from myoexo.sim.reaching import log_reaching
from myoexo.sim.reaching_log import score_reaching
from myoexo.sim.wearer import Wearer, WearerSettings

FULL_EFFORT = 0.9  # of a muscle's excitation


def sweep_and_reach(wearer: Wearer, settings: LoopSettings, targets: int, store: str) -> str:
    with ClosedLoop(wearer, None, settings) as loop:
        runner, seen = runner_for(loop, store), list[tuple[float, float, float]]()
        record(
            runner,
            loop,
            "record_sweep",
            lambda: seen.append((loop.time, np.linalg.norm(loop.handle_force), wearer.excitation.max())),
        )
        if runner.is_paused:
            return f"paused: {runner.message}; {loop.controller.fault}"
        times, forces, efforts = np.transpose(seen)
        job = FitJob.create(runner.wearer, "motion", loop.time)
        fit_session(job, lambda _, report: report.touch(), no_progress)
        fits = FitManager(runner.wearer, lambda path: loop.use_profile(Profile.load(path)))
        fits.accept(even_if_poor=True)
        result = runner.wearer.fits()[-1].result
        loop.start()
        log = log_reaching(loop, targets).log
    return (
        f"{np.ptp(times):.1f} s, at most {forces.max():.0f} N, "
        f"a muscle at full effort for {np.mean(efforts > FULL_EFFORT) * np.ptp(times):.0f} s; "
        f"{result.summary()} "
        f"(angles alone {result.baseline['shoulder'].r2:.2f}, {result.baseline['elbow'].r2:.2f}); "
        f"reached {score_reaching(log).reached} of {targets} {log.fault}"
        f"{'(accepted only by the override)' * result.is_poor}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs=2, default=(400, 407), metavar=("FIRST", "END"))
    parser.add_argument("--strength", type=float, default=1.0)
    parser.add_argument("--support", type=float, help="of the arm's weight, while reaching")
    parser.add_argument("--targets", type=int, default=10)
    arguments = parser.parse_args()
    support = {} if arguments.support is None else {"support": arguments.support}
    settings = LoopSettings.parse({"admittance": support})
    for seed in range(*arguments.seeds):
        wearer = Wearer(WearerSettings(seed=seed, strength=arguments.strength))
        with tempfile.TemporaryDirectory() as store:
            print(f"seed {seed}:", sweep_and_reach(wearer, settings, arguments.targets, store), flush=True)


if __name__ == "__main__":
    main()
