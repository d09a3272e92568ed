"""The fault study's wrong EMG and sound use, with `motion` profiles and the guard on.

Where the handle drives the arm its sensor goes wrong too, and every other wearer has weight support.

python benchmarks/closed_loop/motion_faults.py [--input emg] [--seed 10] [--out report.html]
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from myoexo.control.admittance import AdmittanceSettings
from myoexo.sim.faults.catalogue import NO_FAULT, WRONG_EMG, WRONG_FORCE
from myoexo.sim.reaching_targets import WORKSPACE
from myoexo.sim.recordings import simulated_profile
from myoexo.sim.wearer import Wearer, WearerSettings
from myoexo.studies.faults import TIRED
from myoexo.studies.faults.report import Results, fault_report
from myoexo.studies.faults.sessions import ROBOTS, Session, inject_faults, resting_drift, use_soundly

WEARERS, SUPPORT = 10, 0.6
FAULTS = {
    "emg": ((NO_FAULT, *WRONG_EMG), 2),
    "force": ((NO_FAULT, WRONG_FORCE), 3),
    "both": ((NO_FAULT, *WRONG_EMG, *[WRONG_FORCE] * 3), 1),
}  # and how often each is tried
REACHING, ANYWHERE, RESTING = 60.0, 30.0, 15.0  # s, for each wearer on each robot


def one_wearer(source: str, seed: int) -> list[Results]:
    person = WearerSettings(seed=seed)
    profile = simulated_profile(Wearer(person), "motion")
    if seed % 10 in (1, 4, 7):
        person = person.changed(strength=TIRED)
    support = SUPPORT if source != "emg" and seed % 2 else 0.0
    admittance = AdmittanceSettings.parse({"input": source, "support": support})
    sessions = [Session(person, profile, number, True, admittance) for number in range(len(ROBOTS))]
    return [
        Results(
            inject_faults(session, *FAULTS[source]),
            use_soundly(session, REACHING, workspace=WORKSPACE),
            use_soundly(session, ANYWHERE, whole_range=True),
            resting_drift(session, RESTING),
        )
        for session in sessions
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--input", choices=FAULTS, default="emg")
    parser.add_argument("--seed", type=int, default=10)
    parser.add_argument("--out", type=Path, default=Path("motion_faults.html"))
    arguments = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        wearers = pool.map(
            partial(one_wearer, arguments.input), range(arguments.seed, arguments.seed + WEARERS)
        )
        fault_report([each for results in wearers for each in results], WEARERS).write(arguments.out)
    print(f"Report: {arguments.out}")


if __name__ == "__main__":
    main()
