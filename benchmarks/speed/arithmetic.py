"""Everything that runs in one process, each beside its baseline, on a simulated wearer.

python benchmarks/speed/arithmetic.py [--only steps|fits|motion]
"""

import argparse

from fits import linear_row, nonlinear_rows
from motion import motion_rows
from pairs import HEADER
from steps import help_row, loop_row, step_rows
from threadpoolctl import threadpool_limits

from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.cli.common.terminal import print_table
from myoexo.sim.recordings import simulated_recordings
from myoexo.sim.wearer import Wearer, WearerSettings


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("steps", "fits", "motion"))
    arguments = parser.parse_args()
    threadpool_limits(1)
    wearer = Wearer(WearerSettings(seed=0))
    recordings = simulated_recordings(wearer)
    profile = calibrate(recordings.training, CalibrationOptions(body=wearer.body), mvc=[recordings.mvc])
    rows = []
    if arguments.only in (None, "steps"):
        rows += step_rows(profile, recordings.validation[0], wearer)
        rows += [loop_row(profile, wearer), help_row()]
    if arguments.only in (None, "fits"):
        rows += [linear_row(profile, recordings), *nonlinear_rows(profile, recordings)]
    if arguments.only in (None, "motion"):
        rows += motion_rows(wearer, recordings)
    print_table(HEADER, (row.cells() for row in rows))


if __name__ == "__main__":
    main()
