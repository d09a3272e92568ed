from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from myoexo.muscles import hill
from myoexo.muscles.activation import ActivationCurve
from myoexo.muscles.geometry import angle_powers
from myoexo.muscles.hill import HillMuscles, Muscle
from myoexo.muscles.limb import load_limb

SOURCES = {
    "biceps": "BIClong",
    "triceps": "TRIlong",
    "deltoid_anterior": "DELT1",
    "deltoid_posterior": "DELT3",
}
ARM = load_limb("arm")


def about(joint):
    names = [name for name, muscle in ARM.muscles.items() if joint in muscle.moment_arm]
    return names, HillMuscles.stack(
        [ARM.muscles[name] for name in names], [joint] * len(names), list(ARM.joints)
    )


def powers_of(table):
    return angle_powers(
        np.radians(table[["shoulder_flexion_deg", "elbow_flexion_deg"]].to_numpy()), *ARM.ranges
    )


def rms(values):
    return float(np.sqrt(np.mean(np.square(values))))


@given(st.floats(-3, 0), st.floats(0, 1))
def test_activation_runs_from_zero_to_one_above_the_straight_line(shape, excitation):
    curve = ActivationCurve(np.array(shape), np.array(0.0))
    assert curve(np.array([0.0, 1.0])) == pytest.approx([0, 1])
    assert excitation - 1e-9 <= curve(np.array(excitation)) <= 1 + 1e-9


def test_activation_matches_equation_4_and_its_limit():
    curve = ActivationCurve(np.array([-2.0, 0.0, 0.0]), np.array([0.0, 0.0, 0.1]))
    assert curve(np.full(3, 0.5)) == pytest.approx([0.7310586, 0.5, 0.4])


def test_a_pennate_muscle_by_hand():
    # The fibre is 50 mm thick and reaches 120 mm: a 5-12-13 triangle, at 1.3 optimal lengths.
    muscle = Muscle(
        max_force=100,
        optimal_length=0.1,
        tendon_length=0.2,
        pennation=np.pi / 6,
        width=0.3,
        passive_limit=5,
        length={"elbow": (0.30, 0.02, 0, 0)},
        moment_arm={"elbow": (0.03, 0, 0.01, 0)},
    )
    active, passive = HillMuscles.stack([muscle], ["elbow"], ["elbow"]).torques(np.ones(4))
    assert active == pytest.approx(0.04 * 12 / 13 * np.exp(-0.5))
    assert passive == pytest.approx(0.04 * 12 / 13 * 100 * np.expm1(2.82 * 3 / 7) / np.expm1(2.82))


@pytest.mark.parametrize("joint", ["shoulder", "elbow"])
@pytest.mark.parametrize(
    ("file", "rows", "tolerance"),
    [
        ("arm_sagittal.csv", "shoulder_flexion_deg >= 0", 1e-3),
        ("arm_sagittal_extension_smooth.csv", "shoulder_flexion_deg < 0", 8e-3),
    ],
)
def test_geometry_follows_opensim(shared, joint, file, rows, tolerance):
    table = pd.read_csv(shared / "anatomy" / file).query(rows)
    names, muscles = about(joint)
    for index, name in enumerate(names):
        own = table[table["muscle"] == SOURCES[name]]
        assert rms(powers_of(own) @ muscles.length[:, index] - own["length_m"]) < tolerance
        assert rms(powers_of(own) @ muscles.moment_arm[:, index] - own[f"moment_arm_{joint}_m"]) < tolerance


@pytest.mark.parametrize(("joint", "shipped_error"), [("shoulder", 6.8), ("elbow", 6.1)])
def test_torque_follows_opensim(shared, monkeypatch, joint, shipped_error):
    """Prints the differences that docs/evidence/anatomy.md states (pytest -s)."""
    table = pd.read_csv(shared / "anatomy" / "arm_torque_reference.csv").query("shoulder_flexion_deg >= 0")
    curves = pd.read_csv(shared / "anatomy" / "muscle_force_length_curves.csv")
    names, shipped = about(joint)
    activation = table[[f"{SOURCES[name]}_activation" for name in names]].to_numpy()

    torque = table[f"{joint}_torque_Nm"]
    passive_torque = sum(
        table[f"{source}_passive_force_N"]
        * np.cos(table[f"{source}_pennation_rad"])
        * table[f"{source}_moment_arm_{joint}_m"]
        for source in SOURCES.values()
    )

    def error(muscles, reference=torque):
        active, passive = muscles.torques(powers_of(table))
        return rms((active * activation * muscles.max_force + passive).sum(axis=1) - reference)

    def tabulated(column):
        return lambda _, stretch: np.interp(1 + stretch, curves["norm_fiber_length"], curves[column])

    uncapped = replace(shipped, passive_limit=shipped.width + np.inf, passive_scale=np.ones(len(names)))
    active_alone = error(replace(shipped, passive_scale=np.zeros(len(names))), torque - passive_torque)
    as_shipped, own_curves = error(shipped), error(uncapped)
    monkeypatch.setattr(hill.ForceLength, "passive", tabulated("passive"))
    gaussian = error(uncapped)
    monkeypatch.setattr(hill.ForceLength, "active", tabulated("active"))
    geometry = error(uncapped)
    print(joint, "whole:", rms(torque), geometry, gaussian, own_curves, as_shipped)
    print(joint, "active:", rms(torque - passive_torque), active_alone)
    assert geometry < 0.7
    assert geometry < gaussian < 1.5
    assert own_curves < 1.7
    # The shipped model leaves out most passive force on purpose. The part that EMG drives has to be right.
    assert as_shipped == pytest.approx(shipped_error, abs=0.05)
    assert active_alone < 0.1 * rms(torque - passive_torque)


def test_passive_torque_stays_small_in_every_pose():
    poses = np.radians(np.mgrid[-60:181:10, -20:161:10].reshape(2, -1).T)
    for joint in ARM.joints:
        _, passive = about(joint)[1].torques(angle_powers(poses, *ARM.ranges))
        assert np.abs(passive[:, 1]).max() < 1.0, "the triceps"
        assert np.abs(passive.sum(axis=1)).max() < 2.5
