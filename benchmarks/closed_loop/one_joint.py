"""The elbow robot, and torque sensors in place of the handle's: accuracy, reaching, faults and a limp arm.

python benchmarks/closed_loop/one_joint.py [--seed 1520] [--rows elbow/handle ...]

Wearers are calibrated by the sweep on an ideal robot. They then use one with the fault study's noise and
delays, on effort or position commands. Faults strike in poses from the whole assisted range.
"""

import argparse
import math
import tempfile
from pathlib import Path

import numpy as np
import yaml

from myoexo.calibration.scores import evaluate
from myoexo.control.admittance import AdmittanceSettings
from myoexo.files import shipped
from myoexo.progress import no_progress
from myoexo.robot.model import load_robot
from myoexo.sim.faults.catalogue import WRONG_EMG, WRONG_FORCE
from myoexo.sim.reaching import log_reaching
from myoexo.sim.reaching_log import score_reaching
from myoexo.sim.recordings import robot_for, simulated_calibration
from myoexo.sim.wearer import Wearer, WearerSettings
from myoexo.studies.faults.sessions import WITHOUT_WITNESS, Session, inject_faults, resting_drift

TARGETS, RESTING = 4, 5.0
# The robot, its sensor, by how much its mass differs from the URDF's, and the number of wearers.
ROWS = {
    "elbow/handle": ("elbow", "", 0.2, 4),
    "elbow/drive": ("elbow", "drive", 0.2, 4),
    "exoskeleton/drive": ("exoskeleton", "drive", 0.02, 2),
    "exoskeleton/drive, wrong mass": ("exoskeleton", "drive", 0.2, 2),
}


def mapping(folder: Path, name: str, torque_sensors: str) -> str:
    original = shipped("config/robots") / f"{name}.yaml"
    keys = yaml.safe_load(original.read_text(encoding="utf-8"))
    keys["urdf"] = str(original.parent / keys["urdf"])
    if torque_sensors:
        keys |= {"sensor_frame": "", "torque_sensors": torque_sensors}
    (folder / "robot.yaml").write_text(yaml.safe_dump(keys), encoding="utf-8")
    return str(folder / "robot.yaml")


def reach(session: Session, **admittance: object) -> tuple[int, str]:
    with session._replace(admittance=AdmittanceSettings.parse(admittance)).loop() as loop:
        loop.start()
        log = log_reaching(loop, TARGETS).log
    return score_reaching(log).reached, log.fault


def measure(robot: str, mass_error: float, seeds: range) -> None:
    description = load_robot(robot).description
    reached = dict.fromkeys(("emg", "force", "both", "gain 0"), 0)
    scores, trips, drifts, outcomes = [], [], [], []
    for number, seed in enumerate(seeds):
        person = WearerSettings(seed=seed).in_robot(description)
        shoulder = math.radians(30 * number) if description.undriven else None
        wearer = Wearer(person)
        profile, held_out = simulated_calibration(
            wearer, "motion", no_progress, robot_for(wearer, robot, shoulder)
        )
        scores.append(evaluate(profile, held_out).scores["torque_elbow"].r2)
        session = Session(
            person, profile, number, True, robot=robot, undriven_angle=shoulder, mass_error=mass_error
        )
        for name in reached:
            count, trip = (
                reach(session, gain=0.0, support=1.0) if name == "gain 0" else reach(session, input=name)
            )
            reached[name] += count
            trips += [f"{name}: {trip}"] * bool(trip)
        by_handle = session._replace(admittance=AdmittanceSettings(input="force"))
        drifts.append([math.degrees(resting_drift(each, RESTING)) for each in (session, by_handle)])
        outcomes += inject_faults(session, WRONG_EMG, 1).outcomes
        outcomes += inject_faults(by_handle, [WRONG_FORCE] * 3, 1).outcomes
    print(f"  elbow R² {min(scores):.2f} to {max(scores):.2f}; of {len(seeds) * TARGETS} targets {reached}")
    print(f"  trips {trips}; limp, supported drift with emg and force {np.round(drifts, 1).T.tolist()}°")
    for kind, families in (("wrong EMG", WRONG_EMG), ("wrong sensor", [WRONG_FORCE])):
        for suffix in ("", WITHOUT_WITNESS):
            runs = [run for name, run in outcomes if name in [each.name + suffix for each in families]]
            worst = max((run.value for run in runs), default=math.nan)
            print(f"  {kind}{suffix}: {sum(run.failed for run in runs)} of {len(runs)}, worst {worst:.0f}°")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1520)
    parser.add_argument("--rows", nargs="+", choices=ROWS, default=list(ROWS))
    arguments = parser.parse_args()
    for row in arguments.rows:
        name, torque_sensors, mass_error, wearers = ROWS[row]
        print(row, flush=True)
        with tempfile.TemporaryDirectory() as folder:
            measure(
                mapping(Path(folder), name, torque_sensors),
                mass_error,
                range(arguments.seed, arguments.seed + wearers),
            )


if __name__ == "__main__":
    main()
