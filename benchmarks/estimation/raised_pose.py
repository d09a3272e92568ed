"""Held-out R² in the most raised of five poses, for simulated wearers calibrated in the other four.

python benchmarks/estimation/raised_pose.py [--seed 500]
"""

import argparse

import numpy as np

from myoexo import CalibrationOptions, calibrate, evaluate
from myoexo.calibration.baseline import angles_only_scores
from myoexo.calibration.protocol.settings import ProtocolSettings
from myoexo.cli.common.terminal import print_table
from myoexo.sim.recordings import simulated_recordings
from myoexo.sim.wearer import Wearer, WearerSettings
from myoexo.sim.wearer.arm import Pair

WEARERS, METHODS, TARGETS = 10, ("refined", "motion"), (0.88, 0.85)
POSES = {
    "the synthetic arm's": [(0.17, 1.40), (0.35, 0.87), (0.52, 1.75), (0.79, 1.13), (0.09, 1.92)],
    "the protocol's": ProtocolSettings().poses,
}


def scores(seed: int, poses: list[Pair]) -> list[list[float]]:
    """By method, then for the angles alone, and by joint."""
    wearer, raised = Wearer(WearerSettings(seed=seed)), poses.index(max(poses))
    mvc, training, validation = simulated_recordings(wearer, poses=poses)
    held_out = [training.pop(raised), validation[raised]]
    options = (CalibrationOptions(method=method, body=wearer.body) for method in METHODS)
    profiles = [calibrate(training, each, mvc=[mvc]) for each in options]
    found = [
        *(evaluate(each, held_out).scores for each in profiles),
        angles_only_scores(profiles[-1], held_out),
    ]
    return [[score.r2 for score in each.values()] for each in found]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=500)
    first, rows = parser.parse_args().seed, []
    for name, poses in POSES.items():
        by_method = np.swapaxes([scores(seed, poses) for seed in range(first, first + WEARERS)], 0, 1)
        for method, r2 in zip((*METHODS, "angles only"), by_method, strict=True):
            spread = ("{:.2f} / {:.2f}".format(*each) for each in np.percentile(r2, [50, 0], axis=0))
            rows.append([name, method, *spread, str((r2 >= TARGETS).all(axis=1).sum())])
    print_table(["Poses", "Method", "Median", "Worst", f"Wearers at {TARGETS[0]} / {TARGETS[1]}"], rows)


if __name__ == "__main__":
    main()
