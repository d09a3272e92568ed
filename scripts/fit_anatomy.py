"""Fit the limb models in config/limbs to tables computed with OpenSim.

    python scripts/fit_anatomy.py ANATOMY_FOLDER

Rewrites the `muscles:` section, the last in each file, and prints the errors and the curve constants.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from myoexo.anatomy.cubics import MusclePath, fit_errors, fit_muscle
from myoexo.anatomy.limb_file import muscles_section
from myoexo.files import shipped, write_text
from myoexo.muscles.hill import PASSIVE_STRAIN, ForceLength, Muscle

ARM = {"biceps": "BIClong", "triceps": "TRIlong", "deltoid_anterior": "DELT1", "deltoid_posterior": "DELT3"}
ELBOW = {name: ARM[name] for name in ("biceps", "triceps")}
SHOULDER = {name: ARM[name] for name in ("deltoid_anterior", "deltoid_posterior")}
ANKLE = {
    "tibialis_anterior": "tib_ant_r",
    "soleus": "soleus_r",
    "gastrocnemius_medialis": "med_gas_r",
    "gastrocnemius_lateralis": "lat_gas_r",
}
ARM_ANGLES = {"shoulder": "shoulder_flexion_deg", "elbow": "elbow_flexion_deg"}
ANKLE_ANGLES = {"ankle": "ankle_dorsiflexion_deg", "knee": "knee_flexion_deg"}
WRIST_ANGLES = {"wrist_flexion": "wrist_flexion_deg", "wrist_deviation": "ulnar_deviation_deg"}
PARAMETER_COLUMNS = {
    "max_force": "max_isometric_force_N",
    "optimal_length": "optimal_fiber_length_m",
    "tendon_length": "tendon_slack_length_m",
    "pennation": "pennation_at_optimal_rad",
}
# Both long heads are stretched in the calibration poses, so their caps lie above those poses. The biceps is
# longest where its moment arm is least; the triceps' rigid-tendon force is trusted only if a fit confirms it.
PASSIVE = {"BIClong": {"passive_limit": 0.12}, "TRIlong": {"passive_limit": 0.12, "passive_scale": 0.25}}


def fit_table(parameters: pd.Series, rows: pd.DataFrame, angle_columns: dict[str, str]) -> Muscle:
    path = MusclePath(
        angles={joint: np.radians(rows[column].to_numpy()) for joint, column in angle_columns.items()},
        length=rows["length_m"].to_numpy(),
        moment_arms={joint: rows[f"moment_arm_{joint}_m"].to_numpy() for joint in angle_columns},
    )
    values = {field: parameters[column] for field, column in PARAMETER_COLUMNS.items()}
    muscle = fit_muscle(parameters.name, values | PASSIVE.get(parameters.name, {}), path)
    errors = fit_errors(muscle, path)
    arms = (
        f"moment arm about {joint} {1000 * each.rms:.2f} mm" for joint, each in errors.moment_arms.items()
    )
    print(f"{parameters.name}: length {1000 * errors.length.rms:.2f} mm", *arms, sep=", ")
    return muscle


def write_limb(
    limb: str, names: dict[str, str], parameters: Path, grid: pd.DataFrame, angle_columns: dict[str, str]
) -> None:
    table = pd.read_csv(parameters, index_col="muscle")
    muscles = {
        name: fit_table(table.loc[source], grid[grid["muscle"] == source], angle_columns)
        for name, source in names.items()
    }
    path = shipped(f"config/limbs/{limb}.yaml")
    head = path.read_text(encoding="utf-8").split("\nmuscles:")[0]
    write_text(path, f"{head}\n{muscles_section(muscles)}")


def print_curve_constants(curves: pd.DataFrame) -> None:
    working = curves[curves["norm_fiber_length"].between(0.5, 1.5)]
    length = working["norm_fiber_length"].to_numpy()
    strain = np.maximum(length - 1, 0) / PASSIVE_STRAIN
    width = least_squares(lambda x: ForceLength(x).active(length - 1) - working["active"], [0.3]).x[0]
    shape = least_squares(lambda x: np.expm1(x * strain) / np.expm1(x) - working["passive"], [3.0]).x[0]
    print(f"ACTIVE_WIDTH = {width:.3f}, PASSIVE_SHAPE = {shape:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("anatomy", type=Path)
    folder = parser.parse_args().anatomy
    # Below zero the source model's scapula reverses and its moment arms jump, so those rows are left out.
    arm = pd.read_csv(folder / "arm_sagittal.csv").query("shoulder_flexion_deg >= 0")
    write_limb("arm", ARM, folder / "arm_muscles.csv", arm, ARM_ANGLES)
    write_limb("elbow", ELBOW, folder / "arm_muscles.csv", arm, ARM_ANGLES)
    write_limb("shoulder", SHOULDER, folder / "arm_muscles.csv", arm, ARM_ANGLES)
    others = {muscle.lower(): muscle for muscle in arm["muscle"].unique() if muscle not in ARM.values()}
    write_limb("arm-complete", ARM | others, folder / "arm_muscles.csv", arm, ARM_ANGLES)
    ankle = pd.read_csv(folder / "ankle_grid.csv")
    write_limb("ankle", ANKLE, folder / "ankle_muscles.csv", ankle, ANKLE_ANGLES)
    wrist = pd.read_csv(folder / "wrist_grid_15.csv").query("pronation_deg == 0")
    wrist = wrist.rename(columns=lambda name: name.replace("moment_arm_", "moment_arm_wrist_"))
    names = {muscle.lower(): muscle for muscle in wrist["muscle"].unique()}
    write_limb("wrist", names, folder / "wrist_muscles_15.csv", wrist, WRIST_ANGLES)
    print_curve_constants(pd.read_csv(folder / "muscle_force_length_curves.csv"))


if __name__ == "__main__":
    main()
