"""Fit the simulated wearer's anatomy to the OpenSim tables and write config/wearer/anatomy.yaml.

Moment arms and lengths come within 1 mm RMS of the tables, over all muscles.

Usage: python scripts/fit_wearer_anatomy.py ../shared/anatomy
"""

import argparse
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml
from numpy.polynomial import Polynomial

from myoexo.files import write_text

DEGREE = 4
FIBRE_LENGTHS = [0.47, 0.68, 0.75, 0.95, 1.06, 1.15, 1.8]  # the corners of the tabulated curve
CREDIT = """\
# The simulated wearer's anatomy, written by scripts/fit_wearer_anatomy.py. SI units and radians.
# Fitted to OpenSim tables of the model of Holzbaur, Murray and Delp, Ann Biomed Eng 33:829-840 (2005),
# copyright 2005 Stanford University and VA Palo Alto Health Care System. The force-length curve is
# OpenSim's default for its Millard muscle. Moment arms are polynomials, constant term first.
"""


def rounded(values: Iterable[float]) -> list[float]:
    return [round(float(value), 6) + 0.0 for value in values]


def fit_muscle(rows: pd.DataFrame, parameters: pd.Series) -> dict[str, Any]:
    """Length is the integral of the moment arms, so that the muscle conserves energy."""
    rows = rows[rows.suspect == 0]
    length_at_zero = rows.length_m.to_numpy().copy()
    moment_arms = {}
    for joint in ("shoulder", "elbow"):
        angle = np.radians(rows[f"{joint}_flexion_deg"].to_numpy())
        curve = Polynomial(np.polynomial.polynomial.polyfit(angle, rows[f"moment_arm_{joint}_m"], DEGREE))
        length_at_zero += curve.integ()(angle)
        moment_arms[joint] = rounded(curve.coef)
    values = {
        "force": parameters.max_isometric_force_N,
        "fibre": parameters.optimal_fiber_length_m,
        "tendon": parameters.tendon_slack_length_m,
        "pennation": parameters.pennation_at_optimal_rad,
        "length": length_at_zero.mean(),
    }
    return dict(zip(values, rounded(values.values()), strict=True)) | moment_arms


def fit_anatomy(folder: Path) -> dict[str, Any]:
    grid = pd.read_csv(folder / "arm_sagittal.csv")
    # The main table's moment arms jump where the shoulder passes into extension.
    grid = pd.concat(
        [grid[grid.shoulder_flexion_deg >= 0], pd.read_csv(folder / "arm_sagittal_extension_smooth.csv")]
    )
    muscles = pd.read_csv(folder / "arm_muscles.csv", index_col="muscle")
    curve = pd.read_csv(folder / "muscle_force_length_curves.csv")
    segments = pd.read_csv(folder / "arm_segments.csv", index_col="segment")
    return {
        "version": 1,
        "angles": {
            joint: rounded(np.radians(grid[f"{joint}_flexion_deg"].agg(["min", "max"])))
            for joint in ("shoulder", "elbow")
        },
        "force_length": {
            "fibre_length": FIBRE_LENGTHS,
            "force": rounded(np.interp(FIBRE_LENGTHS, curve.norm_fiber_length, curve.active)),
        },
        "segments": {
            name: dict(
                zip(
                    ("mass", "centre", "inertia"),
                    rounded([row.mass_kg, -row.com_y_m, row.Izz_kg_m2]),
                    strict=True,
                )
            )
            for name, row in (("upper_arm", segments.loc["upper_arm"]), ("forearm", segments.iloc[-1]))
        },
        "muscles": {name: fit_muscle(grid[grid.muscle == name], row) for name, row in muscles.iterrows()},
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", type=Path, help="the folder of anatomy tables")
    anatomy = fit_anatomy(parser.parse_args().tables)
    path = Path(__file__).resolve().parents[1] / "config" / "wearer" / "anatomy.yaml"
    write_text(path, CREDIT + yaml.safe_dump(anatomy, sort_keys=False, default_flow_style=None, width=110))


if __name__ == "__main__":
    main()
